// `--load`: puts images into banks of the MMU, or into a board's memories by name.
import { InputError } from '../common/input-error.js';
import { parseNumber } from '../common/units.js';
import { type AnyMachine, chipOf, type LoadTarget } from '../runtime/entries/machine.js';
import { inContext } from './arguments.js';
import { type ImageOptions, loadImages } from './images.js';

/** An image for a whole memory has offsets for addresses, and the memory may be larger than the CPU's address space. */
const OFFSET_BITS = 27;

/** Parses `BANK`, `MEMORY` or `MEMORY:BANK`. */
function parseTarget(text: string): LoadTarget {
  const bank = /(?:^|:)(\d\w*)$/.exec(text);
  if (!bank) return { memory: text };
  return { memory: text.slice(0, bank.index) || undefined, bank: parseNumber(bank[1]) };
}

export async function applyLoadArguments(
  machine: AnyMachine,
  texts: readonly string[],
  options: ImageOptions,
): Promise<void> {
  const chip = chipOf(machine);
  // These options describe the main images.
  const own = { ...options, base: undefined, format: undefined, interleave: false, symbols: undefined };
  for (const text of texts) {
    const [, place, file] = /^([^=]+)=(.+)$/.exec(text) ?? [];
    if (!file) throw new InputError(`--load ${text}: write BANK=FILE, MEMORY=FILE or MEMORY:BANK=FILE`);
    const target = inContext(`--load ${text}`, () => parseTarget(place));
    const image =
      target.bank === undefined
        ? await loadImages([file], own, { ...chip, cpu: { ...chip.cpu, addressBits: OFFSET_BITS } }, 0)
        : await loadImages([file], own, chip);
    inContext(`--load ${text}`, () => machine.loadInto(target, image));
  }
}

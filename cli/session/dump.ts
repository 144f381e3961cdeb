// `--dump`: writes a memory or a range of addresses as an image file, when the run ends.
import { hex } from '../../common/hex.js';
import { InputError } from '../../common/input-error.js';
import { DebugInfo, formatOfName, writeImage } from '../../runtime/entries/images.js';
import { type AnyMachine, chipOf, isInBootMode } from '../../runtime/entries/machine.js';
import { collect, inContext } from '../arguments.js';
import type { Feature } from './session.js';

interface Area {
  readonly start: number;
  /** Where the CPU finds the area in boot mode, if that differs. */
  readonly bootStart?: number;
  readonly size: number;
}

function findMemory(machine: AnyMachine, name: string): Area {
  const chip = chipOf(machine);
  const memories = Object.entries(chip.memory).filter(([, { kind, bootOnly }]) => kind !== 'registers' && !bootOnly);
  const found = memories.find(([other]) => other.toLowerCase() === name.toLowerCase());
  if (found) return found[1];
  const names = memories.map(([other]) => other).join(', ');
  throw new InputError(`the ${chip.name} has no memory ${name}; write ${names} or FIRST..LAST`);
}

/** Parses the name of a memory of the chip, or `FIRST..LAST`. */
function parseArea(machine: AnyMachine, text: string): Area {
  const ends = /^(.+?)\.\.(.+)$/.exec(text)?.slice(1);
  if (!ends) return findMemory(machine, text);
  const symbols = new DebugInfo(machine.images);
  const [first, last] = ends.map((end) => symbols.addressOf(end, chipOf(machine).cpu.addressBits));
  if (last < first) throw new InputError(`the range ends at ${hex(last, 6)}, before its start`);
  return { start: first, size: last - first + 1 };
}

/** The file has the addresses of normal mode, even if the run ends in boot mode, so that it can be run as firmware. */
function contentOf(machine: AnyMachine, { start, bootStart = start, size }: Area, path: string): Uint8Array {
  const bytes = machine.readMemory(isInBootMode(machine) ? bootStart : start, size);
  const format = formatOfName(path) ?? 'raw';
  return format === 'raw' ? bytes : writeImage({ segments: [{ address: start, bytes }] }, format, chipOf(machine));
}

export const dump: Feature<{ readonly dump?: readonly string[] }> = {
  addOptions: (command) =>
    command.option(
      '--dump <place=file>',
      'write memory as an image when the run stops: flash=a.hex, 0x1000..0x10FF=b.bin; repeatable',
      collect,
    ),

  attach({ machine, outputs }, options) {
    const dumps = options.dump?.map((text) => {
      const [, place, path] = /^([^=]+)=(.+)$/.exec(text) ?? [];
      if (!path) throw new InputError(`--dump ${text}: write MEMORY=FILE or FIRST..LAST=FILE`);
      return { area: inContext(`--dump ${text}`, () => parseArea(machine, place)), output: outputs.claim(path) };
    });
    return (
      dumps && {
        async finish(stop) {
          if (stop === 'aborted') return;
          for (const { area, output } of dumps) await output.writeWhole(contentOf(machine, area, output.path));
        },
      }
    );
  },
};

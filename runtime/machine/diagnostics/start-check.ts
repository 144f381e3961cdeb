// Recognises a machine that has no code to run. A run without a limit would never end on such a machine.
import { hex } from '../../../common/hex.js';
import { InputError } from '../../../common/input-error.js';
import type { System } from '../system.js';

/** Returns the reason why the machine cannot start. Undefined if it has code to start at, or has started already. */
export function whyNoStart({ addressMap, runState, chip, cpu, scheduler, images }: System): string | undefined {
  const { addressBits, vectors } = chip.cpu;
  if (scheduler.now > 0 || addressMap.state.boot || runState.holds.size > 0) return undefined;
  // A reset vector in blank memory is all zeros or all ones.
  const isBlank = cpu.pc === 0 ? !addressMap.memoryAt(0) : cpu.pc === 2 ** addressBits - 1;
  if (!isBlank) return undefined;
  const image = images.find(({ segments }) => segments.length > 0);
  if (!image) return 'no firmware is loaded; use load(image)';
  const likely = hex(image.entry ?? image.segments[0].address, 6);
  const vector = hex(vectors.base + vectors.reset, 6);
  return `there is no reset vector at ${vector}; add one, or say where to start, as in cpu.set('PC', ${likely})`;
}

export function checkCanStart(system: System): void {
  const cause = whyNoStart(system);
  if (cause) throw new InputError(`the run would never end: ${cause}`);
}

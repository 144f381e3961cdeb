import type { ChipDescription } from '../generated/support/chip-description.js';
import { InputError } from '../common/input-error.js';
import type { Image } from '../runtime/memory/image.js';
import { Machine, type MachineOptions } from '../runtime/api/machine.js';
import { samePlain } from '../runtime/machine/snapshot/plain-data.js';
import { inContext } from './arguments.js';
import { readInputFile } from './files.js';

/** Room for the whole address space, both as it was loaded and as it has become, with its source lines. */
const SNAPSHOT_LIMIT_IN_MEBIBYTES = 512;

/** `image` is what the command line names besides. Loading it would undo the run so far, so it gives only symbols. */
export function resumeMachine(path: string, chip: ChipDescription, options: MachineOptions, image: Image): Machine {
  const resume = readInputFile(path, SNAPSHOT_LIMIT_IN_MEBIBYTES);
  const machine = inContext(path, () => new Machine(chip, { ...options, resume }));
  const segments = machine.images.flatMap((saved) => saved.segments);
  if (image.segments.length > 0 && !samePlain(image.segments, segments)) {
    throw new InputError(`${path}: the snapshot was made with other images; it holds its own, so name none`);
  }
  if (image.symbols?.size) machine.images = [{ ...image, segments, lines: image.lines ?? machine.images.at(0)?.lines }];
  return machine;
}

// `--resume`: builds a machine from a snapshot file.
import { InputError } from '../common/input-error.js';
import { withoutDevices } from '../runtime/api/front-end.js';
import type { AnyMachine } from '../runtime/api/machine.js';
import { samePlain } from '../runtime/machine/snapshot/plain-data.js';
import type { Image } from '../runtime/memory/image.js';
import { inContext } from './arguments.js';
import { readInputFile } from './files.js';

/** Room for the whole address space, both as it was loaded and as it is now, with its source lines. */
const MAX_SNAPSHOT_MEBIBYTES = 512;

/** Loading an image would undo the run so far. So the image must match the snapshot's, and gives only its symbols. */
function useSymbols(machine: AnyMachine, image: Image): void {
  const segments = machine.images.flatMap((saved) => saved.segments);
  if (image.segments.length > 0 && !samePlain(image.segments, segments)) {
    throw new InputError('the snapshot was made with other images; it holds its own, so name none');
  }
  if (image.symbols?.size) machine.images = [{ ...image, segments, lines: image.lines ?? machine.images.at(0)?.lines }];
}

/**
 * @param image The images and symbols that the command line names beside the snapshot.
 * @param setUp The plugins' `setup`, which may attach devices whose state is in the snapshot.
 */
export async function resumeMachine(
  path: string,
  image: Image,
  create: (snapshot: Uint8Array) => AnyMachine,
  setUp?: (machine: AnyMachine) => Promise<void>,
): Promise<AnyMachine> {
  const snapshot = readInputFile(path, MAX_SNAPSHOT_MEBIBYTES);
  const machine = inContext(path, () => create(setUp ? withoutDevices(snapshot) : snapshot));
  inContext(path, () => useSymbols(machine, image));
  if (!setUp) return machine;

  // The first restore lets `setup` see the saved pins and symbols. The second gives the devices their state, and
  // discards the input that `setup` has sent again: the saved run has had that input already.
  await setUp(machine);
  inContext(path, () => machine.restore(snapshot));
  // If that restore has moved a pin back, a watcher of the pin may have changed a device's state.
  machine.restore(snapshot);
  useSymbols(machine, image);
  return machine;
}

// `--resume`: builds a machine from a snapshot file.
import type { Image } from '../runtime/entries/images.js';
import { type AnyMachine, replaceSymbols, withoutDevices } from '../runtime/entries/machine.js';
import { inContext } from './arguments.js';
import { readInputFile } from './files.js';

/** Room for the whole address space, both as it was loaded and as it is now, with its source lines. */
const MAX_SNAPSHOT_MEBIBYTES = 512;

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
  inContext(path, () => replaceSymbols(machine, image));
  if (!setUp) return machine;

  // The first restore lets `setup` see the saved pins and symbols. The second gives the devices their state, and
  // discards the input that `setup` has sent again: the saved run has had that input already.
  await setUp(machine);
  inContext(path, () => machine.restore(snapshot));
  replaceSymbols(machine, image);
  return machine;
}

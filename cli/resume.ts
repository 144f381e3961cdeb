// `--resume`: builds a machine from a snapshot file.
import { InputError } from '../common/input-error.js';
import { chipNameOf } from '../runtime/entries/chips.js';
import type { Image } from '../runtime/entries/images.js';
import { type AnyMachine, chipOfSnapshot, replaceSymbols, withoutDevices } from '../runtime/entries/machine.js';
import { inContext } from './arguments.js';
import { readInputFile } from './files.js';

/** Room for the whole address space, both as it was loaded and as it is now, with its source lines. */
const MAX_SNAPSHOT_MEBIBYTES = 512;

interface SnapshotFile {
  readonly path: string;
  readonly snapshot: Uint8Array;
}

export const readSnapshotFile = (path: string): SnapshotFile => ({
  path,
  snapshot: readInputFile(path, MAX_SNAPSHOT_MEBIBYTES),
});

/** The chip to resume on if the command line names none. */
export function builtInChipOf({ path, snapshot }: SnapshotFile): string | undefined {
  const name = inContext(path, () => chipOfSnapshot(snapshot));
  if (name === undefined || chipNameOf(name)) return name;
  throw new InputError(`${path}: the snapshot is of the chip ${JSON.stringify(name)}; give its file with --chip`);
}

/**
 * @param image The images and symbols that the command line names beside the snapshot.
 * @param setUp The plugins' `setup`, which may attach devices whose state is in the snapshot.
 */
export async function resumeMachine(
  { path, snapshot }: SnapshotFile,
  image: Image,
  create: (snapshot: Uint8Array) => AnyMachine,
  setUp?: (machine: AnyMachine) => Promise<void>,
): Promise<AnyMachine> {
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

// Saves a machine as a snapshot file, and restores it from one. A snapshot holds the machine's state, and also its
// chip's name, its clocks, its board and its loaded images.
import { InputError } from '../../../common/input-error.js';
import type { Image, Segment, SourceLine, SymbolInfo } from '../../memory/image.js';
import type { Board } from '../board/board.js';
import type { Oscillators } from '../clocks/clock-tree.js';
import type { System } from '../system.js';
import { captureState } from './capture.js';
import { checkShape, checkState } from './check.js';
import { damaged, pack, unpack, versionOf } from './container.js';
import { migrate } from './migrate.js';
import { samePlain } from './plain-data.js';
import { restoreState } from './restore.js';
import type { MachineState } from './state.js';

interface SavedImage {
  readonly segments: readonly Segment[];
  readonly entry?: number;
  readonly symbols: readonly (SymbolInfo & { readonly name: string })[];
  readonly lines: readonly (SourceLine & { readonly address: number })[];
}

/** The content of a snapshot file. */
interface Snapshot extends Oscillators {
  readonly chip: string;
  readonly board?: Board;
  readonly images: readonly SavedImage[];
  readonly state: MachineState;
}

/** A snapshot that was read from a file, with the file's format version. */
type StoredSnapshot = Snapshot & { readonly version: number };

const SNAPSHOT_SHAPE = {
  chip: '',
  hertz: 0,
  images: [
    {
      segments: [{ address: 0, bytes: new Uint8Array() }],
      symbols: [{ name: '', kind: '' }],
      lines: [{ address: 0, file: '', line: 0, text: '' }],
    },
  ],
  state: {},
};

const saveImage = ({ segments, entry, symbols, lines }: Image): SavedImage => ({
  segments: segments.map(({ address, bytes }) => ({ address, bytes: new Uint8Array(bytes) })),
  entry,
  symbols: Array.from(symbols ?? [], ([name, symbol]) => ({ name, ...symbol })),
  lines: Array.from(lines ?? [], ([address, line]) => ({ address, ...line })),
});

const restoreImage = ({ segments, entry, symbols, lines }: SavedImage): Image => ({
  segments,
  entry,
  symbols: new Map(symbols.map(({ name, ...symbol }) => [name, symbol])),
  lines: new Map(lines.map(({ address, ...line }) => [address, line])),
});

export function saveSnapshot(system: System): Uint8Array {
  const { chip, hertz, lowHertz } = system;
  const snapshot: Snapshot = {
    chip: chip.name,
    hertz,
    lowHertz,
    board: system.board,
    images: system.images.map(saveImage),
    state: captureState(system),
  };
  return pack(snapshot);
}

export function readSnapshot(file: Uint8Array, chipName: string): StoredSnapshot {
  const content = unpack(file);
  checkShape(content, SNAPSHOT_SHAPE, 'snapshot');
  const snapshot = content as Snapshot;
  if (snapshot.chip === chipName) return { ...snapshot, version: versionOf(file) };
  throw new InputError(`the snapshot is of the chip ${JSON.stringify(snapshot.chip)}, and this is the ${chipName}`);
}

/** If the snapshot is refused, the machine stays as it was. */
export function restoreSnapshot(system: System, snapshot: StoredSnapshot): void {
  const { hertz, lowHertz, board, images } = snapshot;
  if (hertz !== system.hertz) {
    throw new InputError(`the snapshot was made with a clock of ${hertz} Hz, and this machine has ${system.hertz} Hz`);
  }
  if (lowHertz !== system.lowHertz) {
    const [saved, own] = [lowHertz, system.lowHertz].map((low) => (low === undefined ? 'none' : `${low} Hz`));
    throw new InputError(`the snapshot's low-speed clock is ${saved}, and this machine's is ${own}`);
  }
  if (!samePlain(board?.memory, system.board?.memory)) {
    throw new InputError('the snapshot was made on a board with other memory; it holds its own board, so give none');
  }
  const before = captureState(system);
  const state = migrate(snapshot.state, snapshot.version, system);
  checkState(state, before, system);
  try {
    restoreState(system, state);
  } catch (error) {
    restoreState(system, before);
    throw Object.assign(damaged("a peripheral's state is not what its behaviour expects"), { cause: error });
  }
  system.images = images.map(restoreImage);
}

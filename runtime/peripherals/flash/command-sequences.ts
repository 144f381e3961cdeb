// The flash memory's command sequences (TMP91FY42 data sheet, table 3.14.23), and how write cycles are matched to them.
import type { FlashKind } from '../../../generated/peripherals/flash.js';
import { hex } from '../../../common/hex.js';

export type FlashConstants = Readonly<Record<FlashKind['constants'], number>>;

export type Command = 'program' | 'sectorErase' | 'chipErase' | 'protect' | 'idEntry' | 'idExit';

/** A write cycle: the address bits that a command decodes, and the low byte of the data. */
export interface Cycle {
  readonly address: number;
  readonly data: number;
}

export interface Sequence {
  readonly command: Command;
  /** A cycle that leaves out the address or the data accepts any. */
  readonly cycles: readonly Partial<Cycle>[];
}

export function sequencesOf(constants: FlashConstants): Sequence[] {
  const { commandAddress, unlockAddress, protectAddress, firstUnlockCode, secondUnlockCode } = constants;
  const unlock = [
    { address: commandAddress, data: firstUnlockCode },
    { address: unlockAddress, data: secondUnlockCode },
  ];
  const unlocked = (data: number): Cycle[] => [...unlock, { address: commandAddress, data }];
  const erase = unlocked(constants.eraseCommand);
  return [
    { command: 'program', cycles: [...unlocked(constants.programCommand), {}] },
    { command: 'sectorErase', cycles: [...erase, ...unlock, { data: constants.sectorEraseCommand }] },
    { command: 'chipErase', cycles: [...erase, ...unlocked(constants.chipEraseCommand)] },
    { command: 'protect', cycles: [...unlocked(constants.protectCommand), { address: protectAddress }] },
    { command: 'idEntry', cycles: unlocked(constants.idEntryCommand) },
    { command: 'idExit', cycles: unlocked(constants.idExitCommand) },
    { command: 'idExit', cycles: [{ data: constants.idExitCommand }] },
  ];
}

const matches = (wanted: Partial<Cycle> | undefined, { address, data }: Cycle): boolean =>
  wanted !== undefined && (wanted.address ?? address) === address && (wanted.data ?? data) === data;

/** The sequences that begin with these cycles. */
export const startingWith = (sequences: readonly Sequence[], written: readonly Cycle[]): Sequence[] =>
  sequences.filter(({ cycles }) => written.every((cycle, index) => matches(cycles.at(index), cycle)));

/** For messages: the cycles that may follow these. */
export function describeNextCycle(sequences: readonly Sequence[], written: readonly Cycle[]): string {
  const choices = startingWith(sequences, written).map(({ cycles }) => {
    const { address, data } = cycles[written.length];
    const place = address === undefined ? 'any address' : `an address that ends in ${hex(address)}`;
    return `${data === undefined ? 'data' : hex(data, 2)} at ${place}`;
  });
  return [...new Set(choices)].join(', or ');
}

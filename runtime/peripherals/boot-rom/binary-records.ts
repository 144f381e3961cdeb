import type { BootRomKind } from '../../../generated/peripherals/boot-rom.js';
import { hex } from '../../../common/hex.js';

type Constants = Readonly<Record<BootRomKind['constants'], number>>;

/** Length, address high, address low and type. */
const HEADER = 4;

export interface RecordsState {
  /** The bytes that have followed the present record's mark; null between records. */
  record: number[] | null;
  base: number;
  /** The addresses of the first and the last data byte. */
  first: number | null;
  last: number;
}

export const noRecords = (): RecordsState => ({ record: null, base: 0, first: null, last: 0 });

export type Progress = 'more' | 'end' | { readonly fault: string };

/** Takes one byte of Intel HEX records in binary. Data is stored as it comes, before its checksum is known. */
export function takeRecordByte(
  state: RecordsState,
  byte: number,
  constants: Constants,
  store: (address: number, byte: number) => void,
): Progress {
  const { record } = state;
  if (!record) {
    if (byte === constants.recordMark) state.record = [];
    return 'more';
  }
  const index = record.push(byte) - 1 - HEADER;
  if (index < 0) return 'more';
  const [length, high, low, type, segment, segmentLow] = record;
  const offset = (high << 8) | low;
  if (index < length) {
    if (type !== constants.dataRecord) return 'more';
    state.last = state.base + offset + index;
    state.first ??= state.last;
    store(state.last, byte);
    return 'more';
  }

  state.record = null;
  const faulty = (cause: string): Progress => ({ fault: `the record for ${hex(offset, 4)} ${cause}` });
  if (record.reduce((sum, item) => sum + item) & 0xff) return faulty('has a wrong checksum');
  switch (type) {
    case constants.dataRecord:
      return 'more';
    case constants.extendedRecord:
      if (length !== 2 || offset !== 0 || segmentLow !== 0) return faulty('is a malformed extended record');
      state.base = segment << constants.extendedShift;
      return 'more';
    case constants.endRecord:
      if (length !== 0 || offset !== 0) return faulty('is a malformed end record');
      return state.first === null ? { fault: 'the end record came before any data' } : 'end';
    default:
      return faulty(`has the unknown type ${type}`);
  }
}

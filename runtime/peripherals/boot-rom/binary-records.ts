// Parses the program that the host sends to the boot loader: Intel HEX records, as raw bytes and not as text (TMP91C829
// manual, p166).
import type { BootRomKind } from '../../../generated/peripherals/boot-rom.js';
import { hex } from '../../../common/hex.js';

type Constants = Readonly<Record<BootRomKind['constants'], number>>;

/** The bytes in a record's header: length, address high, address low and type. */
const HEADER_BYTES = 4;

export interface RecordsState {
  /** The bytes received since the present record's start mark. Null between records. */
  record: number[] | null;
  /** The base address that the last extended record has set. */
  base: number;
  /** The address of the first data byte. Null until a data byte has been received. */
  first: number | null;
  /** The address of the latest data byte. */
  last: number;
}

export const noRecords = (): RecordsState => ({ record: null, base: 0, first: null, last: 0 });

/** The result of one byte: more bytes must follow, the end record is complete, or the record is invalid. */
type ParseResult = 'more' | 'end' | { readonly fault: string };

/** Parses one byte. Each data byte is stored as it arrives, before the record's checksum is known. */
export function parseRecordByte(
  state: RecordsState,
  byte: number,
  constants: Constants,
  store: (address: number, byte: number) => void,
): ParseResult {
  const { record } = state;
  if (!record) {
    if (byte === constants.recordMark) state.record = [];
    return 'more';
  }
  const index = record.push(byte) - 1 - HEADER_BYTES;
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
  const invalid = (cause: string): ParseResult => ({ fault: `the record for ${hex(offset, 4)} ${cause}` });
  if (record.reduce((sum, item) => sum + item) & 0xff) return invalid('has a wrong checksum');
  switch (type) {
    case constants.dataRecord:
      return 'more';
    case constants.extendedRecord:
      if (length !== 2 || offset !== 0 || segmentLow !== 0) return invalid('is a malformed extended record');
      state.base = segment << constants.extendedShift;
      return 'more';
    case constants.endRecord:
      if (length !== 0 || offset !== 0) return invalid('is a malformed end record');
      return state.first === null ? { fault: 'the end record came before any data' } : 'end';
    default:
      return invalid(`has the unknown type ${type}`);
  }
}

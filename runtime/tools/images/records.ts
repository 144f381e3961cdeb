// The reading and writing of records that Intel HEX and S-records have in common.
import { decodeText } from '../../../common/decode-text.js';
import { hex } from '../../../common/hex.js';
import { InputError } from '../../../common/input-error.js';
import { formatProblem } from '../../../common/problem.js';
import type { Image, Segment } from '../../memory/image.js';
import { HEX_PAIRS } from '../../../common/hex-text.js';
import type { ImageCodec } from './codec.js';
import { RecordMemory } from './record-memory.js';
import { byteAt, COMMENT_MARK, isComment, isTrailer, type RecordSyntax } from './record-syntax.js';

export interface RecordContent {
  readonly data: RecordMemory;
  readonly entry?: number;
}

const BYTES_PER_RECORD = 16;
const MAX_COUNT = 0xff;
const NOT_A_DIGIT = /[^\da-f]/i;
const TRAILING_COMMENT = /[ \t](;|#|\/\/)/;

export const bigEndian = (bytes: Uint8Array): number => bytes.reduce((value, byte) => value * 256 + byte, 0);

export const toBigEndian = (value: number, length: number): number[] =>
  Array.from({ length }, (_, index) => (value >>> (8 * (length - 1 - index))) & 0xff);

function withoutComment(line: string): string {
  const at = line.search(TRAILING_COMMENT);
  return at > 0 && isComment(line.slice(at + 1)) ? line.slice(0, at) : line;
}

/** Goes through a file's records, checking each, and collects their data. */
export class RecordReader {
  /** The format's reader sets this after an end record. Padding or a signature may then follow. */
  ended = false;
  readonly data: RecordMemory;
  private position = { line: 1, column: 1, sourceLine: '' };
  // One buffer serves all records. A new array for each record would make a large file several times as costly.
  private readonly record: Uint8Array;

  constructor(
    private readonly file: string,
    private readonly syntax: RecordSyntax,
    private readonly addressBits: number,
  ) {
    this.record = new Uint8Array(MAX_COUNT + syntax.uncounted);
    this.data = new RecordMemory(file);
  }

  /** Calls `handle` with each record's prefix, and the bytes between its count and checksum. The buffer is reused. */
  read(text: string, handle: (bytes: Uint8Array, prefix: string) => void): void {
    // Line ends between records are optional.
    const record = new RegExp(`\\S[^${this.syntax.mark}]*`, 'gi');
    let line = 0;
    for (let start = 0, end; start < text.length; start = end + 1) {
      line++;
      end = text.indexOf('\n', start);
      if (end < 0) end = text.length;
      const sourceLine = text.slice(start, end);
      const content = sourceLine.trim();
      if (!content || isComment(content) || (this.ended && isTrailer(content))) continue;
      const records = withoutComment(sourceLine);
      for (let match; (match = record.exec(records));) {
        this.position = { line, column: match.index + 1, sourceLine };
        // File transfer programs pad the last block, and put no line end before the padding.
        const found = end === text.length ? match[0].split(/[\0\xff]/, 1)[0] : match[0];
        handle(this.decode(found.trimEnd() || match[0]), found.slice(0, this.syntax.prefixLength));
      }
    }
  }

  add(address: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.checkAddress(Math.max(address, Math.min(address + bytes.length - 1, 2 ** this.addressBits)));
    this.data.store(address, bytes, this.position.line);
  }

  checkAddress(address: number): number {
    if (address < 2 ** this.addressBits) return address;
    return this.fail('address-range', `address ${hex(address)} is past the ${this.addressBits}-bit address space`);
  }

  /** Throws an error that points `offset` characters into the current record. */
  fail(code: string, message: string, offset = 0, hint?: string): never {
    const { file, position } = this;
    throw new InputError(
      formatProblem({ ...position, file, column: position.column + offset, severity: 'error', code, message, hint }),
    );
  }

  private decode(text: string): Uint8Array {
    const { noun, mark, prefixLength, uncounted, sum } = this.syntax;
    if (text[0].toUpperCase() !== mark) {
      const hint = COMMENT_MARK.test(text)
        ? 'this is no comment, as it holds a record: its mark is damaged, or a line end is lost'
        : undefined;
      this.fail('bad-record', `expected ${noun}, which starts with '${mark}'`, 0, hint);
    }
    const digits = text.slice(prefixLength);
    const stray = digits.search(NOT_A_DIGIT);
    if (stray >= 0) {
      const shown = /[!-~]/.test(digits[stray]) ? `'${digits[stray]}'` : `character ${hex(digits.charCodeAt(stray))}`;
      this.fail('bad-digit', `${shown} is not a hex digit`, prefixLength + stray);
    }

    const length = (digits.length < 2 ? 0 : byteAt(digits, 0)) + uncounted;
    if (digits.length !== 2 * length) {
      const [code, cause] = digits.length < 2 * length ? ['cut-off', 'is cut off'] : ['bad-length', 'is too long'];
      const message = `the record ${cause}: its length calls for ${2 * length} hex digits, and it has ${digits.length}`;
      this.fail(code, message, prefixLength + Math.min(digits.length, 2 * length));
    }

    const bytes = this.record;
    let excess = -sum;
    for (let index = 0; index < length; index++) excess += bytes[index] = byteAt(digits, index);
    if (excess & 0xff) {
      const stated = bytes[length - 1];
      const message = `the checksum is ${hex(stated)}, but the record's bytes give ${hex((stated - excess) & 0xff)}`;
      this.fail('bad-checksum', message, text.length - 2);
    }
    return bytes.subarray(1, length - 1);
  }
}

/** Formats one record, with the count before `bytes` and the checksum after them. */
export function formatRecord({ uncounted, sum }: RecordSyntax, prefix: string, bytes: readonly number[]): string {
  const counted = [bytes.length + 2 - uncounted, ...bytes];
  const checksum = counted.reduce((rest, byte) => rest - byte, sum) & 0xff;
  return `${prefix}${counted.map((byte) => HEX_PAIRS[byte]).join('')}${HEX_PAIRS[checksum]}\n`;
}

/** Cuts the image into pieces of one record each. The pieces are aligned, so none crosses a 64 KB boundary. */
export function* recordPieces({ segments }: Image): Generator<Segment> {
  for (const { address, bytes } of segments) {
    for (let start = 0, end; start < bytes.length; start = end) {
      end = start + BYTES_PER_RECORD - ((address + start) % BYTES_PER_RECORD);
      yield { address: address + start, bytes: bytes.subarray(start, end) };
    }
  }
}

/** Makes the codec of a text format from the functions that parse and write its records. */
export const recordCodec = (
  extension: RegExp,
  readRecords: (text: string, file: string, addressBits: number) => RecordContent,
  writeRecords: (image: Image) => string,
): ImageCodec => ({
  extension,
  read(bytes, { name, cpu }) {
    const text = decodeText(bytes);
    if (text.trim() === '') throw new InputError(`${name}: the file is empty`);
    const { data, entry } = readRecords(text, name, cpu.addressBits);
    const segments = data.segments();
    if (segments.length === 0) throw new InputError(`${name}: the image is empty: none of its records holds data`);
    return { segments, entry, lineAt: (address) => data.lineAt(address) };
  },
  write: (image) => new TextEncoder().encode(writeRecords(image)),
});

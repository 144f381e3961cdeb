// Detects an image file's format from its content and name. The first bytes are not enough: a ROM dump may start with
// ':' or hold records as strings, and a damaged text image must never be loaded as raw bytes.
import type { CpuDescription } from '../../../generated/support/cpu-description.js';
import { decodeText, latin1 } from '../../../common/decode-text.js';
import type { ReadContext } from './codec.js';
import { formatOfName, IMAGE_CODECS, IMAGE_FORMATS, type ImageFormat } from './formats.js';
import { binaryKindOf, type NonImageKind, likelyTextKindOf, textKindOf } from './non-image-files.js';
import { littleEndian } from './image-bytes.js';
import { isRecordBody } from './record-syntax.js';

export const FORCE_RAW_HINT = 'if it is a ROM dump after all, choose the format raw (--format raw)';

const SAMPLE_LENGTH = 1 << 16;
const CODE_SAMPLE_LENGTH = 32;
/** The size of every ROM chip is a multiple of this. */
const ROM_SIZE_UNIT = 256;
/** Bytes that the sample leaves out: padding, byte-order marks, and the high bytes of UTF-16. */
const BLANKS = new Set([0x00, 0x1a, 0xbb, 0xbf, 0xef, 0xfe, 0xff]);

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** The start of the file as text, in a form that is the same for ASCII, UTF-8 and UTF-16. */
function sampleOf(bytes: Uint8Array): string {
  const sample: number[] = [];
  for (let index = 0; index < bytes.length && sample.length < SAMPLE_LENGTH; index++) {
    if (!BLANKS.has(bytes[index])) sample.push(bytes[index]);
  }
  return latin1(Uint8Array.from(sample));
}

/** Whether the bytes, loaded at `start`, have a reset vector that points to non-text bytes in the same file. */
function hasValidResetVector(bytes: Uint8Array, start: number, { vectors, addressBits }: CpuDescription): boolean {
  const offset = vectors.base + vectors.reset - start;
  if (start < 0 || offset < 0 || offset + vectors.entrySize > bytes.length) return false;
  const vector = littleEndian(bytes.subarray(offset, offset + vectors.entrySize));
  const target = (vector % 2 ** addressBits) - start;
  if (target < 0 || target >= offset) return false;
  return /[^ -~\t-\r]/.test(sampleOf(bytes.subarray(target, Math.min(offset, target + CODE_SAMPLE_LENGTH))));
}

/** Control characters. ESC does not count, because ISO-2022-JP text and coloured terminal logs contain it. */
// eslint-disable-next-line no-control-regex
const CONTROL = /[^\t-\r\x1b -~\x80-\xfe\u0100-\ufffd]/g;
const USUAL_LINE = { min: 8, max: 200 };
const CHARACTERS_PER_STRAY = 256;

function readsAsText(text: string, allowsStrays: boolean): boolean {
  const controls = count(text, CONTROL);
  if (controls === 0 && count(text, /[^\t-~]/g) <= text.length / 4) return true;
  // Japanese text has few ASCII characters, and an old file may have stray control characters. Accept such a file as
  // text if its lines have a usual length.
  const lines = count(text, /\n/g);
  const hasLines = lines > 2 && text.length >= lines * USUAL_LINE.min && text.length <= lines * USUAL_LINE.max;
  return hasLines && controls <= (allowsStrays ? text.length / CHARACTERS_PER_STRAY : 0);
}

/** The decoded start of the file, if both the start and the end of the file are text. */
function textOf(bytes: Uint8Array, allowsStrays: boolean): string | undefined {
  const tailStart = Math.max(0, bytes.length - SAMPLE_LENGTH) & ~1;
  const ends = [bytes.subarray(0, SAMPLE_LENGTH), bytes.subarray(tailStart)].map(decodeText);
  return ends.every((end) => readsAsText(end, allowsStrays)) ? ends[0] : undefined;
}

const DIGIT_RUN = /([:s]?)([\da-f]{8,})([\r\n]*)/gi;
/** The number of digits in the longest record: an Intel HEX record with 255 data bytes. */
const MAX_RECORD_DIGITS = 520;

interface RecordSurvey {
  /** The format that most of the records have. */
  readonly format: ImageFormat;
  /** The part of the sample that consists of records, from 0 to 1. */
  readonly share: number;
  /** The sample starts with a valid record. */
  readonly startsWithRecord: boolean;
  /** At least one line of the sample is a record. */
  readonly hasRecordLine: boolean;
}

/** Quiet audio samples look like digits and colons, so a run counts only if its checksum is right or it ends a line. */
function surveyRecords(sample: string): RecordSurvey {
  const start = sample.search(/\S/);
  let [covered, hexMinusSrec, startsWithRecord, hasRecordLine] = [0, 0, false, false];
  for (const { 0: run, 1: mark, 2: digits, 3: lineEnd, index } of sample.matchAll(DIGIT_RUN)) {
    const isValid = isRecordBody(digits);
    if (!isValid && (lineEnd === '' || digits.length > MAX_RECORD_DIGITS)) continue;
    covered += run.length;
    if (mark === '') continue;
    hexMinusSrec += mark === ':' ? 1 : -1;
    startsWithRecord ||= index === start && isValid;
    hasRecordLine ||= index === start || /[\r\n]/.test(sample[index - 1]) || (isValid && lineEnd !== '');
  }
  const format = hexMinusSrec > 0 || (hexMinusSrec === 0 && !/^\s*S/i.test(sample)) ? 'hex' : 'srec';
  return {
    format,
    share: covered / Math.max(1, sample.length - count(sample, /[ \t]/g)),
    startsWithRecord,
    hasRecordLine,
  };
}

/** Whether the sample is only the start of one record. Outside a text file, fewer than four digits may be code. */
function isCutOffRecord(sample: string, isText: boolean): boolean {
  const digits = /^(?::|S\d|S$)([\da-f]*)$/i.exec(sample.trim())?.[1];
  return digits !== undefined && digits.length <= MAX_RECORD_DIGITS && (isText || digits.length >= 4);
}

/**
 * A file that is not text counts as a damaged text image if records make up at least this share of it. The key is what
 * the file's name or base address suggests.
 */
const MIN_RECORD_SHARE = { text: 1 / 16, nothing: 1 / 4, raw: 3 / 4 };

const refusalOf = ({ title, advice }: NonImageKind): { refusal: string } => ({
  refusal: `this is ${title}, not an image; ${advice}\n  hint: ${FORCE_RAW_HINT}`,
});

/** Returns the format, or the reason why the file is not an image. docs/images.md lists the rules. */
export function detectFormat(bytes: Uint8Array, { name, base, cpu }: ReadContext): ImageFormat | { refusal: string } {
  const named = formatOfName(name);
  const hasBase = base !== undefined;
  const boots = hasValidResetVector(bytes, base ?? 2 ** cpu.addressBits - bytes.length, cpu);
  // In any large file, the bytes at the vector may point into the file by chance, so the size must also suit a ROM.
  if (boots && bytes.length % ROM_SIZE_UNIT === 0) return 'raw';
  const signed = IMAGE_FORMATS.find((format) => IMAGE_CODECS[format].hasSignature?.(bytes));
  if (signed) return signed;
  const kind = binaryKindOf(bytes);
  if (kind && !(hasBase && (kind.mayBeData || (kind.isArchive && named === 'raw')))) return refusalOf(kind);
  const text = textOf(bytes, named !== 'raw' && !boots);
  if (kind || (boots && text === undefined)) return 'raw';

  const sample = sampleOf(bytes);
  const { format, share, startsWithRecord, hasRecordLine } = surveyRecords(sample);
  if (startsWithRecord || isCutOffRecord(sample, text !== undefined)) return format;
  const textKind = text === undefined ? undefined : textKindOf(text);
  if (textKind) return textKind.mayBeData && hasBase && !named ? 'raw' : refusalOf(textKind);
  const isNamedAsText = named !== undefined && named !== 'raw';
  const claimed = isNamedAsText ? 'text' : hasBase || named === 'raw' ? 'raw' : 'nothing';
  if (text === undefined) {
    if (share >= MIN_RECORD_SHARE[claimed]) return format;
    // A user who gives a base address expects a file without addresses, which is a raw image.
    return isNamedAsText && !hasBase ? named : 'raw';
  }

  const likelyKind = isNamedAsText ? undefined : likelyTextKindOf(text, name);
  if (hasRecordLine && (!likelyKind || share >= MIN_RECORD_SHARE.raw)) return format;
  if (likelyKind) return refusalOf(likelyKind);
  if (isNamedAsText && (!hasBase || share > 0)) return named;
  if (hasBase) return 'raw';
  if (text.trim() === '') return { refusal: 'the file is empty' };
  // A few instructions, or a test pattern, may consist only of printable characters.
  if (named === 'raw' && !/\n|\w \w/.test(text)) return 'raw';
  return { refusal: 'this is text, but neither Intel HEX nor S-records; to load it as raw bytes, give its address' };
}

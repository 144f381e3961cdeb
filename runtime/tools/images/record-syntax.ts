// The shape of Intel HEX and S-records: a mark, then pairs of hex digits with a count and a checksum.
// It also tells a comment or a signature from a record that damage has made look like one.

export interface RecordSyntax {
  /** For messages: `an Intel HEX record`. */
  readonly noun: string;
  /** The character that starts a record, in upper case. */
  readonly mark: string;
  /** The characters before the first pair of digits. */
  readonly prefixLength: number;
  /** The bytes of a record that its count leaves out. */
  readonly uncounted: number;
  /** What all the bytes of a sound record add up to. */
  readonly sum: number;
}

export const INTEL_HEX: RecordSyntax = {
  noun: 'an Intel HEX record',
  mark: ':',
  prefixLength: 1,
  uncounted: 5,
  sum: 0,
};
export const S_RECORD: RecordSyntax = { noun: 'an S-record', mark: 'S', prefixLength: 2, uncounted: 1, sum: 0xff };

const digitValue = (code: number): number => (code & 15) + (code >> 6) * 9;

export const byteAt = (digits: string, index: number): number =>
  digitValue(digits.charCodeAt(2 * index)) * 16 + digitValue(digits.charCodeAt(2 * index + 1));

/** Whether these hex digits have the length that their count calls for, and the right checksum. */
function areValid(digits: string, { uncounted, sum }: RecordSyntax): boolean {
  if (digits.length < 8 || digits.length !== 2 * (byteAt(digits, 0) + uncounted)) return false;
  let total = 0;
  for (let index = 0; index < digits.length / 2; index++) total += byteAt(digits, index);
  // A run of zeros adds up by itself.
  return (total & 0xff) === sum && total > 0;
}

/** Whether a run of hex digits is a sound record of either kind, without its mark. */
export const isRecordBody = (digits: string): boolean =>
  areValid(digits, INTEL_HEX) || areValid(digits.slice(1), S_RECORD);

/** Whether the text holds a sound record: after its mark, or at the very start with the mark lost or changed. */
function holdsRecord(text: string): boolean {
  for (const { 0: digits, index } of text.matchAll(/[\da-f]{9,}/gi)) {
    const isPlaced = index <= 1 || /[:s]/i.test(text[index - 1]);
    if (isPlaced && (isRecordBody(digits) || (index === 0 && isRecordBody(digits.slice(1))))) return true;
  }
  return false;
}

export const COMMENT_MARK = /^(;|#|\/\/)/;
const COMMENTED_OUT = /^[;#/ \t]+(:|S\d)[\da-f]+(\s|$)/i;
// eslint-disable-next-line no-control-regex
const NOISE = /[\0-\x08\x0e-\x19\x1c-\x1f]/;

/** Noise that has overwritten the start of a record leaves its last digits. */
const hidesRecord = (line: string): boolean => holdsRecord(line) || (NOISE.test(line) && /[\da-f]{9}/i.test(line));

/** One flipped bit turns ':' into ';', and a lost line end joins a record to a comment. Neither is a comment. */
export function isComment(line: string): boolean {
  return COMMENT_MARK.test(line) && !hidesRecord(line.replace(COMMENTED_OUT, ' '));
}

/** Whether a line after the end record is padding or a signature, and not part of a file that was joined on. */
export const isTrailer = (line: string): boolean =>
  !/^(:|S\d?)([\da-f]{2}|[\da-f]?$)/i.test(line) && !hidesRecord(line);

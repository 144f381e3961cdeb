// The syntax that Intel HEX and S-records share: a start mark, then pairs of hex digits with a count and a checksum.
// This file also tells real comments and trailing text from damaged records that look like them.

export interface RecordSyntax {
  /** The record's name in messages, such as `an Intel HEX record`. */
  readonly noun: string;
  /** The character that starts a record, in upper case. */
  readonly mark: string;
  /** The number of characters before the first pair of digits. */
  readonly prefixLength: number;
  /** The number of bytes in a record that its count field does not include. */
  readonly uncounted: number;
  /** The low byte of the sum of all bytes in a valid record. */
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
  // A run of zeros has a correct checksum, but is not a record.
  return (total & 0xff) === sum && total > 0;
}

/** Whether a run of hex digits is a valid record of either format, without its mark. */
export const isRecordBody = (digits: string): boolean =>
  areValid(digits, INTEL_HEX) || areValid(digits.slice(1), S_RECORD);

/** Whether the text holds a valid record, either after a mark or at the start with its mark lost or changed. */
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

/** Whether a line holds a record, or the last digits of a record whose start was overwritten by noise. */
const hidesRecord = (line: string): boolean => holdsRecord(line) || (NOISE.test(line) && /[\da-f]{9}/i.test(line));

/**
 * Whether a line is a real comment. One flipped bit turns ':' into ';', and a lost line end joins a record to a
 * comment; such lines are damage, not comments.
 */
export function isComment(line: string): boolean {
  return COMMENT_MARK.test(line) && !hidesRecord(line.replace(COMMENTED_OUT, ' '));
}

/** Whether a line after the end record is padding or a signature, and not part of an appended file. */
export const isTrailer = (line: string): boolean =>
  !/^(:|S\d?)([\da-f]{2}|[\da-f]?$)/i.test(line) && !hidesRecord(line);

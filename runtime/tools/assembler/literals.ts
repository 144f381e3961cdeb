// Parses number and string literals.
import { LineError } from './line-error.js';
import type { Syntax } from './syntax.js';
import { quoted, type Token } from './tokens.js';

// The order matters: 0B1H is hex, but 0B1 is binary.
const NOTATIONS: readonly (readonly [RegExp, number])[] = [
  [/^(\d+)D?$/i, 10],
  [/^(?:0X|\$)([\dA-F]+)$/i, 16],
  [/^([\dA-F]+)H$/i, 16],
  [/^(?:0[BY]|%)([01]+)$/i, 2],
  [/^([01]+)[BY]$/i, 2],
  [/^([0-7]+)[OQ]$/i, 8],
  [/^0O([0-7]+)$/i, 8],
  [/^[HX]'([\dA-F]+)'$/i, 16],
  [/^B'([01]+)'$/i, 2],
  [/^O'([0-7]+)'$/i, 8],
];

export function parseNumber({ text, column }: Token, syntax: Syntax): number {
  const digits = text.replaceAll('_', '');
  const octal = syntax.leadingZeroIsOctal && /^0\d+$/.test(digits);
  for (const [notation, radix] of octal ? [[/^([0-7]+)$/, 8] as const] : NOTATIONS) {
    const match = notation.exec(digits);
    if (!match) continue;
    const value = parseInt(match[1], radix);
    if (Number.isSafeInteger(value)) return value;
    throw new LineError('out-of-range', column, `${quoted(text)} is too large; numbers have 53 bits`);
  }
  if (/^\d+\.\d*/.test(text)) throw new LineError('unsupported', column, 'floating-point numbers are not supported');
  const hexHint = /^[\dA-F]+$/i.test(text) ? `in hex it is ${text}H or 0x${text}` : undefined;
  throw new LineError(
    'bad-number',
    column,
    `${quoted(text)} is not a number`,
    octal ? 'a leading 0 means octal in asm900' : hexHint,
  );
}

const ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  h: "'",
  i: '"',
  "'": "'",
  '"': '"',
  '\\': '\\',
};

const utf8 = (text: string): string =>
  Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');

function unescape(escape: string, column: number, syntax: Syntax): string {
  if (!/^(x.|\d)/i.test(escape)) {
    const character = ESCAPES[escape.toLowerCase()] as string | undefined;
    if (character) return character;
    if (escape === '{') throw new LineError('unsupported', column, '\\{...} in a string is not supported');
    throw new LineError('bad-string', column, `\\${escape} is no escape`, 'write a backslash twice');
  }
  // AS reads \65 as decimal. The other assemblers read it as octal, as C does.
  const radix = escape.startsWith('0') || syntax.escapesAreOctal ? 8 : 10;
  const code = /^x/i.test(escape) ? parseInt(escape.slice(1), 16) : Number(radix === 8 ? `0o${escape}` : escape);
  if (code < 256) return String.fromCharCode(code);
  throw new LineError('bad-string', column, `\\${escape} is no byte`);
}

/**
 * Returns the string's bytes, one in each character. `rawBytes` means that the line's characters are already bytes, as
 * in a file in a legacy code page. Any other text is encoded as UTF-8.
 */
export function parseString({ text, column }: Token, syntax: Syntax, rawBytes: boolean): string {
  const quote = text[0];
  const parts = /\\(x[\da-f]{1,2}|0[0-7]{0,3}|\d{1,3}|.)|''|""|[^\0-\x7f]+/gis;
  return text.slice(1, -1).replace(parts, (part, escape: string | undefined, offset: number) => {
    if (escape !== undefined) return unescape(escape, column + 1 + offset, syntax);
    if (part === quote + quote) return quote;
    return rawBytes ? part : utf8(part);
  });
}

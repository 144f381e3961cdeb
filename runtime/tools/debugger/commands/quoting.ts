// Converts bytes to quoted text and back. The `send` command accepts the text that the `output` command shows.
import { hex } from '../../../../common/hex.js';
import { InputError } from '../../../../common/input-error.js';

const ESCAPES = new Map(Object.entries({ r: '\r', n: '\n', t: '\t', e: '\x1b', 0: '\0', '\\': '\\', '"': '"' }));
/** The escape letter of each character. `\0` is not used for output, because it is confusing before a digit. */
const LETTERS = new Map([...ESCAPES].filter(([letter]) => letter !== '0').map(([letter, text]) => [text, letter]));

/**
 * Matches a visible character or a plain space. It excludes other spaces and U+FFFD, which stands for invalid UTF-8.
 */
const VISIBLE = /^(?!\uFFFD|\p{Default_Ignorable_Code_Point})[ \p{L}\p{M}\p{N}\p{P}\p{S}]$/u;

const lengthOfCharacter = (lead: number): number => (lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);

/** Visible UTF-8 characters stay as text, and every other byte becomes an escape. */
export function quote(bytes: Uint8Array): string {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  let text = '';
  for (let at = 0; at < bytes.length;) {
    const length = lengthOfCharacter(bytes[at]);
    const character =
      bytes[at] < 0x80 ? String.fromCharCode(bytes[at]) : decoder.decode(bytes.subarray(at, at + length));
    const letter = LETTERS.get(character);
    if (letter === undefined && VISIBLE.test(character)) {
      text += character;
      at += length;
    } else {
      text += `\\${letter ?? hex(bytes[at], 2).slice(1)}`;
      at++;
    }
  }
  return `"${text}"`;
}

/** Encodes text as UTF-8. The escape `\xNN` gives exactly the byte NN. */
export function bytesIn(text: string): number[] {
  return text.split(/(\\x[\da-f]{2}|\\.?)/i).flatMap((piece) => {
    if (/^\\x../i.test(piece)) return [parseInt(piece.slice(2), 16)];
    const characters = piece.startsWith('\\') ? ESCAPES.get(piece.slice(1)) : piece;
    if (characters === undefined)
      throw new InputError(`there is no escape ${piece}; there are \\r \\n \\t \\e \\0 \\\\ \\" \\xNN`);
    return [...new TextEncoder().encode(characters)];
  });
}

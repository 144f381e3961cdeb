// Bytes as quoted text, and back. What `output` shows can be given to `send`.
import { hex } from '../../../../common/hex.js';
import { InputError } from '../../../../common/input-error.js';

const ESCAPES = new Map(Object.entries({ r: '\r', n: '\n', t: '\t', e: '\x1b', 0: '\0', '\\': '\\', '"': '"' }));
/** `\0` is left out, as it reads badly before a digit. */
const LETTERS = new Map([...ESCAPES].filter(([letter]) => letter !== '0').map(([letter, text]) => [text, letter]));

/** Leaves out what does not show, what looks like a space, and the mark for a lost byte. */
const VISIBLE = /^(?!\uFFFD|\p{Default_Ignorable_Code_Point})[ \p{L}\p{M}\p{N}\p{P}\p{S}]$/u;

const lengthOfCharacter = (lead: number): number => (lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);

/** Visible UTF-8 stays text, and every other byte is an escape. */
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

/** Text goes as UTF-8, and `\xNN` as that very byte. */
export function bytesIn(text: string): number[] {
  return text.split(/(\\x[\da-f]{2}|\\.?)/i).flatMap((piece) => {
    if (/^\\x../i.test(piece)) return [parseInt(piece.slice(2), 16)];
    const characters = piece.startsWith('\\') ? ESCAPES.get(piece.slice(1)) : piece;
    if (characters === undefined)
      throw new InputError(`there is no escape ${piece}; there are \\r \\n \\t \\e \\0 \\\\ \\" \\xNN`);
    return [...new TextEncoder().encode(characters)];
  });
}

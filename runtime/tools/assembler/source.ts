// Decodes a source file and splits it into lines.
import { decodeText } from '../../../common/decode-text.js';
import { InputError } from '../../../common/input-error.js';
import type { SourceLine } from '../../memory/image.js';
import { LIMITS } from './limits.js';

export interface Line extends SourceLine {
  /** The file is in a legacy code page, so each character of `text` is one of its bytes. */
  readonly rawBytes: boolean;
  /** For an expanded line, the macro call or the repeat directive that produced it. */
  readonly calledFrom?: Line;
}

/** A source file, or a binary file for BINCLUDE. */
export interface SourceFile {
  /** The name that messages show. Give the same name for a file however the INCLUDE spells its path. */
  readonly name: string;
  /** The file's text or bytes. */
  readonly content: string | Uint8Array;
}

/**
 * Reads the file `name`, which an INCLUDE or BINCLUDE in the file `from` asks for. It returns undefined if there is no
 * such file, and throws an `InputError` if the file cannot be read.
 */
export type IncludeReader = (name: string, from: string) => SourceFile | undefined;

/** Whether the file was decoded as a legacy code page. Only then does each byte above 127 become one character. */
function isLegacy(content: SourceFile['content'], text: string): boolean {
  if (typeof content === 'string' || !/[\x80-\xff]/.test(text) || content.includes(0)) return false;
  let surplus = 0;
  for (let index = 0; index < content.length; index++) surplus += content[index] >> 7;
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) > 0x7f) surplus--;
  return surplus === 0;
}

/** Splits a file into lines, and joins the lines that a backslash continues. */
export function linesOf({ name: file, content }: SourceFile, maxLines: number): Line[] {
  const text = decodeText(content);
  // Assembling a binary file would give a screenful of meaningless errors.
  if (/^[^;\n\0]*\0/m.test(text)) throw new InputError(`${file}: this is a binary file, not assembly source`);
  const rawBytes = isLegacy(content, text);
  const lines: Line[] = [];
  let continued: string[] = [];
  const texts = text.replace(/\n$/, '').split('\n', maxLines + 1);
  if (texts.length > maxLines) throw new InputError(`${file}: a program may have ${LIMITS.sourceLines} lines at most`);
  texts.forEach((text, index) => {
    // A backslash in a comment does not continue the line, because it may be the second byte of a Shift-JIS character.
    if (text.endsWith('\\') && !/;|\/\/|\\\w+\\$/.test(text) && index < texts.length - 1)
      continued.push(text.slice(0, -1));
    else {
      lines.push({ file, line: index + 1 - continued.length, text: continued.join('') + text, rawBytes });
      if (continued.length > 0) continued = [];
    }
  });
  return lines;
}

import { decodeText } from '../../../common/decode-text.js';
import { InputError } from '../../../common/input-error.js';
import type { SourceLine } from '../../memory/image.js';
import { LIMITS } from './limits.js';

export interface Line extends SourceLine {
  /** The file is in a legacy code page, so each character of `text` is one of its bytes. */
  readonly rawBytes: boolean;
  /** The line that called the macro or began the repeat that this one comes from. */
  readonly calledFrom?: Line;
}

export interface SourceFile {
  /** Shown in messages. Two names for one file should come out the same. */
  readonly name: string;
  readonly content: string | Uint8Array;
}

/** Finds the file that INCLUDE or BINCLUDE names in the file `from`. Throws an `InputError` if it cannot be read. */
export type IncludeReader = (name: string, from: string) => SourceFile | undefined;

/** In a legacy code page, and in no other encoding, every byte above 127 has become one character. */
function isLegacy(content: SourceFile['content'], text: string): boolean {
  if (typeof content === 'string' || !/[\x80-\xff]/.test(text) || content.includes(0)) return false;
  let surplus = 0;
  for (let index = 0; index < content.length; index++) surplus += content[index] >> 7;
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) > 0x7f) surplus--;
  return surplus === 0;
}

/** `room` is how many lines it may have. */
export function linesOf({ name: file, content }: SourceFile, maxLines: number): Line[] {
  const text = decodeText(content);
  // Reported as source, an image would give a screenful of nonsense.
  if (/^[^;\n\0]*\0/m.test(text)) throw new InputError(`${file}: this is a binary file, not assembly source`);
  const rawBytes = isLegacy(content, text);
  const lines: Line[] = [];
  let continued: string[] = [];
  const texts = text.replace(/\n$/, '').split('\n', maxLines + 1);
  if (texts.length > maxLines) throw new InputError(`${file}: a program may have ${LIMITS.sourceLines} lines at most`);
  texts.forEach((text, index) => {
    // Never in a comment, where a backslash may be the second half of a Shift-JIS character.
    if (text.endsWith('\\') && !/;|\/\/|\\\w+\\$/.test(text) && index < texts.length - 1)
      continued.push(text.slice(0, -1));
    else {
      lines.push({ file, line: index + 1 - continued.length, text: continued.join('') + text, rawBytes });
      if (continued.length > 0) continued = [];
    }
  });
  return lines;
}

// What the readers of C headers and assembler includes share: comments, lines and the preprocessor's directives.
import { Confidence } from '../entry.js';
import type { Definitions } from './definitions.js';

/** Replaces text with as many spaces, so that offsets into the file stay valid. */
const blank = (text: string): string => ' '.repeat(text.length);

// ISO-2022-JP writes a Japanese character as two ASCII characters, which may look like the end of a comment.
// eslint-disable-next-line no-control-regex
const JAPANESE_RUN = /\x1b\$[@B][^\x1b\n]*/g;

// In Shift JIS the second byte of a character may look like a backslash. That byte does not continue the line.
const CONTINUATION = /(?<![\x80-\xff])\\[ \t]*\n/g;

const STRING_OR_BLOCK = String.raw`"[^"\n]{0,256}"|'[^'\n]'|/\*[^]*?(?:\*/|$)|//.*`;
const COMMENTS = {
  c: new RegExp(STRING_OR_BLOCK, 'g'),
  asm: new RegExp(String.raw`${STRING_OR_BLOCK}|;.*|(?<![^\n])\*.*`, 'g'),
};

/** The text without its comments, and with continued lines joined. */
export function codeOf(text: string, language: keyof typeof COMMENTS): string {
  const plain = text.replace(JAPANESE_RUN, blank);
  const joined = language === 'c' ? plain.replace(CONTINUATION, blank) : plain;
  return joined.replace(COMMENTS[language], (found) => (/^["']/.test(found) ? found : blank(found)));
}

/** The lines that are not blank, trimmed, each with its offset. */
export function* linesOf(code: string): Iterable<[line: string, at: number]> {
  for (const { 0: line, index } of code.matchAll(/\S[^\n]*/g)) yield [line.trimEnd(), index];
}

// Toshiba's compiler leaves `#pragma define` in its preprocessed output.
const DEFINE = /^(#\s*(?:pragma\s+)?define\s+)([A-Za-z_]\w*)(?:\(([^()]*)\))?([^]*)/i;
const PRAGMA_IO = /^(#\s*pragma\s+io\s+)([A-Za-z_]\w*)[\s,=]+([^]*)/i;

/** Reads one preprocessor directive: a line that starts with `#`. */
export function readDirective(definitions: Definitions, line: string, at: number): void {
  const macro = DEFINE.exec(line);
  const io = PRAGMA_IO.exec(line);
  if (macro) {
    const [, lead, name, parameters, body] = macro;
    const names = (parameters as string | undefined)?.split(',').map((parameter) => parameter.trim());
    definitions.defineMacro(name, at + lead.length, body.replace(/;$/, ''), names);
  } else if (io) {
    const [, lead, name, address] = io;
    definitions.define(name, at + lead.length, address.replace(/;$/, ''), true, { confidence: Confidence.address });
  } else {
    const [, keyword = '', operand = ''] = /^#\s*(\w+)([^]*)/.exec(line) ?? [];
    if (keyword === 'undef') definitions.undefine(operand.trim());
    else definitions.conditional(keyword, operand, at);
  }
}

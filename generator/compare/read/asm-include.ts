// Reads the equates (`EQU`, `.set`, `=` and the like) of an assembler include file. The bodies of macros are skipped.
import type { Entry } from '../entry.js';
import { Definitions } from './definitions.js';
import { codeOf, linesOf, readDirective } from './source-text.js';

const NAME_FIRST = /^()([A-Z_]\w*)(?:(?:\s*:+\s*|\s+)\.?(?:equ|set|sfrb?|port|label|defl)\b|\s*(?::?=|==)(?!=))([^]+)/i;
const NAME_SECOND = /^(\.(?:equ|equiv|eqv|set)\s+|equ\s+)([A-Z_]\w*)\s*,([^]+)/i;
const MACRO_START = /^(?:\w+:?\s+)?\.?(?:macro|rept|irpc?)\b/i;
const MACRO_END = /^\.?end[mr]\b/i;

export function readAsmInclude(text: string): Entry[] {
  const definitions = new Definitions(true);
  let macroDepth = 0;
  for (const [line, at] of linesOf(codeOf(text, 'asm'))) {
    const equate = NAME_SECOND.exec(line) ?? NAME_FIRST.exec(line);
    if (!equate && MACRO_START.test(line)) macroDepth++;
    else if (macroDepth > 0) macroDepth -= Number(MACRO_END.test(line));
    else if (equate) {
      const [, lead, name, value] = equate;
      const isGnu = lead.startsWith('.');
      definitions.define(name, at + lead.length, value.replace(/\s[#@][^]*/, ''), isGnu);
    }
    // With a space after it, `#` starts a comment.
    else if (/^#\w/.test(line)) readDirective(definitions, line, at);
    else {
      const [, keyword = '', operand = ''] = /^[.$]?(\w+)([^]*)/.exec(line) ?? [];
      definitions.conditional(keyword.toLowerCase(), operand, at);
    }
  }
  return definitions.entries();
}

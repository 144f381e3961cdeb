// The table of readers for users' register maps, and the detection of a file's format.
import type { Entry } from '../entry.js';
import { readAsmInclude } from './asm-include.js';
import { readCHeader } from './c-header.js';
import { readMarkdownTables } from './markdown-tables.js';
import { codeOf } from './source-text.js';
import { readSvd } from './svd.js';
import { readYamlMap } from './yaml-map.js';

export const READERS = {
  c: { title: 'a C header', read: readCHeader },
  asm: { title: 'an assembler include', read: readAsmInclude },
  yaml: { title: 'a YAML map', read: readYamlMap },
  svd: { title: 'CMSIS-SVD', read: readSvd },
  markdown: { title: 'Markdown tables', read: readMarkdownTables },
} satisfies Record<string, { title: string; read: (text: string, uncompared: Set<string>) => Entry[] }>;

/** The kind of file that a register map is read from. */
export type MapFormat = keyof typeof READERS;

/** Detects the format mostly from the content, since `.h`, `.inc` and `.def` are used for any format. */
export function formatOf(file: string, text: string): MapFormat {
  if (/\.(md|markdown)$/i.test(file)) return 'markdown';
  if (text.trimStart().startsWith('<')) return 'svd';
  if (/\.(ya?ml|json)$/i.test(file)) return 'yaml';
  const code = codeOf(text, 'asm');
  if (/^\|.*\n\|[ :]*---/m.test(code)) return 'markdown';
  if (/^[ \t]*(?:\w+[: \t]+\.?equ\b|\.?equ[ \t]|\.(?:equiv|set)[ \t])/im.test(code)) return 'asm';
  if (/^[ \t]*#(?:[ \t]*define[ \t]+[A-Z_]|define\b|pragma\b)/m.test(code)) return 'c';
  if (/(?:^|[,{])[ \t-]*"?[\w$]+"?:[ \t]+["']?(?:\$?\d|\{)/m.test(code) && !/;[ \t]*$/m.test(text)) return 'yaml';
  return /[{@]|\b(?:extern|const|constexpr|sfr \w+ =)/.test(code) ? 'c' : 'asm';
}

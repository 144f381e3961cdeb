// Assembles source files from disk, and finds the files that they include. Commands that take images load this file
// only when they are given a source.
import { readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, extname, join, parse, sep } from 'node:path';
import { InputError } from '../common/input-error.js';
import { pathIn } from '../common/node/paths.js';
import { unlessRefused } from '../common/node/system-error.js';
import { formatProblem } from '../common/problem.js';
import { parseNumber } from '../common/units.js';
import { assemble, type Assembly, type IncludeReader } from '../runtime/entries/assembler.js';
import type { ChipDescription } from '../runtime/entries/chips.js';
import { inContext } from './arguments.js';
import { readInputFile } from './files.js';
import type { SourceOptions } from './source-options.js';

/** Room for the whole address space, disassembled as data. */
const MAX_SOURCE_MEBIBYTES = 160;

function parseDefine(text: string): [name: string, value: number] {
  const [, name, sign, digits = '1'] = /^([A-Za-z_][\w.]*)(?:=(-?)(.*))?$/s.exec(text) ?? [];
  if (!name) throw new InputError(`--define ${text}: write NAME or NAME=NUMBER`);
  const value = inContext(`--define ${name}`, () => parseNumber(digits));
  return [name, sign ? 0 - value : value];
}

const statusOf = (path: string): Stats | undefined => unlessRefused(() => statSync(path));
const isFolder = (path: string): boolean => statusOf(path)?.isDirectory() ?? false;

/** Falls back on a name in another letter case, because sources written on Windows often rely on that. */
function findFile(folder: string, name: string, append = pathIn): string | undefined {
  // The root is `/`, or on Windows also a drive or a network share.
  const { root } = parse(name);
  let path = root || folder;
  for (const part of name.slice(root.length).split('/')) {
    const exact = append(path, part);
    const others = statusOf(exact) ? [] : (unlessRefused(() => readdirSync(path))?.sort() ?? []);
    const other = others.find((entry) => entry.toLowerCase() === part.toLowerCase());
    path = other === undefined ? exact : append(path, other);
  }
  // Only a regular file will do. A pipe or a device could keep the assembler waiting.
  return statusOf(path)?.isFile() ? path : undefined;
}

function includeReader(includeDir: readonly string[]): IncludeReader {
  // Keyed by the path with linked folders resolved, so that a file has one name however it is reached.
  const files = new Map<string, { name: string; content: Uint8Array }>();
  return (name, from) => {
    const folders = [...new Set([dirname(from), ...includeDir, '.'])];
    const portable = name.replaceAll('\\', '/');
    const names = extname(portable) === '' ? [portable, `${portable}.inc`] : [portable];
    const search = (append?: typeof pathIn): string | undefined =>
      folders.flatMap((folder) => names.flatMap((each) => findFile(folder, each, append) ?? [])).at(0);
    const bySystem = search();
    const found = bySystem ?? search(join);
    if (!found) throw new InputError(`there is no file ${name} in ${folders.map((each) => each + sep).join(' or ')}`);
    const key = join(realpathSync.native(dirname(found)), basename(found));
    if (!bySystem && !files.has(key)) {
      console.error(`warning: ${from} includes ${name}, which a linked folder leads away from; ${found} is taken`);
    }
    const file = files.get(key) ?? { name: found, content: readInputFile(found, MAX_SOURCE_MEBIBYTES) };
    files.set(key, file);
    return file;
  };
}

/** Assembles one source, and prints its warnings on standard error. */
export function assembleFile(
  path: string,
  { syntax, define = [], includeDir = [] }: SourceOptions,
  chip: ChipDescription,
): Assembly {
  const missing = includeDir.find((folder) => !isFolder(folder));
  if (missing !== undefined) throw new InputError(`--include-dir: there is no folder ${missing}`);
  const defines = Object.fromEntries(define.map(parseDefine));
  const assembly = assemble(readInputFile(path, MAX_SOURCE_MEBIBYTES), {
    file: path,
    syntax,
    defines,
    include: includeReader(includeDir),
    chip,
  });
  for (const warning of assembly.warnings) console.error(formatProblem(warning));
  return assembly;
}

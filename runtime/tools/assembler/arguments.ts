// Checks the arguments that users pass to `assemble`.
import {
  allowing,
  fileName,
  nullable,
  oneOf,
  orNone,
  recordOf,
  satisfying,
  shapeOf,
  syncCallback,
  textOrBytes,
} from '../../../common/arguments/checks.js';
import { optionsOf } from '../../../common/arguments/options.js';
import { isPromise, refuse } from '../../../common/arguments/refuse.js';
import { aChip } from '../../api/arguments.js';
import type { SourceFile } from './source.js';
import { SYNTAX_NAMES } from './syntax.js';
import type { AssembleOptions } from './types.js';

/**
 * Matches a file name passed in place of the source, which would otherwise assemble as one label. A path may have
 * spaces after its first slash.
 */
const FILE_NAME = /^([^\s;=]+|[^\s;=/\\]*[/\\][^\n;"]*)\.(asm|s|src|inc|mac|a900|txt|hex|bin)$/i;

const assembleOptions = optionsOf<AssembleOptions>(
  {
    file: nullable(fileName),
    syntax: oneOf(SYNTAX_NAMES),
    defines: recordOf('numbers by name, such as { DEBUG: 1 }', satisfying('a whole number', Number.isSafeInteger)),
    include: orNone(syncCallback),
    chip: aChip,
  },
  { syntax: 'dialect', defines: 'constants', include: 'includes includepaths includedirs' },
);

export function checkAssemble(source: unknown, options: unknown): void {
  textOrBytes(source, 'assemble: the source');
  if (typeof source === 'string' && FILE_NAME.test(source)) {
    refuse('assemble: the source', "a file's contents", source, 'use assemble(readFileSync(path))');
  }
  assembleOptions(options, 'assemble');
}

const sourceFile = allowing(
  [undefined, null],
  shapeOf('{ name, content }, or undefined', { name: fileName, content: textOrBytes }),
);

/** Checks the value that the user's `include` function has returned. */
export function checkIncluded(file: SourceFile | undefined): SourceFile | undefined {
  if (isPromise(file)) refuse('the result of include', '{ name, content }', file, 'read the file synchronously');
  sourceFile(file, 'the result of include');
  return file ? { name: String(file.name), content: file.content } : undefined;
}

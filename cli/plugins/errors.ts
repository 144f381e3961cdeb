// Turns an exception from a plugin into a message that shows the user's own lines and none of ours.
import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { InputError } from '../../common/input-error.js';
import { unlessRefused } from '../../common/node/system-error.js';
import { formatProblem, type SourceLocation } from '../../common/problem.js';

export interface PluginFile {
  /** As the user wrote it. */
  readonly path: string;
  /** As Node names the file in a stack trace: absolute, with links followed. */
  readonly realPath: string;
}

/** An error whose message already names the plugin. */
export class PluginError extends InputError {}

const MAX_CALLERS = 5;
const MAX_CAUSES = 8;

/** The command runs from dist/command/. A plugin that imports the library may get another installed copy of it. */
const OWN_FOLDERS = [dirname(import.meta.dirname) + sep, ['', 'node_modules', 'tlcs900', 'dist', ''].join(sep)];

const STACK_FRAME = /^ +at (?:async )?(?:.*? \()??((?:file:\/\/|\/|[A-Za-z]:\\).*):(\d+):(\d+)\)?$/gm;

/** How Node shows a syntax error: `FILE:LINE`, the text of that line, and carets under the fault. */
const SYNTAX_EXCERPT = /^((?:file:\/\/|\/|[A-Za-z]:\\).*):(\d+)\r?\n.*\r?\n([ \t]*)/m;

const pathOf = (name: string): string => (name.startsWith('file:') ? fileURLToPath(name) : name);

const isUsers = ({ file }: SourceLocation): boolean => !OWN_FOLDERS.some((folder) => file.includes(folder));

/** The place of a syntax error, from the text that Node prints for the error or puts in its `stack`. */
export function findSyntaxError(text: string): SourceLocation | undefined {
  const match = SYNTAX_EXCERPT.exec(text);
  return match ? { file: pathOf(match[1]), line: Number(match[2]), column: match[3].length + 1 } : undefined;
}

/** The frames of the error's stack trace, innermost first, without the frames of Node itself. */
function framesOf(error: unknown): SourceLocation[] {
  const stack = error instanceof Error ? String(error.stack) : '';
  return Array.from(stack.matchAll(STACK_FRAME), ([, name, line, column]) => ({
    file: pathOf(name),
    line: Number(line),
    column: Number(column),
  }));
}

/** The library and the command wrap some errors. This finds the wrapped error that passed through the user's code. */
function unwrap(error: unknown): unknown {
  let inner = error;
  for (let depth = 0; depth < MAX_CAUSES && inner instanceof Error; depth++) {
    if (inner instanceof PluginError || framesOf(inner).some(isUsers)) return inner;
    inner = inner.cause;
  }
  return error;
}

/** Also true for an error that has no frames, such as a thrown string or an unhandled failure of Node's own API. */
export function isCausedByPlugin(error: unknown): boolean {
  const inner = unwrap(error);
  const frames = framesOf(inner);
  return inner instanceof PluginError || frames.length === 0 || frames.some(isUsers);
}

function describeError(error: unknown): string {
  if (!(error instanceof Error)) return `it threw ${inspect(error)}`;
  const { name, message } = error;
  return error instanceof InputError ? message : `${name}: ${message}`;
}

function displayName(file: string, plugins: readonly PluginFile[]): string {
  const nearby = relative('.', file);
  const isNearby = !nearby.startsWith('..') && !isAbsolute(nearby);
  return plugins.find(({ realPath }) => realPath === file)?.path ?? (isNearby ? nearby : file);
}

/**
 * Makes the message for an error that one of `plugins` has caused.
 * @param places Where the error arose, followed by the callers. By default, the user's frames of its stack trace.
 */
export function blame(plugins: readonly PluginFile[], error: unknown, places?: SourceLocation[]): PluginError {
  const inner = unwrap(error);
  if (inner instanceof PluginError) return inner;
  const names = plugins.map(({ path }) => path).join(' or ');
  const shown = (places ?? framesOf(inner).filter(isUsers)).slice(0, 1 + MAX_CALLERS);
  if (shown.length === 0) return new PluginError(`${names}: ${describeError(inner)}`);

  const [place, ...callers] = shown.map((each) => ({ ...each, file: displayName(each.file, plugins) }));
  const namesPlugin = shown.some(({ file }) => plugins.some(({ realPath }) => realPath === file));
  const [message, ...details] = describeError(inner).trimEnd().split('\n');
  const problem = formatProblem({
    ...place,
    sourceLine: unlessRefused(() => readFileSync(shown[0].file, 'utf8'))?.split(/\r?\n/)[place.line - 1],
    severity: 'error',
    code: 'plugin',
    message,
    related: callers.map((caller) => ({ ...caller, message: 'called from here' })),
    hint: namesPlugin ? undefined : `this file is imported by the plugin ${names}`,
  });
  return new PluginError([problem, ...details.map((line) => `  ${line}`.trimEnd())].join('\n'));
}

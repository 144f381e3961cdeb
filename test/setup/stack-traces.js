// Vitest corrects the lines in a stack trace only for the test files. This corrects them for the files that Node loads.
import { findSourceMap } from 'node:module';

const FRAME = /([^\s(]+\.ts):(\d+):(\d+)/g;

function toSourcePosition(frame, file, line, column) {
  const entry = findSourceMap(file)?.findEntry(line - 1, column - 1);
  return entry?.originalSource ? `${file}:${entry.originalLine + 1}:${entry.originalColumn + 1}` : frame;
}

// Vitest runs this file again for every test file.
const format = (globalThis.vitestStackFormatter ??= Error.prepareStackTrace);
Error.prepareStackTrace = (error, frames) => format(error, frames).replace(FRAME, toSourcePosition);

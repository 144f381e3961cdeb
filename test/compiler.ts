// The TypeScript compiler, for tests of types. All programs in a worker share the files that they have in common.
import { createRequire } from 'node:module';

// With `import`, Node would first scan the compiler's nine megabytes for their exports.
export const ts = createRequire(import.meta.url)('typescript');

// As strict as a project that `tsc --init` sets up.
const STRICT_PROJECT = {
  strict: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  noImplicitOverride: true,
  noEmit: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  types: [],
};

const parsedFiles = new Map();

/** Like `ts.createProgram`, but a file is parsed only once. So a test must not change a file that it has compiled. */
export function createProgram(files, options) {
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile;
  host.getSourceFile = (file, settings) => {
    const key = `${settings.languageVersion} ${file}`;
    if (!parsedFiles.has(key)) parsedFiles.set(key, parse(file, settings));
    return parsedFiles.get(key);
  };
  return ts.createProgram(files, options, host);
}

/** The compiler's errors in these files and in all that they import. */
export function typeErrors(...files) {
  return ts.getPreEmitDiagnostics(createProgram(files, STRICT_PROJECT)).map(({ file, start, messageText }) => ({
    line: file?.text.split('\n')[file.getLineAndCharacterOfPosition(start).line].trim(),
    message: ts.flattenDiagnosticMessageText(messageText, ' '),
  }));
}

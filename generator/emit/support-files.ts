// A generated module imports nothing outside itself. So it gets a copy of generator/support/, and of those files of
// common/ that this code needs.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { decodeText } from '../../common/decode-text.js';
import { packagePath } from '../package-root.js';
import { importPath } from './typescript.js';

const SUPPORT = 'generator/support';
const RELATIVE_IMPORT = /(?<=\bfrom ')\.[^']*\.js(?=')/g;

/** Where the copy of a file of this package lies in a generated module. */
const copyOf = (path: string): string =>
  posix.join('support', path.startsWith(SUPPORT) ? posix.relative(SUPPORT, path) : path);

/** The text of each copy, by its path in the module. */
export function supportFiles(): Map<string, string> {
  const names = readdirSync(packagePath(SUPPORT), { recursive: true, encoding: 'utf8' });
  const sources = new Set(
    names.filter((name) => name.endsWith('.ts')).map((name) => `${SUPPORT}/${name.replaceAll('\\', '/')}`),
  );
  const copies = new Map<string, string>();
  // The loop also visits the files that it adds to the set.
  for (const source of sources) {
    const text = decodeText(readFileSync(packagePath(source))).replace(RELATIVE_IMPORT, (path) => {
      const imported = posix.join(posix.dirname(source), path.replace(/\.js$/, '.ts'));
      sources.add(imported);
      return importPath(copyOf(source), copyOf(imported));
    });
    copies.set(copyOf(source), text);
  }
  return copies;
}

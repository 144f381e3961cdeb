// Module hooks that let Node itself load the project's TypeScript in Vitest's workers. Vitest's own loader turns each
// use of an import into a call of a getter, and tsx names each closure as it is made. Both slow the emulator a lot.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';

const isTypeScript = (url) => url?.startsWith('file:') && new URL(url).pathname.endsWith('.ts');

const CACHED_PRETTIER = new URL('cached-prettier.cjs', import.meta.url).href;

const OPTIONS = {
  loader: 'ts',
  target: 'node20',
  sourcemap: 'inline',
  sourcesContent: false,
  tsconfigRaw: { compilerOptions: { target: 'es2022', verbatimModuleSyntax: true } },
};

export function resolve(specifier, context, nextResolve) {
  if (!isTypeScript(context.parentURL)) return nextResolve(specifier, context);
  if (specifier === 'prettier') return { url: CACHED_PRETTIER, shortCircuit: true };
  // TypeScript files import each other by the names of the `.js` files that they would compile to.
  return nextResolve(specifier.startsWith('.') ? specifier.replace(/\.js$/, '.ts') : specifier, context);
}

export async function load(url, context, nextLoad) {
  if (!isTypeScript(url)) return nextLoad(url, context);
  const sourcefile = fileURLToPath(url);
  const { code } = await transform(readFileSync(sourcefile, 'utf8'), { ...OPTIONS, sourcefile });
  return { format: 'module', source: code, shortCircuit: true };
}

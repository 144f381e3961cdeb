// The generator's back end: it produces the text of every file of a generated module. output.ts writes the files.
import { format, type Options } from 'prettier';
import { Project } from 'ts-morph';
import { emitCpu } from './cpu.js';
import type { Chip } from '../model.js';
import { headerOf } from '../output.js';
import { emitChips } from './chip.js';
import { supportFiles } from './support-files.js';

// The style is fixed here, so that a user's Prettier settings cannot change the output.
const STYLE: Options = { parser: 'typescript', printWidth: 120, singleQuote: true };

/** The text of every generated file, by its path. All chips have the CPU of the first. */
export async function emitModule(...chips: Chip[]): Promise<Map<string, string>> {
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const sources = new Map<string, string>();
  for (const [path, statements] of emitChips(chips))
    sources.set(path, project.createSourceFile(path, { statements }).getFullText());
  for (const [path, text] of emitCpu(chips[0].cpu)) sources.set(`cpu/${path}`, text);

  const files = supportFiles();
  for (const [path, text] of sources) files.set(path, await format(text, STYLE));
  return new Map([...files].map(([path, text]) => [path, `${headerOf(path)}\n${text}`]));
}

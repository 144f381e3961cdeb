// Loads a chip file with the files that it extends and its kinds' files, expands their repeats, and merges them.
import { readdirSync, realpathSync } from 'node:fs';
import { isAbsolute, parse, relative } from 'node:path';
import { packagePath } from '../package-root.js';
import { didYouMean } from '../../common/suggest.js';
import type { BuiltInFiles } from './built-in-files.js';
import { Editor } from './editor.js';
import { expandRegisters, expandRepeats } from './repeats.js';
import type { SpecFiles } from './spec-files.js';
import { entriesOf, type ChipSpec, type KindSpec, type Named } from './spec-types.js';

const MAX_EXTENDS_DEPTH = 16;

type ChipFile = ChipSpec<KindSpec | string>;

export interface LoadedChip {
  /** All files merged, apart from `registers`, which can only be applied once the peripherals are instantiated. */
  readonly spec: ChipSpec;
  /** Each chip file by itself, from the base to the most derived. */
  readonly layers: readonly ChipSpec[];
  /** The names of the kinds that are known to be the built-in ones, with no change. */
  readonly builtInKinds: ReadonlySet<string>;
}

const builtInChips = (): string[] => readdirSync(packagePath('spec', 'chips')).map((file) => parse(file).name);

/** The path of a built-in chip's file. It is relative if it lies below the working folder, to keep messages short. */
export function builtInChipFile(name: string): string | undefined {
  if (!builtInChips().includes(name.toLowerCase())) return undefined;
  const path = packagePath('spec', 'chips', `${name.toLowerCase()}.json`);
  const short = relative('.', path);
  return short.startsWith('..') || isAbsolute(short) ? path : short;
}

function parentPath(files: SpecFiles, file: ChipFile, parent: string): string | undefined {
  if (/[./\\]/.test(parent)) return files.pathFrom([file, 'extends'], parent);
  const path = builtInChipFile(parent);
  if (path) return path;
  const hint =
    didYouMean(parent, builtInChips()) ?? `name ${builtInChips().join(' or ')}, or give the path of a .json file`;
  files.error('unknown-name', [file, 'extends'], `there is no built-in chip ${parent}`, { hint });
  return undefined;
}

/** Loads the file and every file that it extends. The base comes first in the result. */
function loadChain(files: SpecFiles, firstPath: string, builtIn?: BuiltInFiles): ChipFile[] | undefined {
  const chain: { path: string; realPath: string; file: ChipFile }[] = [];
  for (let path: string | undefined = firstPath; path !== undefined;) {
    const child = chain.at(0)?.file;
    const file: ChipFile | undefined = files.load(path, 'chip', child && [child, 'extends'], builtIn?.chip);
    if (!file) return undefined;
    const realPath = realpathSync.native(path);
    if (child && chain.some((link) => link.realPath === realPath)) {
      const cycle = [...chain.map((link) => link.path).reverse(), path].join(' -> ');
      files.error('extends-cycle', [child, 'extends'], `a chip cannot extend itself: ${cycle}`);
      return undefined;
    }
    if (child && chain.length > MAX_EXTENDS_DEPTH) {
      files.error('nesting-too-deep', [child, 'extends'], `"extends" is limited to ${MAX_EXTENDS_DEPTH} levels`);
      return undefined;
    }
    chain.unshift({ path, realPath, file });
    if (!('extends' in file)) {
      chain.forEach((link, layer) => files.layers.set(link.path, layer));
      return chain.map((link) => link.file);
    }
    path = file.extends === undefined ? undefined : parentPath(files, file, file.extends);
  }
  return undefined;
}

function expandKind(editor: Editor, kind: KindSpec): KindSpec {
  return editor.copy(kind, {
    interrupts: expandRepeats(editor, kind.interrupts),
    signals: expandRepeats(editor, kind.signals),
    constants: expandRepeats(editor, kind.constants),
    registers: expandRegisters(editor, kind.registers),
  });
}

function loadKinds(
  files: SpecFiles,
  editor: Editor,
  kinds: ChipFile['kinds'],
  builtInKinds: Set<string>,
  builtIn?: BuiltInFiles,
): Named<KindSpec> | undefined {
  if (!kinds) return kinds;
  const loaded = editor.copy(kinds) as Record<string, KindSpec | undefined>;
  for (const name of Object.keys(kinds)) builtInKinds.delete(name);
  for (const [name, given] of entriesOf(kinds)) {
    const at = [kinds, name] as const;
    const kind =
      typeof given === 'string' ? files.load(files.pathFrom(at, given), 'peripheral', at, builtIn?.kind(name)) : given;
    if (kind && files.builtInRoots.has(kind)) builtInKinds.add(name);
    loaded[name] = kind && expandKind(editor, kind);
  }
  return loaded;
}

export function loadChip(
  files: SpecFiles,
  editor: Editor,
  path: string,
  builtIn?: BuiltInFiles,
): LoadedChip | undefined {
  const chain = loadChain(files, path, builtIn);
  if (!chain) return undefined;
  let spec: ChipSpec | undefined;
  const builtInKinds = new Set<string>();
  const layers = chain.map((file) => {
    const layer = editor.copy(file as ChipSpec, {
      kinds: loadKinds(files, editor, file.kinds, builtInKinds, builtIn),
      peripherals: expandRepeats(editor, file.peripherals),
      registers: expandRegisters(editor, file.registers),
      interrupts: expandRepeats(editor, file.interrupts),
      signals: expandRepeats(editor, file.signals),
      pins: expandRepeats(editor, file.pins),
    });
    // A kind that is given as the path of a file replaces an inherited kind of that name. It does not patch it.
    const replaced = entriesOf(file.kinds).flatMap(([name, kind]) => (typeof kind === 'string' ? [name] : []));
    if (spec?.kinds) spec = editor.copy(spec, { kinds: editor.copy(spec.kinds, {}, replaced) });
    spec = editor.merge(spec, editor.copy(layer, {}, ['registers', 'source']));
    return layer;
  });
  return spec && { spec, layers, builtInKinds };
}

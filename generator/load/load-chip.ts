// Loads a chip file with the files that it extends and its kinds' files, expands their repeats, and merges them.
import { realpathSync } from 'node:fs';
import { adviceOnChip, builtInChipFile, builtInKindFile, type TrustedFiles } from './built-in-files.js';
import { Editor } from './editor.js';
import { expandRegisters, expandRepeats } from './repeats.js';
import type { SpecFiles } from './spec-files.js';
import { entriesOf, type ChipSpec, type KindSpec, type MembersSpec, type Named } from './spec-types.js';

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

function parentPath(files: SpecFiles, file: ChipFile, parent: string): string | undefined {
  if (/[./\\]/.test(parent)) return files.pathFrom([file, 'extends'], parent);
  const path = builtInChipFile(parent);
  if (path) return path;
  files.error('unknown-name', [file, 'extends'], `there is no built-in chip ${parent}`, { hint: adviceOnChip(parent) });
  return undefined;
}

/** Loads the file and every file that it extends. The base comes first in the result. */
function loadChain(files: SpecFiles, firstPath: string, trusted?: TrustedFiles): ChipFile[] | undefined {
  const chain: { path: string; realPath: string; file: ChipFile }[] = [];
  for (let path: string | undefined = firstPath; path !== undefined;) {
    const child = chain.at(0)?.file;
    const file: ChipFile | undefined = files.load(path, 'chip', child && [child, 'extends'], trusted?.chip(path));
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

const expandMembers = (editor: Editor, members: MembersSpec): MembersSpec => ({
  interrupts: expandRepeats(editor, members.interrupts),
  signals: expandRepeats(editor, members.signals),
  constants: expandRepeats(editor, members.constants),
  registers: expandRegisters(editor, members.registers),
});

function expandKind(editor: Editor, kind: KindSpec): KindSpec {
  const features = expandRepeats(editor, kind.features, (each) => editor.copy(each, expandMembers(editor, each)));
  return editor.copy(kind, { ...expandMembers(editor, kind), features });
}

function loadKinds(
  files: SpecFiles,
  editor: Editor,
  kinds: ChipFile['kinds'],
  builtInKinds: Set<string>,
  trusted?: TrustedFiles,
): Named<KindSpec> | undefined {
  if (!kinds) return kinds;
  const loaded = editor.copy(kinds) as Record<string, KindSpec | undefined>;
  for (const name of Object.keys(kinds)) builtInKinds.delete(name);
  for (const [name, given] of entriesOf(kinds)) {
    const at = [kinds, name] as const;
    const load = (path: string): KindSpec | undefined =>
      files.load(path, 'peripheral', at, trusted?.kind(name, path, files.fileOf(at)));
    const kind = typeof given === 'string' ? load(files.pathFrom(at, given)) : given;
    if (kind && files.builtInRoots.has(kind)) builtInKinds.add(name);
    loaded[name] = kind && expandKind(editor, kind);
  }
  return loaded;
}

/** A peripheral may be of any built-in kind, even one that the chip's "kinds" does not list. */
function withUnlistedKinds(files: SpecFiles, editor: Editor, spec: ChipSpec): ChipSpec {
  const kinds = spec.kinds ? editor.copy(spec.kinds) : editor.blank<KindSpec>(spec);
  for (const [, peripheral] of entriesOf(spec.peripherals)) {
    const name = peripheral.kind;
    if (name === undefined || Object.hasOwn(kinds, name) || editor.removals.has(name)) continue;
    const path = builtInKindFile(name);
    const kind = path && files.load(path, 'peripheral', [peripheral, 'kind']);
    if (!kind) continue;
    // It counts as inherited, so that a problem is reported in the user's file.
    files.layers.set(path, 0);
    editor.put(kinds, name, expandKind(editor, kind), peripheral, 'kind');
  }
  const hasGrown = Object.keys(kinds).length > Object.keys(spec.kinds ?? {}).length;
  return hasGrown && !editor.removals.has('kinds') ? editor.copy(spec, { kinds }) : spec;
}

export function loadChip(
  files: SpecFiles,
  editor: Editor,
  path: string,
  trusted?: TrustedFiles,
): LoadedChip | undefined {
  const chain = loadChain(files, path, trusted);
  if (!chain) return undefined;
  let spec: ChipSpec | undefined;
  const builtInKinds = new Set<string>();
  const layers = chain.map((file) => {
    const layer = editor.copy(file as ChipSpec, {
      kinds: loadKinds(files, editor, file.kinds, builtInKinds, trusted),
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
  return spec && { spec: withUnlistedKinds(files, editor, spec), layers, builtInKinds };
}

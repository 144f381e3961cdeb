// Copies, expands and merges the objects of a spec: the operations behind repeats, parameters and `extends`. Every
// member of a copy keeps its place in the original file, so that a later problem can point there.
import type { Place } from '../../common/reporter.js';
import { didYouMean } from '../../common/suggest.js';
import type { JsonLoader } from './json-loader.js';
import { type Numeral } from './spec-types.js';
import { isJsonObject } from '../../common/json.js';

/** The value of each placeholder, by its name. */
export type Bindings = ReadonlyMap<string, Numeral>;

const MAX_EXPANDED_OBJECTS = 200_000;
const MAX_EXPANDED_MEMBERS = 1_000_000;
/** For the limit on members, text with a placeholder counts as one more member for each 32 characters. */
const CHARACTERS_PER_MEMBER = 32;
const MAX_SUGGESTIONS = 200;

/** Stops all work on a spec that has passed a size limit. The problem is reported before this is thrown. */
export class SpecTooLarge extends Error {}

// `${x}` and `{{x}}` are a user's text, not placeholders.
const PLACEHOLDER = /(?<![${])\{([A-Za-z]+)\}(?!\})/g;

export const fill = (text: string, bindings: Bindings): string =>
  text.includes('{')
    ? text.replace(PLACEHOLDER, (placeholder, name: string) => String(bindings.get(name) ?? placeholder))
    : text;

/** The name by which a behaviour knows a member of its kind: `SCnBUF` for `SC{n}BUF`. */
export const keyOf = (template: string): string => template.replace(/[{}]/g, '');

export const placeholdersIn = (text: string): string[] => Array.from(text.matchAll(PLACEHOLDER), ([, name]) => name);

/** Whether the name is the template with a number for each placeholder, as P53 is for `P5{b}`. */
function isCopyOf(template: string, name: string): boolean {
  if (!/^\w+(\{[A-Za-z]+\}\w*){1,3}$/.test(template)) return false;
  return new RegExp(`^${template.replace(PLACEHOLDER, '\\d{1,4}')}$`).test(name);
}

type Node = Record<string, unknown>;

function hasRemoval(patch: object): boolean {
  for (const key in patch) {
    const value = (patch as Node)[key];
    if (value === null || (isJsonObject(value) && hasRemoval(value))) return true;
  }
  return false;
}

export class Editor {
  /** For each name that a patch removed, the place of the removal. It includes the fields of a removed register. */
  readonly removals = new Map<string, Place>();
  private expandedObjects = 0;
  private expandedMembers = 0;
  private suggestionsLeft = MAX_SUGGESTIONS;

  constructor(readonly loader: JsonLoader) {}

  /** A "did you mean" hint. Each takes time in proportion to the size of the spec, so their number is limited. */
  suggest(name: string, known: () => Iterable<string>): string | undefined {
    return this.suggestionsLeft-- > 0 ? didYouMean(name, known()) : undefined;
  }

  /** A new empty object that has the place of `original`. */
  blank<Value>(original: object): Record<string, Value> {
    const copy = {};
    this.loader.placeLike(copy, original);
    return copy;
  }

  /** Sets a member of `target`, and gives it the place of the member `originalKey` of `original`. */
  put(target: object, key: string, value: unknown, original: object, originalKey = key): void {
    (target as Node)[key] = value;
    this.loader.placeMemberLike(target, key, original, originalKey);
  }

  /** Like `put`, but reports a duplicate. Filling in a placeholder can give a name that already exists. */
  putNew(target: object, name: string, value: unknown, original: object, template: string): void {
    if (!(name in target)) return this.put(target, name, value, original, template);
    this.loader.error('duplicate-name', [original, template, 'key'], `${name} is defined twice`, {
      related: [{ at: [target, name, 'key'], message: `${name} is first defined here` }],
    });
  }

  /** A shallow copy, with some members replaced. */
  copy<Value extends object>(original: Value, changes: Partial<Value> = {}, omitted: readonly string[] = []): Value {
    const copy: Node = {};
    const members = { ...original, ...changes } as Node;
    for (const key in members) {
      if (!omitted.includes(key) && (key in original || members[key] !== undefined)) copy[key] = members[key];
    }
    this.loader.placeAllLike(copy, original);
    return copy as Value;
  }

  /**
   * A deep copy with the placeholders filled in. A choice such as `{ "n=0": ..., "n=1": ... }` is replaced by the
   * member for the placeholder's value.
   */
  substitute<Value>(value: Value, bindings: Bindings): Value {
    if (typeof value === 'string') return fill(value, bindings) as Value;
    if (typeof value !== 'object' || value === null) return value;
    const keys = Object.keys(value);
    const chooser = keys[0]?.includes('=') ? /^(\w+)=/.exec(keys[0])?.[1] : undefined;
    if (chooser && bindings.has(chooser)) return (value as Node)[`${chooser}=${bindings.get(chooser)}`] as Value;

    if (++this.expandedObjects > MAX_EXPANDED_OBJECTS) this.abortTooLarge(value, `${MAX_EXPANDED_OBJECTS} objects`);
    const copy = Array.isArray(value) ? [] : {};
    this.loader.placeLike(copy, value);
    for (const key of keys) {
      const member = (value as Node)[key];
      const isNewText = typeof member === 'string' && member.includes('{');
      const filled = isNewText || typeof member === 'object' ? this.substitute(member, bindings) : member;
      this.expandedMembers +=
        1 + (isNewText ? Math.floor(Math.max(member.length, String(filled).length) / CHARACTERS_PER_MEMBER) : 0);
      if (this.expandedMembers > MAX_EXPANDED_MEMBERS) this.abortTooLarge(value, `${MAX_EXPANDED_MEMBERS} values`);
      this.putNew(copy, fill(key, bindings), filled, value, key);
    }
    return copy as Value;
  }

  /** JSON merge patch: objects merge by key, `null` removes a member, and anything else replaces it. */
  merge<Value extends object>(base: Value | undefined, patch: Value): Value {
    if (!base && !hasRemoval(patch)) return patch;
    const merged = base ? this.copy(base) : this.blank(patch);
    const members = merged as Node;
    // Apply removals first, so that a patch can remove all copies of a repeat and then define its own.
    for (const [key, value] of Object.entries(patch)) if (value === null) this.remove(members, patch, key);
    for (const [key, value] of Object.entries(patch)) {
      const old = members[key];
      if (value === null) continue;
      if (isJsonObject(value)) {
        const inherited = isJsonObject(old) ? old : this.longFormOf(members, key);
        members[key] = this.merge(inherited, value);
        if (!isJsonObject(old)) this.loader.placeMemberLike(merged, key, patch);
      } else if (value !== undefined || !isJsonObject(old)) this.put(merged, key, value, patch);
    }
    return merged as Value;
  }

  noteRemoval(name: string, removed: unknown, at: Place): void {
    const fields = Object.keys(isJsonObject(removed) && isJsonObject(removed.fields) ? removed.fields : {});
    for (const gone of [name, ...fields, ...fields.map((field) => `${name}.${field}`)]) this.removals.set(gone, at);
  }

  private abortTooLarge(node: object, limit: string): never {
    this.loader.error('too-many-items', [node], `repeats and instances make over ${limit}`);
    throw new SpecTooLarge();
  }

  /**
   * Expands a short form to its object, so that a patch can add members: a source label becomes `{ default }`, and the
   * code of a named value becomes `{ code }`.
   */
  private longFormOf(node: Node, key: string): Node | undefined {
    const longKey = key === 'source' ? 'default' : 'code';
    const isShort = key === 'source' ? typeof node.source === 'string' : /^\d/.test(String(node[key]));
    if (!isShort) return undefined;
    const long = this.blank(node);
    this.put(long, longKey, node[key], node, key);
    return long;
  }

  private remove(node: Node, patch: object, key: string): void {
    const names = Object.hasOwn(node, key) ? [key] : Object.keys(node).filter((name) => isCopyOf(key, name));
    for (const name of names) {
      this.noteRemoval(name, node[name], [patch, key, 'key']);
      Reflect.deleteProperty(node, name);
      this.loader.placeMemberLike(node, name, patch, key);
    }
    if (names.length > 0) return;
    const hint = this.suggest(key, () => Object.keys(node));
    this.loader.error('unknown-name', [patch, key, 'key'], `there is no ${key} to remove`, { hint });
  }
}

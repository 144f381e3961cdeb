// Applies a kind's optional features. A feature first removes members of the kind, and is then merged into the kind as
// a patch. A peripheral gets the kind with the features that it lists.
import { isJsonObject } from '../../common/json.js';
import type { Place } from '../../common/reporter.js';
import { fill, keyOf, type Bindings } from '../load/editor.js';
import { entriesOf, type FeatureSpec, type KindSpec, type PeripheralSpec } from '../load/spec-types.js';
import type { Context, NamedPlace } from './context.js';

const MEMBER_LISTS = ['registers', 'signals', 'interrupts', 'constants'] as const;

type MemberList = (typeof MEMBER_LISTS)[number];

/** The members that a feature brings, as opposed to those of the plain kind that it changes. */
const addedBy = (feature: FeatureSpec, kind: KindSpec, list: MemberList): [string, unknown][] =>
  Object.entries(feature[list] ?? {}).filter(([name]) => !Object.hasOwn(kind[list] ?? {}, name));

/**
 * The features that a peripheral has, in the order in which its kind lists them. If two of them add the same
 * register, it reports them and leaves the second out.
 */
export function featuresOf(context: Context, kind: KindSpec, { features = {} }: PeripheralSpec): string[] {
  const owners = new Map<string, string>();
  const switchOf = (name: string): NamedPlace => ({ name, at: [features, name] });
  return entriesOf(kind.features).flatMap(([name, feature]) => {
    if (features[name] !== true) return [];
    for (const [register] of addedBy(feature, kind, 'registers')) {
      const owner = owners.get(register);
      owners.set(register, name);
      if (owner === undefined) continue;
      const message = `the features ${owner} and ${name} both add ${register}`;
      context.reportConflict(
        'error',
        'duplicate-name',
        switchOf(owner),
        switchOf(name),
        message,
        'set one of them to false',
      );
      return [];
    }
    return [name];
  });
}

/** The places at which a peripheral switches on the features that have this member. */
export const switchesOf = (kind: KindSpec, { features = {} }: PeripheralSpec, list: MemberList, key: string): Place[] =>
  entriesOf(kind.features)
    .filter(
      ([name, feature]) => features[name] && Object.keys(feature[list] ?? {}).some((other) => keyOf(other) === key),
    )
    .map(([name]) => [features, name]);

/** Switching a feature off removes its members, so what still refers to them is treated as after any other removal. */
export function noteSwitchedOff(
  { editor }: Context,
  kind: KindSpec,
  { features = {} }: PeripheralSpec,
  bindings: Bindings,
): void {
  for (const [name, feature] of entriesOf(kind.features)) {
    const at: Place | undefined = features[name] === false ? [features, name] : editor.removals.get(name);
    if (!at || features[name]) continue;
    for (const [member, spec] of MEMBER_LISTS.flatMap((list) => addedBy(feature, kind, list)))
      editor.noteRemoval(fill(member, bindings), spec, at);
  }
}

/**
 * The features that must each fit the plain kind. A derived file that changes a kind need not leave room for the
 * inherited features that it does not use: it may have been written before they existed.
 */
export function featuresToCheck(
  { chip }: Context,
  kindName: string,
  kind: KindSpec,
  used: readonly string[],
): string[] {
  const lastChange = chip.layers.findLast(({ kinds }) => kinds?.[kindName])?.kinds?.[kindName] ?? kind;
  return entriesOf(kind.features).flatMap(([name]) => (used.includes(name) || lastChange.features?.[name] ? name : []));
}

/** The names that `removes` may hold. */
const removableIn = (kind: KindSpec): string[] => [
  ...MEMBER_LISTS.flatMap((list) => Object.keys(kind[list] ?? {})),
  ...entriesOf(kind.registers).flatMap(([name, { fields = {} }]) => Object.keys(fields).map((key) => `${name}.${key}`)),
];

function without({ editor }: Context, kind: KindSpec, reference: string): KindSpec {
  const [name, field] = reference.split('.') as [string, string?];
  const { registers } = kind;
  const register = registers?.[name];
  if (field === undefined) {
    const lists = MEMBER_LISTS.map((list) => [list, kind[list] && editor.copy(kind[list], {}, [name])]);
    return editor.copy(kind, Object.fromEntries(lists) as KindSpec);
  }
  if (!registers || !register?.fields) return kind;
  const changed = editor.copy(register, { fields: editor.copy(register.fields, {}, [field]) });
  return editor.copy(kind, { registers: editor.copy(registers, { [name]: changed }) });
}

/** The patch without the values that a more derived file has set in `base`, since those must win. */
function unlessOverridden<Node extends object>(context: Context, base: unknown, patch: Node): Node {
  if (!isJsonObject(base)) return patch;
  const { editor, files } = context;
  const members = Object.entries(patch);
  const overridden = members.flatMap(([key, value]) =>
    !isJsonObject(value) && key in base && files.layerOf([base, key]) > files.layerOf([patch, key]) ? [key] : [],
  );
  const inner = members.flatMap(([key, value]) =>
    isJsonObject(value) ? [[key, unlessOverridden(context, base[key], value)]] : [],
  );
  return editor.copy(patch, Object.fromEntries(inner) as Partial<Node>, overridden);
}

function checkRemovals(context: Context, kind: KindSpec, { removes = [] }: FeatureSpec): void {
  const known = removableIn(kind);
  removes.forEach((reference, index) => {
    // A derived chip may have removed the member itself.
    if (known.includes(reference) || (context.isInherited([removes]) && context.editor.removals.size > 0)) return;
    context.reportUnknown('member', reference, [removes, index], known);
  });
}

export function withFeatures(context: Context, kind: KindSpec, names: readonly string[]): KindSpec {
  const { editor } = context;
  const features = names.flatMap((name) => kind.features?.[name] ?? []);
  for (const feature of features) checkRemovals(context, kind, feature);
  // All removals come first, so that two features can share the bits of one reserved field.
  let changed = features.flatMap(({ removes = [] }) => removes).reduce(without.bind(undefined, context), kind);
  for (const feature of features) {
    const patch = editor.copy(feature, {}, ['description', 'removes']);
    changed = editor.merge<KindSpec>(changed, unlessOverridden(context, changed, patch));
  }
  return changed;
}

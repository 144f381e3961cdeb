// Applies a kind's optional features. A feature first removes members of the kind, and is then merged into the kind as
// a patch. A peripheral gets the kind with the features that it lists.
import { isJsonObject } from '../../common/json.js';
import { entriesOf, type FeatureSpec, type KindSpec, type PeripheralSpec } from '../load/spec-types.js';
import type { Context } from './context.js';

const MEMBER_LISTS = ['registers', 'signals', 'interrupts', 'constants'] as const;

/** The features that a peripheral has, in the order in which its kind lists them. */
export const featuresOf = (kind: KindSpec, { features = {} }: PeripheralSpec): string[] =>
  entriesOf(kind.features).flatMap(([name]) => (features[name] === true ? [name] : []));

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

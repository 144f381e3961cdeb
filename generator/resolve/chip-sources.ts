// A kind's source labels are those of the chip for which it was first described. Another chip gives the pages of its
// own data sheet in each peripheral's `sources`, and these replace the kind's labels.
import { fill } from '../load/editor.js';
import { entriesOf, type PeripheralSpec } from '../load/spec-types.js';
import type { Place } from '../../common/reporter.js';
import type { Context } from './context.js';

/** Gives the source label of the fact at `at`, or undefined to use the label of the item or of its kind. */
export type OwnSource = (at: Place) => string | undefined;

/** A key of `sources` is the chip's name for a member, or the kind's name with its placeholders. */
function keysByName({ sources, parameters }: PeripheralSpec): Map<string, string> {
  const bindings = new Map(entriesOf(parameters));
  return new Map(entriesOf(sources).map(([key]) => [fill(key, bindings), key]));
}

/** The peripheral's label for one of its registers or constants. It does not cover a change in a more derived file. */
export function ownSourceOf({ files }: Context, member: string, instance?: PeripheralSpec): OwnSource {
  const sources = instance?.sources;
  if (!sources) return () => undefined;
  const key = keysByName(instance).get(member) ?? 'default';
  return (at) => (files.layerOf([sources, key]) >= files.layerOf(at) ? sources[key] : undefined);
}

export function checkSourceNames(context: Context, instance: PeripheralSpec, members: readonly string[]): void {
  const { sources = {} } = instance;
  for (const [name, key] of keysByName(instance)) {
    if (key === 'default' || members.includes(name) || context.isInherited([sources, key])) continue;
    const hint = context.editor.suggest(name, () => members);
    context.files.warning('unknown-name', [sources, key, 'key'], `there is no register or constant ${name}`, { hint });
  }
}

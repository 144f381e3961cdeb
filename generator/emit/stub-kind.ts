// One stub serves every variant of its kind that a module's chips use. This joins those variants: a member that some of
// them lack becomes optional, and a field gets the named values of all.
import { resolve } from 'node:path';
import { groupBy } from '../collections.js';
import { kindsByName } from '../kinds-by-name.js';
import type { Chip, Field, Kind, Register, Variant } from '../model.js';

interface Member {
  readonly key: string;
  readonly optional?: boolean;
}

function join<Item extends Member>(
  lists: readonly (readonly Item[])[],
  merge = (same: Item[]): Item => same[0],
): Item[] {
  return Array.from(groupBy(lists.flat(), ({ key }) => key).values(), (same) => ({
    ...merge(same),
    optional: same.length < lists.length || same.some(({ optional }) => optional),
  }));
}

function joinFields(same: Field[]): Field {
  const values = groupBy(
    same.flatMap((field) => field.values ?? []),
    ({ name }) => name,
  );
  const widest = same.reduce((best, field) => (field.width > best.width ? field : best));
  return values.size === 0 ? widest : { ...widest, values: Array.from(values.values(), ([first]) => first) };
}

const joinRegisters = (same: Register[]): Register => ({
  ...same[0],
  access: same.every(({ access }) => access === same[0].access) ? same[0].access : 'read-write',
  fields: join(
    same.map(({ fields }) => fields),
    joinFields,
  ),
});

function joinVariants(kinds: readonly Kind[]): Variant {
  const [first] = kinds;
  // A chip that replaces a whole kind, as each does with its ports, has nothing to add to the stub.
  const variants = kinds.filter(({ file }) => resolve(file) === resolve(first.file)).flatMap(({ inUse }) => inUse);
  if (variants.length === 0) return first;
  return {
    ...first,
    features: [...new Set(variants.flatMap(({ features }) => features))],
    registers: join(
      variants.map(({ registers }) => registers),
      joinRegisters,
    ),
    interrupts: join(variants.map(({ interrupts }) => interrupts)),
    signals: join(variants.map(({ signals }) => signals)),
    constants: join(variants.map(({ constants }) => constants)),
  };
}

/** The kinds of all these chips, each once, as its stub sees it. */
export const stubKindsOf = (chips: readonly Chip[]): Variant[] => Array.from(kindsByName(chips).values(), joinVariants);

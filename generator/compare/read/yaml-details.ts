// Reads a register's access, reset value, width and fields from a YAML map. Whatever is not understood is listed as not
// compared.
import type { Access } from '../../support/chip-description.js';
import type { BitRange } from '../../support/cpu-description.js';
import type { Entry, FieldEntry, Stated } from '../entry.js';
import { readNumeral } from './expression.js';
import {
  type Property,
  propertyOf,
  rangeBetween,
  rangeOfMask,
  readAccess,
  readBitRange,
  readReset,
  readWidth,
} from './properties.js';
import { isText, type Member, memberOf, type Text, type Tree } from './yaml-tree.js';

const readNumber = (text: string): number | undefined => readNumeral(text)?.value;

/** The members of one mapping. The reader takes out those that it understands, and the rest are left over. */
class Properties {
  private readonly left: Set<Member>;

  constructor(members: readonly Member[]) {
    this.left = new Set(members.filter(([key]) => propertyOf(key?.text ?? '') !== 'description'));
  }

  get leftOver(): Member[] {
    return [...this.left];
  }

  /** Takes out the first member whose key has one of these meanings and whose value `read` understands. */
  takeTree<Value>(
    meanings: readonly (Property | 'offset')[],
    read: (tree: Tree) => Value | undefined,
  ): Value | undefined {
    for (const member of this.left) {
      const [key, tree] = member;
      const meaning = key?.text.toLowerCase() === 'offset' ? 'offset' : propertyOf(key?.text ?? '');
      const value = meaning && meanings.includes(meaning) ? read(tree) : undefined;
      if (value === undefined) continue;
      this.left.delete(member);
      return value;
    }
    return undefined;
  }

  take<Value>(
    meanings: readonly (Property | 'offset')[],
    read: (text: string) => Value | undefined,
  ): Stated<Value> | undefined {
    return this.takeTree(meanings, (tree) => (isText(tree) ? stated(tree, read) : undefined));
  }
}

export function stated<Value>(
  { text, at }: Text,
  read: (text: string) => Value | undefined,
): Stated<Value> | undefined {
  const value = read(text);
  return value === undefined ? undefined : { value, at, inherited: false };
}

type Bits = BitRange & { readonly bitsAt: number };

/** Reads a range of bits from text such as `6:5`, or from a list of bit numbers such as `[6, 5]`. */
function bitsIn(tree: Tree): Bits | undefined {
  const texts = isText(tree)
    ? [tree]
    : tree.map(([key, item]) => (key === undefined && isText(item) ? item : undefined));
  const [first, last] = [texts.at(0), texts.at(-1)];
  if (!first || !last || texts.includes(undefined)) return undefined;
  const range = readBitRange(first === last ? first.text : `${first.text}:${last.text}`);
  return range && { ...range, bitsAt: first.at };
}

function takeBits(properties: Properties): Bits | undefined {
  const low = properties.take(['lsb', 'offset'], readNumber);
  // If the field has an offset, `bits` is the number of bits and not their position.
  const given = low ? { shift: low.value, width: 1, bitsAt: low.at } : properties.takeTree(['bits'], bitsIn);
  if (!given) {
    const mask = properties.take(['mask'], (text) => rangeOfMask(readNumber(text)));
    return mask && { ...mask.value, bitsAt: mask.at };
  }
  if (given.width > 1) return given;
  const high = properties.take(['msb'], readNumber);
  if (high) return { ...given, ...rangeBetween(given.shift, high.value) };
  return { ...given, width: properties.take(['width', 'bits'], readNumber)?.value ?? 1 };
}

/** Reads a field that is written as `WDTE: 7`, as `WDTE: { bits: 7 }`, or as a list item with a `name`. */
function fieldOf([key, tree]: Member, uncompared: string[]): FieldEntry | undefined {
  const short = bitsIn(tree);
  if (isText(tree) || short) return key && short && { name: key.text, at: key.at, ...short };
  const name = [memberOf(tree, ['name']), key].find(isText);
  if (!name) return tree.length === 1 ? fieldOf(tree[0], uncompared) : undefined;
  const properties = new Properties(tree);
  const bits = takeBits(properties);
  if (!bits) return undefined;
  const access = properties.take(['access'], readAccess);
  const reset = properties.take(['reset'], readNumber);
  for (const [other] of properties.leftOver) uncompared.push(`"${other?.text ?? '-'}" of fields`);
  return { name: name.text, at: name.at, ...bits, access, reset };
}

/** `members` are the register's members other than its address. `groupAccess` is the enclosing group's default. */
export function detailsOf(members: readonly Member[], groupAccess?: Stated<Access>): Pick<Entry, 'bytes' | 'details'> {
  const properties = new Properties(members);
  const uncompared: string[] = [];
  const reset = properties.take(['reset'], readReset);
  const listed = properties.takeTree(['fields', 'bits'], (tree) => (isText(tree) ? undefined : tree)) ?? [];
  const fields = listed.flatMap((member) => fieldOf(member, uncompared) ?? []);
  if (fields.length < listed.length) uncompared.push('fields whose bits are not understood');
  const details = {
    access: properties.take(['access'], readAccess) ?? groupAccess,
    reset: reset && { ...reset, value: reset.value.value },
    resetMask: properties.take(['resetMask'], readNumber)?.value ?? reset?.value.mask,
    fields,
    listsAllFields: fields.length > 0 && fields.length === listed.length,
    likelyFields: new Array<FieldEntry>(),
    uncompared,
  };
  const bytes = properties.take(['width', 'bits'], readWidth)?.value;
  for (const member of properties.leftOver) {
    const field = fieldOf(member, uncompared);
    if (field) details.likelyFields.push(field);
    else uncompared.push(`"${member[0]?.text ?? '-'}"`);
  }
  return { bytes, details };
}

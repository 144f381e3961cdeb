// Finds the registers in a YAML or JSON map, at any depth of groups. yaml-details.ts reads what else a register states.
import type { Access } from '../../support/chip-description.js';
import { Confidence, limitItems, type Entry, type Quantity, type Stated } from '../entry.js';
import { hasNonAddressKeyword } from '../keywords.js';
import { isName, readNumeral } from './expression.js';
import { propertyOf, readAccess } from './properties.js';
import { detailsOf, stated } from './yaml-details.js';
import { isText, type Member, memberOf, parseYaml, type Tree } from './yaml-tree.js';

const ADDRESS_KEYS = ['$', 'address', 'addr'];
const BASE_KEYS = ['base', 'baseaddress', 'base_address', ...ADDRESS_KEYS];

const quantityOf = (tree?: Tree): Quantity | undefined => (isText(tree) ? readNumeral(tree.text) : undefined);

/** The entries in one member. Under a key such as `interrupts` or `masks`, numbers no longer count as addresses. */
function* entriesIn(
  [key, tree]: Member,
  base: number,
  confidence: Confidence,
  access?: Stated<Access>,
): Iterable<Entry> {
  if (isText(tree)) {
    if (!key || (propertyOf(key.text) === 'description' && !quantityOf(tree))) return;
    const [name, number] = isName(key.text) ? [key, tree] : [tree, key];
    const quantity = quantityOf(number);
    // A setting, such as `version: 1`, is no register.
    const isSetting = !quantity || (quantity.confidence === Confidence.number && /^[a-z]/.test(name.text));
    const value = quantity && (quantity.value < base ? base : 0) + quantity.value;
    yield {
      name: name.text,
      at: name.at,
      valueAt: number.at,
      value,
      confidence: isSetting ? Confidence.number : confidence,
    };
    return;
  }
  const name = [memberOf(tree, ['name']), key].find(isText);
  const address = memberOf(tree, ADDRESS_KEYS);
  const number = address ?? memberOf(tree, ['offset']);
  const registers = memberOf(tree, ['registers']);
  if (name && isText(number) && !registers) {
    const quantity = quantityOf(number);
    const rest = tree.filter(([, member]) => member !== number);
    const value = quantity && (address ? 0 : base) + quantity.value;
    yield {
      name: name.text,
      at: name.at,
      valueAt: number.at,
      value,
      confidence,
      ...detailsOf(rest, access && { ...access, at: name.at }),
    };
    return;
  }
  const ownBase = memberOf(tree, BASE_KEYS);
  const innerConfidence = key && hasNonAddressKeyword(key.text) ? Confidence.number : confidence;
  const ownAccess = memberOf(tree, ['access']);
  const groupAccess = isText(ownAccess) ? stated(ownAccess, readAccess) : undefined;
  const innerAccess = groupAccess ? { ...groupAccess, inherited: true } : access;
  const innerBase = quantityOf(ownBase)?.value ?? base;
  for (const member of tree) {
    const isTaken = member[1] === ownBase || (groupAccess && member[1] === ownAccess);
    if (!isTaken) yield* entriesIn(member, innerBase, innerConfidence, innerAccess);
  }
}

export function readYamlMap(text: string, uncompared: Set<string>): Entry[] {
  const entries: Entry[] = [];
  for (const tree of parseYaml(text, uncompared)) {
    for (const entry of entriesIn([undefined, tree], 0, Confidence.address)) limitItems(entries.push(entry), entry.at);
  }
  return entries;
}

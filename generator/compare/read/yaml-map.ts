import type { Access } from '../../support/chip-description.js';
import { Form, limitItems, type Entry, type Quantity, type Stated } from '../entry.js';
import { hasNonAddressKeyword } from '../keywords.js';
import { isName, readNumeral } from './expression.js';
import { propertyOf, readAccess } from './properties.js';
import { detailsOf, stated } from './yaml-details.js';
import { isText, type Member, memberOf, parseYaml, type Tree } from './yaml-tree.js';

const ADDRESS_KEYS = ['$', 'address', 'addr'];
const BASE_KEYS = ['base', 'baseaddress', 'base_address', ...ADDRESS_KEYS];

const quantityOf = (tree?: Tree): Quantity | undefined => (isText(tree) ? readNumeral(tree.text) : undefined);

/** `form` drops under a key such as `interrupts` or `masks`. */
function* entriesIn([key, tree]: Member, base: number, form: Form, access?: Stated<Access>): Iterable<Entry> {
  if (isText(tree)) {
    if (!key || (propertyOf(key.text) === 'description' && !quantityOf(tree))) return;
    const [name, number] = isName(key.text) ? [key, tree] : [tree, key];
    const quantity = quantityOf(number);
    // Such as `version: 1`.
    const isSetting = !quantity || (quantity.form === Form.number && /^[a-z]/.test(name.text));
    const value = quantity && (quantity.value < base ? base : 0) + quantity.value;
    yield { name: name.text, at: name.at, valueAt: number.at, value, form: isSetting ? Form.number : form };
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
      form,
      ...detailsOf(rest, access && { ...access, at: name.at }),
    };
    return;
  }
  const ownBase = memberOf(tree, BASE_KEYS);
  const innerForm = key && hasNonAddressKeyword(key.text) ? Form.number : form;
  const ownAccess = memberOf(tree, ['access']);
  const groupAccess = isText(ownAccess) ? stated(ownAccess, readAccess) : undefined;
  const innerAccess = groupAccess ? { ...groupAccess, inherited: true } : access;
  const innerBase = quantityOf(ownBase)?.value ?? base;
  for (const member of tree) {
    const isTaken = member[1] === ownBase || (groupAccess && member[1] === ownAccess);
    if (!isTaken) yield* entriesIn(member, innerBase, innerForm, innerAccess);
  }
}

export function readYamlMap(text: string, uncompared: Set<string>): Entry[] {
  const entries: Entry[] = [];
  for (const tree of parseYaml(text, uncompared)) {
    for (const entry of entriesIn([undefined, tree], 0, Form.address)) limitItems(entries.push(entry), entry.at);
  }
  return entries;
}

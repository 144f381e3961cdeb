import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { parseTree } from 'jsonc-parser';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../generator/analyse.js';
import { validate } from '../../generator/index.js';
import { builtInChips } from '../../generator/load/built-in-files.js';
import { projectRoot } from '../cli/command.js';
import { batchSize } from '../seeded.js';
import { copySpec } from './specs.js';

const SEED = 829;
/** How many places each kind of fault is planted at. */
const EACH = batchSize(1, 24);

function membersIn(node, path = []) {
  if (node.type === 'array') return node.children.flatMap((item, index) => membersIn(item, [...path, index]));
  if (node.type !== 'object') return [];
  return node.children.flatMap(({ children: [key, value] }) => [
    { key, value, name: key.value, path, object: node },
    ...membersIn(value, [...path, key.value]),
  ]);
}

function members(copy) {
  const files = readdirSync(copy.path('spec'), { recursive: true }).filter((file) => /^(?!schema).*\.json$/.test(file));
  return files
    .sort()
    .flatMap((file) => membersIn(parseTree(copy.read(`spec/${file}`))).map((member) => ({ ...member, file })));
}

const filesByChip = builtInChips().map((name) => [name, analyse(name).files.map((file) => resolve(file))]);

/** Validates the copy's chips that use this file, until one fails. A fault in a feature may show on only one of them. */
function validateUsersOf(copy, file) {
  let result;
  for (const [name, files] of filesByChip) {
    if (!file.startsWith('cpu') && !files.includes(join(projectRoot, 'spec', file))) continue;
    result = validate({ spec: copy.path(`spec/chips/${name}.json`) });
    if (!result.ok) break;
  }
  return result;
}

const isText = ({ value }) => value.type === 'string';
const isChipSide = ({ file }) => !file.startsWith('cpu');
const among =
  (...names) =>
  (member) =>
    isChipSide(member) && isText(member) && names.includes(member.name) && !member.path.includes('source');
const setTo =
  (text) =>
  ({ value }) => [value, text];

/** Another member of that name in the same file, under a different owner in the same collection. */
const siblingOf = (member, all) =>
  all.find(
    (other) =>
      other.file === member.file &&
      other.name === member.name &&
      other.object !== member.object &&
      isText(other) &&
      !other.value.value.includes('{') &&
      String(other.path.slice(0, -1)) === String(member.path.slice(0, -1)),
  );
const withSibling = (applies) => (member, all) => applies(member) && siblingOf(member, all) !== undefined;
const copySibling = (member, all) => [member.value, JSON.stringify(siblingOf(member, all).value.value)];

/** Each fault: where it can be planted, the node that it replaces and with what, and the codes that may report it. */
const FAULTS = {
  'a misspelt key': [
    among('bits', 'address', 'offset', 'reset', 'vector', 'direction', 'kind', 'description'),
    ({ key }) => [key, `"${key.value}x"`],
    /unknown-key/,
  ],
  'a key given twice': [isText, ({ key }) => [key, `"${key.value}": null, "${key.value}"`], /duplicate-key/],
  'a lost quote': [isText, ({ value }) => [value, `${JSON.stringify(value.value).slice(1)}`], /json-syntax/],
  'a value of the wrong type': [isText, setTo('[[]]'), /wrong-type|invalid-value/],
  'a number that does not parse': [
    among('address', 'offset', 'reset', 'vector', 'base', 'start', 'size'),
    setTo('"0xG0"'),
    /invalid-value/,
  ],
  'a source that is no label': [
    (member) => isChipSide(member) && isText(member) && member.name === 'source',
    setTo('"hearsay"'),
    /invalid-value/,
  ],
  'an address outside the register area': [among('address', 'base'), setTo('"0x2000"'), /address-out-of-range/],
  "another register's address": [
    withSibling((member) => among('address')(member) && !/PA$|timer16/.test(member.file + member.path)),
    copySibling,
    /register-overlap|unsupported-change/,
  ],
  'a reset value of nine bits': [among('reset'), setTo('"0x100"'), /reset-too-wide/],
  'a bit beyond the register': [among('bits'), setTo('"8"'), /field-out-of-range/],
  'a reversed range of bits': [among('bits'), setTo('"1:2"'), /invalid-bits/],
  "another field's bits": [withSibling(among('bits')), copySibling, /field-overlap|unsupported-change/],
  'a code too wide for its field': [
    (member) => isChipSide(member) && member.name === 'code' && !member.path.includes('repeat'),
    setTo('256'),
    /value-too-wide/,
  ],
  'a dangling reference': [
    among('level', 'flag', 'data', 'openDrain', 'falling', 'runsInIdle'),
    setTo('"NOWHERE"'),
    /unknown-name/,
  ],
  "another interrupt's vector": [withSibling(among('vector')), copySibling, /vector-collision|cpu-vector/],
  'a misaligned vector': [among('vector'), setTo('"0xE1"'), /vector-out-of-range/],
  'an encoding that is no encoding': [({ name }) => name === 'encoding', setTo('"ZZ"'), /bad-encoding|missing-field/],
  "another form's opcode": [
    ({ name, file }) => name === 'encoding' && file.includes('instructions'),
    setTo('"00"'),
    /opcode-collision|missing-field|bad-/,
  ],
};

describe('one fault planted in the real spec', () => {
  it.each(Object.entries(FAULTS))('is reported at its line: %s', (_, [applies, plant, codes]) => {
    const copy = copySpec();
    const all = members(copy);
    const sites = all.filter(
      (member) => applies(member, all) && !(member.name === 'encoding' && member.value.value === '00'),
    );
    const [chosen] = fc.sample(fc.shuffledSubarray(sites, { minLength: Math.min(EACH, sites.length) }), {
      seed: SEED,
      numRuns: 1,
    });
    expect(sites.length).toBeGreaterThan(5);
    for (const site of chosen.slice(0, EACH)) {
      const file = `spec/${site.file}`;
      const original = copy.read(file);
      const [{ offset, length }, text] = plant(site, all);
      copy.write(file, original.slice(0, offset) + text + original.slice(offset + length));
      const line = original.slice(0, offset).split('\n').length;
      const { ok, diagnostics } = validateUsersOf(copy, site.file);
      copy.write(file, original);

      const places = diagnostics
        .filter(({ code }) => codes.test(code))
        .flatMap((problem) => [problem, ...(problem.related ?? [])]);
      const context = `${file}:${line} ${text}\n${diagnostics.map((problem) => `${problem.line} ${problem.code} ${problem.message}`).join('\n')}`;
      expect(ok, context).toBe(false);
      expect(
        places.some((place) => place.file === copy.path(file) && place.line === line),
        context,
      ).toBe(true);
    }
  });

  it('never crashes the validator, whatever value is put wherever', () => {
    const copy = copySpec();
    const values = [
      null,
      true,
      0,
      1,
      -1,
      1.5,
      255,
      2 ** 40,
      '',
      '0',
      '7:0',
      '0..3',
      '{n}',
      'none',
      'undefined',
      'P80',
      'constructor',
      [],
      [1],
      [null],
      {},
      { n: null },
      { n: {} },
    ];
    fc.assert(
      fc.property(
        fc.constantFrom(...members(copy)),
        fc.constantFrom(...values, undefined),
        ({ file, path, name }, value) => {
          const original = copy.read(`spec/${file}`);
          copy.edit(file, [...path, name], value);
          try {
            for (const { line, column } of validateUsersOf(copy, file).diagnostics)
              expect(Math.min(line, column)).toBeGreaterThan(0);
          } finally {
            copy.write(`spec/${file}`, original);
          }
        },
      ),
      { seed: SEED, numRuns: 6 * EACH },
    );
  });
});

import { Ajv } from 'ajv';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fitsSchema, readSchema } from '../../generator/load/fits-schema.js';
import { packagePath } from '../../generator/package-root.js';
import { batchSize, picker } from '../seeded.js';

const filesIn = (folder) =>
  readdirSync(packagePath('spec', folder), { recursive: true })
    .filter((name) => name.endsWith('.json'))
    .map((name) => `${folder}/${name}`);
const FILES = [
  ...filesIn('chips').map((file) => [file, 'chip']),
  ...filesIn('peripherals').map((file) => [file, 'peripheral']),
  ...filesIn('cpu/instructions').map((file) => [file, 'instructions']),
  ['cpu/core.json', 'cpu-core'],
  ['cpu/addressing.json', 'addressing'],
];

const VALUES = [
  null,
  true,
  -1,
  0,
  0.5,
  9,
  1e9,
  '',
  ' ',
  'x',
  'é'.repeat(70),
  '0x1',
  [],
  [1, 1],
  ['B', 'B'],
  {},
  { x: 1 },
];
const KEYS = ['x', '1', 'X Y', 'extends', 'repeat', 'source'];

const ajv = new Ajv({ strict: false });
for (const name of readdirSync(packagePath('spec', 'schema'))) ajv.addSchema(readSchema(name), name);

const read = (file) => JSON.parse(readFileSync(packagePath('spec', file), 'utf8'));

const membersOf = (node) =>
  typeof node === 'object' && node ? Object.keys(node).flatMap((key) => [[node, key], ...membersOf(node[key])]) : [];

/** Replaces, removes or renames one member. */
function damage(root, pick) {
  const members = membersOf(root);
  const [node, key] = members[pick(members.length)];
  const edit = Array.isArray(node) ? 0 : pick(4);
  if (edit === 3) node[KEYS[pick(KEYS.length)]] = node[key];
  if (edit < 2) node[key] = VALUES[pick(VALUES.length)];
  else Reflect.deleteProperty(node, key);
}

describe.each(FILES)('the fast schema check of %s', (file, kind) => {
  const schema = `${kind}.schema.json`;

  it('accepts the file, so that Ajv need not be loaded', () => {
    expect(fitsSchema(schema, read(file))).toBe(true);
  });

  it('agrees with Ajv on damaged copies', () => {
    const pick = picker(file.length);
    for (let round = 0; round < batchSize(100, 2000); round++) {
      const root = read(file);
      damage(root, pick);
      expect(fitsSchema(schema, root), `round ${round}`).toBe(ajv.validate(schema, root));
    }
  });
});

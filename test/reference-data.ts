import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';

// test/data holds a sample; TLCS900_REFERENCE names a folder with the full sets.
const root = process.env.TLCS900_REFERENCE ?? join(import.meta.dirname, 'data');

export const referencePath = (path) => resolve(root, path);

export const listReference = (folder) => readdirSync(referencePath(folder)).sort();

function readLines(path) {
  const bytes = readFileSync(referencePath(path));
  return (path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().split('\n').filter(Boolean);
}

/** Where Toshiba's text overrules a table: the cells that pick rows, and the cells that they get. */
const CORRECTIONS = {
  'chip/registers.tsv': [[{ name: 'ADMOD0' }, { rmw_prohibited: 'no', rmw_evidence: 'manual:p195' }]],
  'chip/fields.tsv': [
    // Manual p136 prohibits read-modify-write of SCnBUF, and not of SCnMOD1 beside it.
    [{ field: 'STSEN0' }, { access: 'RW' }],
    [{ field: 'STSEN1' }, { access: 'RW' }],
  ],
};

function corrected(row, corrections = []) {
  const matching = corrections.filter(([key]) => Object.entries(key).every(([name, cell]) => row[name] === cell));
  return Object.assign(row, ...matching.map(([, cells]) => cells));
}

/** The rows of a tab-separated table, by the names in its header line. */
export function readTable(path) {
  const rows = readLines(path).map((line) => line.split('\t'));
  const names = rows.shift();
  return rows
    .map((cells) => Object.fromEntries(names.map((name, index) => [name, cells[index]])))
    .map((row) => corrected(row, CORRECTIONS[path]));
}

/** The chips whose tables are in test/data/CHIP/. The full reference data does not have them. */
export const RELATIVES = ['tmp91fy42', 'tmp91c815'];

export const readChipTable = (chip, name) => readTable(join(import.meta.dirname, 'data', chip, `${name}.tsv`));

export const readJsonLines = (path) => readLines(path).map((line) => JSON.parse(line));

/** `'C8 1C FB'` as bytes. */
export const bytesOf = (text) => Uint8Array.from(text.trim().split(/\s+/), (byte) => parseInt(byte, 16));

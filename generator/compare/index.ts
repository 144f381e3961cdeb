// `validate --against`: compares the spec with a user's register map. A reader in read/ lists the file's names and
// numbers, name-patterns.ts matches them with the chip's registers, and registers.ts reports the differences.
import type { Analysis } from '../analyse.js';
import { MAX_FILE_BYTES } from '../load/json-loader.js';
import { readSpecFile } from '../load/spec-files.js';
import { decodeText } from '../../common/decode-text.js';
import { InputError } from '../../common/input-error.js';
import type { Problem } from '../../common/problem.js';
import { ChipIndex } from './chip-index.js';
import { type Entry, MapError } from './entry.js';
import { locateFindings } from './findings.js';
import { formatOf, READERS, type MapFormat } from './read/index.js';
import { compareUnmatched, compareShared } from './registers.js';
import { patternText, matchNames } from './name-patterns.js';
import { Relatives } from './relatives.js';
import { findUnmatched } from './unmatched.js';
import { describeSystemError } from '../../common/node/system-error.js';

/** How the file given as `against` was understood. */
export interface MapReading {
  /** The format that was detected. */
  readonly format: MapFormat;
  /** The prefixes and suffixes around the registers' names, the commonest first: `SFR_*`, `*_ADDR`, or `*` for none. */
  readonly spellings: readonly string[];
  /** What the file states that was not compared with the spec: `"enum" of fields`, `12 other names`. */
  readonly notCompared?: readonly string[];
  /** The name of a built-in chip that has clearly more of the file's registers than the spec has. */
  readonly betterFit?: string;
}

export interface Comparison {
  readonly problems: readonly Problem[];
  readonly matched: readonly string[];
  /** Missing if nothing could be compared. */
  readonly readAs?: MapReading;
}

function readBytes(file: string): Uint8Array {
  try {
    return readSpecFile(file);
  } catch (error) {
    throw new InputError(`${file}: cannot read: ${describeSystemError(error as Error)}`);
  }
}

const MAX_LISTED = 12;
const MAX_EXAMPLES = 3;

/** Lists what was not compared. Text from the file goes to a terminal, so it is cut short and made printable. */
function listUncompared(facts: ReadonlySet<string>, others: readonly Entry[]): string[] {
  const shown = (text: string): string => text.replace(/^(.{60}).+/s, '$1...').replace(/\p{Cc}/gu, '?');
  const list = [...facts].slice(0, MAX_LISTED).map(shown);
  if (facts.size > MAX_LISTED) list.push(`${facts.size - MAX_LISTED} more of that kind`);
  const examples = others.slice(0, MAX_EXAMPLES).map(({ name }) => shown(name));
  if (others.length > MAX_EXAMPLES) examples.push('...');
  if (others.length > 0)
    list.push(`${others.length} other name${others.length === 1 ? '' : 's'} (${examples.join(', ')})`);
  return list;
}

function compareText(file: string, text: string, spec: Analysis): Comparison {
  if (!spec.chip) return { problems: [], matched: [] };
  const format = formatOf(file, text);
  const uncompared = new Set<string>();
  const entries = READERS[format].read(text, uncompared);
  const index = new ChipIndex(spec.chip);
  const { patterns, matches } = matchNames(index, entries);
  const known = matches.filter(({ entry }) => entry.value !== undefined);
  if (known.length === 0) {
    const [unknown] = matches;
    const message = `found no registers of the ${spec.chip.name} in this file, read as ${READERS[format].title}`;
    const hint = unknown
      ? `the address of ${unknown.entry.name} is no constant expression, of names that this file defines`
      : 'docs/register-maps.md lists the spellings that are understood';
    throw new MapError('no-registers-found', unknown?.entry.at ?? 0, message, hint);
  }
  const chips = { index, relatives: new Relatives(index) };
  const { findings, matched } = compareShared(chips, matches, uncompared);
  const unmatched = findUnmatched(index, entries, patterns, matches);
  const rest = compareUnmatched(chips, matches, unmatched);
  const stated = known.map(({ entry, target }) => ({ name: target.name, address: entry.value ?? NaN }));
  const betterFit = chips.relatives.betterFit([...stated, ...unmatched]);
  const used = new Set([...matches, ...unmatched].map(({ entry }) => entry));
  const notCompared = listUncompared(
    uncompared,
    entries.filter((entry) => !used.has(entry)),
  );
  return {
    problems: locateFindings([...findings, ...rest], file, text, spec),
    matched,
    readAs: {
      format,
      spellings: patterns.map(patternText),
      ...(notCompared.length > 0 && { notCompared }),
      ...(betterFit && { betterFit }),
    },
  };
}

/** Compares a spec with a user's header, include file, YAML map or SVD. Only a file that cannot be read throws. */
export function compareMap(file: string, spec: Analysis): Comparison {
  const bytes = readBytes(file);
  const tooLarge = bytes.length > MAX_FILE_BYTES;
  const text = tooLarge ? '' : decodeText(bytes);
  try {
    if (tooLarge) throw new MapError('file-too-large', 0, `a map may hold ${MAX_FILE_BYTES >> 20} MB at most`);
    return compareText(file, text, spec);
  } catch (error) {
    if (!(error instanceof MapError)) throw error;
    const { code, at, message, hint } = error;
    return {
      problems: locateFindings([{ code, severity: 'error', at, message, hint }], file, text, spec),
      matched: [],
    };
  }
}

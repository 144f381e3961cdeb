// Reads registers from the tables of a Markdown file.
import { Confidence, limitItems, type Entry, type Stated } from '../entry.js';
import { readNumeral } from './expression.js';
import { propertyOf, readAccess, readReset, readWidth } from './properties.js';

const MAX_COLUMNS = 256;

interface TableCell {
  /** The cell's text, without backticks and bold marks. */
  readonly text: string;
  /** The cell's first word, without the markup of a link. */
  readonly word: string;
  readonly at: number;
}

function cellsOf(line: string, start: number): TableCell[] {
  let end = start + line.indexOf('|');
  return line
    .split('|', MAX_COLUMNS + 1)
    .slice(1)
    .map((cell) => {
      const word = /\$?\w[\w\\]*/.exec(cell);
      const at = end + 1 + (word?.index ?? 0);
      end += cell.length + 1;
      return { text: cell.replace(/`|\*\*/g, '').trim(), word: word?.[0].replaceAll('\\', '') ?? '', at };
    });
}

/** Skips a reset value such as `80`, which in a table could be hex or decimal. */
const readTabledReset: typeof readReset = (text) =>
  /^\d{2,3}$/.test(text) && Number(text) > 9 ? undefined : readReset(text);

/** Reads access, reset value and width from a row's cells other than the name and the address. */
function detailsOf(cells: readonly (readonly [title: string, cell: TableCell])[]): Pick<Entry, 'bytes' | 'details'> {
  const left = new Set(cells.filter(([title, { text }]) => text !== '' && propertyOf(title) !== 'description'));
  function take<Value>(property: string, read: (text: string) => Value | undefined): Stated<Value> | undefined {
    const found = [...left].find(([title]) => propertyOf(title) === property);
    const value = found && read(found[1].text);
    if (!found || value === undefined) return undefined;
    left.delete(found);
    return { value, at: found[1].at, inherited: false };
  }
  const [access, reset, width] = [take('access', readAccess), take('reset', readTabledReset), take('width', readWidth)];
  return {
    bytes: width?.value,
    details: {
      access,
      reset: reset && { ...reset, value: reset.value.value },
      resetMask: reset?.value.mask,
      fields: [],
      uncompared: Array.from(left, ([title]) => `${propertyOf(title) ? 'some of ' : ''}the column "${title}"`),
    },
  };
}

/** Reads the rows of every table that has a column of addresses and a column of register names. */
export function readMarkdownTables(text: string, uncompared: Set<string>): Entry[] {
  const entries: Entry[] = [];
  let table: { titles: TableCell[]; name: number; address: number } | undefined;
  let lastEnd = 0;
  for (const { 0: line, index } of text.replace(/\\[\\|]/g, '  ').matchAll(/^[ \t]*\|.*/gm)) {
    if (index > lastEnd + 1) table = undefined;
    lastEnd = index + line.length;
    if (table && Math.min(table.name, table.address) < 0) {
      uncompared.add('tables without an address and a register');
      continue;
    }
    const cells = cellsOf(line, index);
    const columnOf = (title: RegExp): number => cells.findIndex(({ word }) => title.test(word));
    if (!table) {
      table = { titles: cells, name: columnOf(/^(register|name|symbol)$/i), address: columnOf(/^addr(ess)?$/i) };
      continue;
    }
    const { titles } = table;
    const [name, address] = [cells.at(table.name), cells.at(table.address)];
    if (!name?.word || !address) continue;
    const others = cells.flatMap((cell, column) =>
      cell === name || cell === address ? [] : [[titles.at(column)?.text ?? '', cell] as const],
    );
    const value = readNumeral(address.word)?.value;
    limitItems(
      entries.push({ name: name.word, at: name.at, value, confidence: Confidence.address, ...detailsOf(others) }),
      index,
    );
  }
  return entries;
}

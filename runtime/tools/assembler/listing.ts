// Formats the assembler's listing: each source line with its address, bytes and states, and then the symbols.
import type { States } from '../../../generated/support/instruction.js';
import { hex } from '../../../common/hex.js';
import type { SymbolInfo } from '../../memory/image.js';
import { hexBytes, hexDigits } from '../../../common/hex-text.js';
import type { Row } from './output.js';

const BYTES_PER_ROW = 7;
const MAX_ROWS_PER_LINE = 16;

function statesText({ base, notTaken, perItem, shiftsPerState }: States): string {
  if (notTaken !== undefined) return `${base}/${notTaken}`;
  if (perItem !== undefined) return `${perItem}n+${base}`;
  return shiftsPerState === undefined ? String(base) : `${base}+n/${shiftsPerState}`;
}

const columns = (line: string, address: string, bytes: string, states: string, text: string): string =>
  `${line.padStart(7)} ${address.padEnd(6)}  ${bytes.padEnd(BYTES_PER_ROW * 3 - 1)} ${states.padStart(6)}  ${text}`.trimEnd();

function* rowLines({ line, address, bytes = [], states, value }: Row): Generator<string> {
  const slice = (start: number): string =>
    hexBytes(Array.from({ length: Math.min(BYTES_PER_ROW, bytes.length - start) }, (_, at) => bytes[start + at]));
  const addressAt = (offset: number): string => (address === undefined ? '' : hexDigits(address + offset, 6));
  const number = `${line.line}${line.calledFrom ? '+' : ' '}`;
  yield columns(
    number,
    addressAt(0),
    value === undefined ? slice(0) : `= ${hex(value)}`,
    states ? statesText(states) : '',
    line.text,
  );
  for (let start = BYTES_PER_ROW; start < bytes.length; start += BYTES_PER_ROW) {
    if (start === BYTES_PER_ROW * MAX_ROWS_PER_LINE)
      return yield columns('', addressAt(start), `(${bytes.length - start} more)`, '', '');
    yield columns('', addressAt(start), slice(start), '', '');
  }
}

export function formatListing(rows: readonly Row[], symbols: ReadonlyMap<string, SymbolInfo>): string {
  const lines = [columns('line ', 'addr', 'bytes', 'states', 'source')];
  let file;
  for (const row of rows) {
    if (!row.line.calledFrom && row.line.file !== file) lines.push(`; ${(file = row.line.file)}`);
    lines.push(...rowLines(row));
  }
  if (symbols.size > 0) lines.push('', '; symbols');
  for (const [name, { value, kind }] of [...symbols].sort(([a], [b]) => (a.toUpperCase() < b.toUpperCase() ? -1 : 1))) {
    lines.push(`${hex(value, 6).padStart(14)}  ${kind.padEnd(8)}  ${name}`);
  }
  return `${lines.join('\n')}\n`;
}

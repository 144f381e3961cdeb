// The output of one pass: the location counter, and the bytes that each line produced.
import type { States } from '../../../generated/support/instruction.js';
import { hex } from '../../../common/hex.js';
import type { Segment } from '../../memory/image.js';
import { FatalLineError, LineError } from './line-error.js';
import { locate, type Problems } from './problems.js';
import type { Line } from './source.js';

/** The result of assembling one line. */
export interface Row {
  readonly line: Line;
  /** The address at which the line's bytes are stored, or the address that its label or ORG gives. */
  address?: number;
  bytes?: ArrayLike<number>;
  states?: States;
  /** The address at which the bytes run. It differs from `address` after PHASE. */
  runsAt?: number;
  /** The value that the line assigned to a symbol. */
  value?: number;
}

type StoredRow = Row & { address: number; bytes: ArrayLike<number> };

export class Output {
  readonly rows: Row[] = [];
  /** The row of the current line. */
  row: Omit<Row, 'line'> = {};
  /** Where the next byte is stored. */
  address = 0;
  /** The offset that PHASE adds to `address` for labels and `$`. */
  phase = 0;
  /** The name of a section that has no address, and so cannot hold anything. */
  unplacedSection?: string;
  private hasOrigin = false;
  private section = '';
  private readonly sectionEnds = new Map<string, number>();
  private stored = 0;
  private pastEnd = false;

  constructor(readonly space: number) {}

  get here(): number {
    return this.address + this.phase;
  }

  /** Roughly what the pass has cost, counted in ordinary lines. */
  get work(): number {
    return this.rows.reduce((sum, { line }) => sum + 1 + (line.text.length >> 5), this.stored >> 10);
  }

  begin(line: Line): void {
    const row: Row = { line };
    this.rows.push(row);
    this.row = row;
  }

  /** Returns the address at which the section continues, if it has one. */
  enterSection(name: string, inRom: boolean): number | undefined {
    if (this.hasOrigin && !this.unplacedSection) this.sectionEnds.set(this.section, this.address);
    // Code and constant sections share the ROM, so they share one location counter.
    this.section = inRom ? '' : name;
    return this.sectionEnds.get(this.section);
  }

  moveTo(address: number): void {
    this.row.address = this.address = address;
    this.unplacedSection = undefined;
    this.hasOrigin = true;
    this.pastEnd = false;
  }

  reserve(count: number, column: number): void {
    this.row.address ??= this.address;
    const { unplacedSection, space } = this;
    if (unplacedSection) {
      this.unplacedSection = undefined;
      const message = `the section ${unplacedSection} has no address, and linking is not supported`;
      throw new LineError('unsupported', column, message, 'give it abs=ADDRESS, or put an ORG after it');
    }
    if (count > space) throw new LineError('too-large', column, `${count} bytes are more than the address space holds`);
    this.address += count;
    if (this.address > space && !this.pastEnd) {
      this.pastEnd = true;
      throw new LineError('too-large', column, `this runs past the last address, ${hex(space - 1)}`);
    }
  }

  store(bytes: ArrayLike<number>, column: number): void {
    const { address, here } = this;
    this.reserve(bytes.length, column);
    if (this.pastEnd) return;
    this.row.address = address;
    this.row.bytes = bytes;
    this.row.runsAt = here;
  }

  /** Call this before building many bytes, so that a source cannot fill the address space over and over. */
  checkSize(count: number, column: number): void {
    if (count > this.space)
      throw new LineError('too-large', column, `${count} bytes are more than the address space holds`);
    this.stored += count;
    if (this.stored > 2 * this.space)
      throw new FatalLineError('too-large', column, 'the program has more bytes than the address space holds');
  }

  /** Joins the rows into segments, and reports addresses that are filled twice. */
  segments(problems: Problems): Segment[] {
    const stored = this.rows.filter((row): row is StoredRow => Boolean(row.bytes?.length));
    const runs: StoredRow[][] = [];
    let [end, wasOverlap] = [-1, false];
    let furthest = stored[0];
    let order: Map<Row, number> | undefined;
    for (const row of stored.toSorted((a, b) => a.address - b.address)) {
      if (row.address > end) runs.push([]);
      runs[runs.length - 1].push(row);
      if (row.address < end && !wasOverlap && !problems.truncated) {
        order ??= new Map(stored.map((each, index) => [each, index]));
        const [first, second] =
          Number(order.get(furthest)) < Number(order.get(row)) ? [furthest, row] : [row, furthest];
        const error = new LineError(
          'overlap',
          second.line.text.search(/\S/) + 1,
          `${hex(row.address, 6)} is filled twice`,
          'check the ORG lines, and that the code before has not outgrown its place',
        );
        problems.add({
          severity: 'error',
          line: second.line,
          error,
          related: [{ ...locate(first.line, 1), message: 'it is first filled here' }],
        });
      }
      // Report only the first overlap in each segment.
      if (row.address > end) wasOverlap = false;
      else wasOverlap ||= row.address < end;
      if (row.address + row.bytes.length > end) [end, furthest] = [row.address + row.bytes.length, row];
    }
    return problems.hasErrors ? [] : runs.map(join);
  }
}

function join(rows: readonly StoredRow[]): Segment {
  const [{ address }, last] = [rows[0], rows[rows.length - 1]];
  const bytes = new Uint8Array(last.address + last.bytes.length - address);
  for (const row of rows) bytes.set(row.bytes, row.address - address);
  return { address, bytes };
}

// Checks that the instruction encodings are unambiguous: no bytes decode as two forms, and every form can be reached.
import type { Reporter } from '../../common/reporter.js';
import type { CpuDescription } from '../support/cpu-description.js';
import {
  bytesOfPiece,
  fieldsOf,
  type Form,
  type Mode,
  type OperandForm,
  type Piece,
  servesForm,
} from '../support/encoding.js';
import { FieldCodes } from '../support/field-codes.js';
import { hex } from '../../common/hex.js';
import type { FormRow, ModeRow } from './cpu-files.js';

/** For each byte, the values that it may have, as a set of 256 bits. */
type Pattern = readonly bigint[];

interface Encoded {
  readonly row: FormRow | ModeRow;
  readonly pattern: Pattern;
}

const ANY_BYTE = (1n << 256n) - 1n;

function patternOf(
  encoding: readonly Piece[],
  operands: readonly OperandForm[],
  size: number,
  codes: FieldCodes,
): Pattern {
  return encoding.flatMap((piece) => {
    if (piece.bytes !== undefined) return Array<bigint>(bytesOfPiece(piece, size)).fill(ANY_BYTE);
    const { mask = 0, value = 0, fields: masks = {} } = piece;
    const fields = operands.flatMap(fieldsOf).filter(({ name }) => name in masks);
    let values = 0n;
    for (let byte = value; byte <= (value | (~mask & 0xff)); byte++) {
      if ((byte & mask) !== value) continue;
      if (fields.every((field) => codes.accepts(field, byte & masks[field.name], size))) values |= 1n << BigInt(byte);
    }
    return [values];
  });
}

/** Whether some sequence of bytes starts with both patterns. */
const collide = (a: Pattern, b: Pattern): boolean => a.every((values, index) => index >= b.length || values & b[index]);

/** The lowest bytes that match both patterns, in hex. */
const example = (a: Pattern, b: Pattern): string =>
  a
    .slice(0, b.length)
    .map((values, index) => values & b[index])
    .map((shared) => hex((shared & -shared).toString(2).length - 1).slice(2))
    .join(' ');

export function checkCollisions(
  cpu: CpuDescription,
  rows: ReadonlyMap<Form | Mode, FormRow | ModeRow>,
  reporter: Reporter,
): void {
  const codes = new FieldCodes(cpu);
  const modes: (Encoded & { mode: Mode })[] = [];
  const forms: (Encoded & { form: Form; size: number })[] = [];
  for (const [entry, row] of rows) {
    if ('operand' in entry) {
      modes.push({ row, mode: entry, pattern: patternOf(entry.encoding, [entry.operand], entry.size, codes) });
    } else {
      for (const size of entry.sizes) {
        forms.push({ row, form: entry, size, pattern: patternOf(entry.encoding, entry.operands, size, codes) });
      }
    }
  }

  const unreachable = [...modes, ...forms].filter(({ pattern }) => pattern.includes(0n));
  for (const row of new Set(unreachable.map((entry) => entry.row))) {
    reporter.error('unreachable-form', [row, 'encoding'], `no bytes decode as ${row.syntax} in one of its sizes`, {
      hint: 'one of its fields has no valid value there',
    });
  }

  const reported = new Map<object, Set<object>>();
  const compare = (later: Encoded, earlier: Encoded, after = ''): void => {
    if (!collide(later.pattern, earlier.pattern) || reported.get(later.row)?.has(earlier.row)) return;
    reported.set(later.row, (reported.get(later.row) ?? new Set()).add(earlier.row));
    const bytes = after + example(later.pattern, earlier.pattern);
    const same = later.row === earlier.row;
    const subject = same ? `two sizes of ${later.row.syntax}` : `${later.row.syntax} and ${earlier.row.syntax}`;
    reporter.error('opcode-collision', [later.row, 'encoding'], `${subject} both match ${bytes}`, {
      related: same ? [] : [{ at: [earlier.row, 'encoding'], message: `${earlier.row.syntax} is defined here` }],
      hint: same ? 'give each size its own row, or add +z' : 'give one of them a free code',
    });
  };

  modes.forEach((later, index) => modes.slice(0, index).forEach((earlier) => compare(later, earlier)));
  forms.forEach((later, index) => {
    const { prefix } = later.form;
    const serving = cpu.modes.find((mode) => servesForm(mode, later.form, later.size));
    for (const earlier of forms.slice(0, index)) {
      if (earlier.form.prefix !== prefix) continue;
      if (!prefix) compare(later, earlier);
      else if (serving && servesForm(serving, earlier.form, earlier.size)) compare(later, earlier, `{${prefix}} `);
    }
    if (prefix) return;
    // A form without a prefix may start with a prefix's bytes, as LDI does. Its next bytes must then be no opcode of
    // that prefix.
    for (const { mode, pattern, row } of modes.filter(({ pattern }) => collide(later.pattern, pattern))) {
      if (later.pattern.length <= pattern.length) compare(later, { row, pattern });
      else {
        for (const other of forms.filter(({ form, size }) => servesForm(mode, form, size))) {
          compare(later, { row: other.row, pattern: [...pattern, ...other.pattern] });
        }
      }
    }
  });
}

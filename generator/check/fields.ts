// Checks inside one register: its access, its reset value, and the positions, side effects and codes of its fields.
import type { Field, Register } from '../model.js';
import type { Place } from '../../common/reporter.js';
import type { Context, NamedPlace } from '../resolve/context.js';
import { REGISTER_BITS, REGISTER_MASK } from '../resolve/registers.js';
import { extract, maskOf } from '../support/fields.js';
import { hex } from '../../common/hex.js';
import { duplicatesBy } from './conflicts.js';

const bitsPlace = ({ name, spec }: Field): NamedPlace => ({ name, at: [spec, 'bits'] });

/** Whether one is read-only and the other write-only. Two such registers or fields may share a position. */
export const areReadWritePair = (a: Pick<Register, 'access'>, b: Pick<Register, 'access'>): boolean =>
  [a.access, b.access].sort().join() === 'read-only,write-only';

const mayShareBits = (a: Field, b: Field): boolean => areReadWritePair(a, b) || !a.spec.alternate !== !b.spec.alternate;

function checkPositions(context: Context, register: Register): void {
  const holders: Field[][] = Array.from({ length: REGISTER_BITS }, () => []);
  for (const field of register.fields) {
    const { name, shift, width, spec } = field;
    if (shift + width > REGISTER_BITS) {
      const message = `${name} reaches bit ${shift + width - 1}, but ${register.name} has bits 7 to 0`;
      context.files.error('field-out-of-range', [spec, 'bits'], message);
    }
    for (let bit = shift; bit < Math.min(shift + width, REGISTER_BITS); bit++) {
      const other = holders[bit].find((holder) => !mayShareBits(holder, field));
      holders[bit].push(field);
      if (!other) continue;
      const message = `${field.name} and ${other.name} both have bit ${bit} of ${register.name}`;
      const hint = 'move one of them; only a read-only and a write-only field may share a bit';
      context.reportConflict('error', 'field-overlap', bitsPlace(other), bitsPlace(field), message, hint);
    }
  }
}

function checkEffects(context: Context, register: Register, field: Field): void {
  const { files } = context;
  const { name, access, spec } = field;
  const at = (key: string): Place => context.latest([spec, key], [spec, 'access'], [register.spec, 'access']);
  if (register.access !== 'read-write' && register.access !== 'none' && access !== register.access) {
    files.warning('access-mismatch', at('access'), `${name} is ${access}, but ${register.name} is ${register.access}`);
  }
  const conflicts: [key: keyof Field, conflicting: boolean, reason: string][] = [
    ['clearedOnRead', access === 'write-only', 'cannot be read'],
    ['clearedOnRead', field.readsAs !== undefined, 'always reads the same'],
    ['mustWrite', access === 'read-only', 'cannot be written'],
    ['selfClearing', access === 'read-only', 'cannot be written'],
    ['selfClearing', field.mustWrite !== undefined, 'has a fixed value'],
  ];
  for (const [key, conflicting, reason] of conflicts) {
    if (conflicting && field[key] !== undefined)
      files.error('conflicting-effects', at(key), `${name} has "${key}", but ${reason}`);
  }
  if (field.selfClearing && (field.width > 1 || extract(register.reset, field) !== 0)) {
    const place = context.latest([spec, 'selfClearing'], [spec, 'bits'], [register.spec, 'reset']);
    files.error('invalid-strobe', place, `${name} clears itself, so it must be one bit that resets to 0`);
  }
}

function checkCodes(context: Context, field: Field): void {
  const { name, width, values = [], reserved = [], mustWrite, readsAs, addressLines, spec } = field;
  const codes: [code: number | undefined, at: Place][] = [
    ...values.map(({ code, at }): [number, Place] => [code, at]),
    ...reserved.map((code): [number, Place] => [code, [spec, 'reserved']]),
    [mustWrite, [spec, 'mustWrite']],
    [readsAs, [spec, 'readsAs']],
  ];
  for (const [code, at] of codes) {
    if (code === undefined || !(code >= 2 ** width)) continue;
    const message = `${code} does not fit in ${name}, which holds 0 to ${2 ** width - 1}`;
    context.reportConflict('error', 'value-too-wide', bitsPlace(field), { name: `the code ${code}`, at }, message);
  }
  for (const [first, second] of duplicatesBy(values, ({ code }) => code)) {
    context.reportConflict(
      'error',
      'duplicate-value',
      first,
      second,
      `${second.name} and ${first.name} are both code ${first.code} of ${name}`,
    );
  }
  if (addressLines && width > 1 && addressLines.width !== width) {
    const message = `${name} has ${width} bits for ${addressLines.width} address lines`;
    context.files.error('conflicting-keys', context.latest([spec, 'addressLines'], [spec, 'bits']), message);
  }
  if (width === 2 && field.access !== 'read-only' && !('values' in spec) && mustWrite === undefined) {
    context.files.info('unnamed-values', [spec], `${name} has only four codes, but no names for them`);
  }
}

function checkReset(context: Context, { name, spec, fields, reset, undefinedMask }: Register): void {
  const { files } = context;
  const at: Place = [spec, 'reset'];
  const stated = Number(spec.reset);
  const stray = stated & undefinedMask;
  if (!('reset' in spec)) {
    files.warning('no-reset', [spec], `${name} has no reset value`, { hint: 'give one, or "reset": "undefined"' });
  } else if (stated > REGISTER_MASK)
    files.error('reset-too-wide', at, `${hex(stated)} does not fit in the 8 bits of ${name}`);
  else if (stray !== 0 && fields.length > 0 && fields.every(({ shift }) => shift >= 0)) {
    const place = context.latest(at, ...fields.map((field): Place => [field.spec, 'bits']));
    files.warning(
      'reset-outside-fields',
      place,
      `the reset value of ${name} sets bits ${hex(stray)}, which no field keeps`,
      {
        hint: `they will be 0, as with "reset": "${hex(reset)}"`,
      },
    );
  }
  for (const field of fields.filter((field) => stated >= 0 && field.shift >= 0 && !(maskOf(field) & undefinedMask))) {
    const code = extract(reset, field);
    if (field.reserved?.includes(code) || Math.abs(code - (field.mustWrite ?? code)) > 0) {
      const message = `${name}.${field.name} resets to ${code}, which software may not write back`;
      context.reportConflict(
        'warning',
        'reset-not-allowed',
        bitsPlace(field),
        { name: 'the reset value', at },
        message,
      );
    }
  }
}

function checkAccess(context: Context, register: Register): void {
  const { name, access, fields, separateWrite, readHasEffect, spec } = register;
  const { files } = context;
  if (access === 'none' && fields.length > 0) {
    files.error(
      'conflicting-effects',
      [spec, 'access'],
      `${name} has fields, but software can neither read nor write it`,
    );
  }
  if (access !== 'none' && fields.length === 0 && !('fields' in spec && !spec.fields)) {
    files.warning('no-fields', [spec], `${name} has no fields, so it stores nothing`, {
      hint: `a plain byte is "fields": { "${name}": { "bits": "7:0" } }`,
    });
  }
  if (separateWrite && access !== 'read-write') {
    const at = context.latest([spec, 'separateWrite'], [spec, 'access']);
    files.error('conflicting-effects', at, `${name} has "separateWrite", but is ${access}`);
  }
  if (readHasEffect && (access === 'write-only' || access === 'none')) {
    const at = context.latest([spec, 'readHasEffect'], [spec, 'access']);
    files.error('conflicting-effects', at, `${name} has "readHasEffect", but cannot be read`);
  }
  const lost = fields.find((field) => field.access === 'write-only' && field.readsAs === undefined);
  const isUnmarked = access === 'read-write' ? !('readModifyWrite' in spec) : spec.readModifyWrite === 'allowed';
  if (lost && isUnmarked) {
    const at = context.latest([spec, 'readModifyWrite'], [lost.spec, 'access']);
    files.warning(
      'unmarked-write-only-bits',
      at,
      `a read-modify-write of ${name} would lose the write-only ${lost.name}`,
      {
        hint: `give ${name} "readModifyWrite": "prohibited"`,
      },
    );
  }
}

export function checkRegister(context: Context, register: Register): void {
  checkAccess(context, register);
  checkPositions(context, register);
  checkReset(context, register);
  for (const field of register.fields) {
    checkEffects(context, register, field);
    checkCodes(context, field);
  }
}

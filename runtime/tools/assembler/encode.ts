// Chooses the best encoding of an instruction for its operands' values, and fills in the bytes. If no encoding fits, it
// explains why.
import type { CpuDescription } from '../../../generated/support/cpu-description.js';
import { decoderFor } from '../../../generated/support/decoder.js';
import { type Form, mnemonicOf, type Range } from '../../../generated/support/encoding.js';
import type { States } from '../../../generated/support/instruction.js';
import { hex } from '../../../common/hex.js';
import type { Fixup } from './binding.js';
import { LineError } from './line-error.js';
import { type Candidate, defaultValue, type InstructionSet } from './instruction-set.js';
import type { ParsedOperand } from './operand.js';
import { FARTHER_OPERATIONS } from './syntax.js';
import type { Token } from './tokens.js';

/** An instruction with its possible encodings. It is parsed once and reused in every pass. */
export interface ParsedInstruction {
  readonly operands: readonly ParsedOperand[];
  readonly candidates: readonly Candidate[];
}

export interface Encoded {
  readonly bytes: readonly number[];
  readonly states: States;
  /** Set if the values fit no encoding. The bytes are then only a placeholder. */
  readonly error?: LineError;
  /** Set if the manual does not define the result for one of the values. */
  readonly warning?: LineError;
}

function describeForms(forms: readonly Form[]): string {
  const texts = forms.map((form) => {
    const mnemonic =
      form.sizes.length > 1 && form.wordMnemonic ? `${form.operation}[W]` : mnemonicOf(form, form.sizes[0]);
    return `${mnemonic} ${form.operands.map(({ notation }) => notation).join(',')}`.trim();
  });
  return `there are ${[...new Set(texts)].join('  ')}`;
}

function noForm(set: InstructionSet, name: string, mnemonic: Token, operands: readonly ParsedOperand[]): LineError {
  const forms = set.mnemonics.get(name)?.forms ?? [];
  const column = operands.at(0)?.column ?? mnemonic.column;
  const stepping = operands.find((operand) => 'step' in operand && !set.cpu.steps.includes(operand.step ?? 1));
  if (stepping) return new LineError('bad-operand', stepping.column, `a step is one of ${set.cpu.steps.join(', ')}`);
  const sizes = operands.flatMap((operand) =>
    operand.kind === 'register' ? `${operand.register.name} has ${operand.register.size * 8} bits` : [],
  );
  const forced = operands.find(({ width }) => width);
  const what =
    operands.length === 0
      ? 'needs operands'
      : `has no form for these operands${forced ? ` with :${forced.width}` : ''}`;
  return new LineError(
    'no-such-form',
    column,
    `${name} ${what}${sizes.length > 0 ? ` (${sizes.join(', ')})` : ''}`,
    describeForms(forms),
  );
}

export function parseInstruction(
  set: InstructionSet,
  mnemonic: Token,
  operands: readonly ParsedOperand[],
): ParsedInstruction {
  const name = mnemonic.text.toUpperCase();
  const candidates = set.candidates(name, operands);
  if (candidates.length === 0) throw noForm(set, name, mnemonic, operands);
  return { operands, candidates };
}

function rangeOf({ field, bits, role }: Fixup): Range {
  const half = 2 ** (bits - 1);
  if (role === 'displacement' || role === 'relative') return [-half, half - 1];
  if (field.bias) return [field.bias, field.bias + 2 * half - 1];
  return field.range ?? [role === 'immediate' && bits >= 8 ? -half : 0, 2 * half - 1];
}

function distanceTo(
  target: number,
  { origin = 0 }: Fixup,
  address: number,
  length: number,
  cpu: CpuDescription,
): number {
  const space = 2 ** cpu.addressBits;
  const distance = target - address - (origin === 'end' ? length : origin);
  // Addresses wrap around, so a target at the other end of the address space may be within reach.
  return target >= 0 && target < space && Math.abs(distance) > space / 2
    ? distance - Math.sign(distance) * space
    : distance;
}

/** Registers have 32 bits, so a displacement of 0xFFFFFFFF is -1. */
const wrapped = (value: number, { role }: Fixup): number =>
  role === 'displacement' && value === value >>> 0 ? value | 0 : value;

function fits(fixup: Fixup, number: number): boolean {
  const [min, max] = rangeOf(fixup);
  return number >= min && number <= max;
}

const shown = (value: number): string => (Math.abs(value) < 256 ? String(value) : `${value} (${hex(value)})`);

const powerOfTwoRule = (operation: string, [min, max]: Range, number: number): string =>
  `${operation} takes a power of two from ${min} to ${max}, and this is ${number}`;

/** A value with an undefined result is only a warning, because it has an encoding and the disassembler prints it. */
function undefinedResultWarning({ form, size }: Candidate, { field, bits }: Fixup, number: number): string | undefined {
  const { powerOfTwo, range } = field;
  if (powerOfTwo && (number < powerOfTwo[0] || number > powerOfTwo[1] || number & (number - 1)))
    return powerOfTwoRule(form.operation, powerOfTwo, number);
  const isBitNumber = bits < 8 && !range && size > 0;
  return isBitNumber && number >= size * 8
    ? `this operand has bits 0 to ${size * 8 - 1}, and no bit ${number}`
    : undefined;
}

function outOfRangeError(
  { form, size }: Candidate,
  fixup: Fixup,
  number: number,
  column: number,
  cpu: CpuDescription,
): LineError {
  const [min, max] = rangeOf(fixup);
  const { operation } = form;
  const error = (message: string, hint?: string): LineError => new LineError('out-of-range', column, message, hint);
  if (fixup.role === 'relative') {
    const [reach, way] = number < 0 ? [`${-min} bytes back`, -number] : [`${max} bytes`, number];
    const instead = Object.hasOwn(FARTHER_OPERATIONS, operation) ? `; use ${FARTHER_OPERATIONS[operation]}` : '';
    return new LineError(
      'out-of-reach',
      column,
      `${operation} reaches ${reach} and this target is ${way} away${instead}`,
    );
  }
  if (fixup.role === 'address') return error(`the address ${hex(number)} does not fit in ${fixup.bits} bits`);
  if (fixup.role === 'displacement')
    return error(`a displacement of ${fixup.bits} bits is ${min} to ${max}, and this is ${shown(number)}`);
  if (fixup.field.powerOfTwo) return error(powerOfTwoRule(operation, fixup.field.powerOfTwo, number));
  if (fixup.bits < 8) return error(`${operation} takes ${min} to ${max} here, and this is ${shown(number)}`);
  const sizedByMnemonic =
    size === 1 && form.operands.every(({ notation }) => notation === '#' || notation.startsWith('('));
  const word = cpu.forms.find((other) => other.operation === operation && other.wordMnemonic)?.wordMnemonic;
  return error(
    `${shown(number)} does not fit in ${fixup.bits} bits`,
    sizedByMnemonic && word ? `for a word, use ${word}` : undefined,
  );
}

/** A value out of range may encode another instruction: EI 7 is DI. Returns that instruction's states. */
function statesOfAlias(bytes: readonly number[], { form }: Candidate, cpu: CpuDescription): States | undefined {
  const other = decoderFor(cpu)((at) => bytes[at] ?? 0, 0);
  return other.operation !== undefined && other.operation !== form.operation && other.length === bytes.length
    ? other.states
    : undefined;
}

/**
 * Returns the best encoding that fits the operands' values and has at least `minLength` bytes. A value that is not
 * known yet fits every encoding.
 */
export function encode(
  { operands, candidates }: ParsedInstruction,
  valueOf: (operand: ParsedOperand) => number | undefined,
  address: number,
  cpu: CpuDescription,
  minLength = 0,
): Encoded {
  const values = operands.map((operand, index) => (hasNumber(candidates, index) ? valueOf(operand) : undefined));
  let explain: (() => LineError) | undefined;
  let failed = candidates[0];
  next: for (const candidate of candidates) {
    if (candidate.bytes.length < minLength) continue;
    failed = candidate;
    let { states } = candidate;
    for (const { index, value } of candidate.implied) {
      if ((values[index] ?? value) === value) continue;
      explain = () => new LineError('out-of-range', operands[index].column, `only ${value} can stand here`);
      continue next;
    }
    const bytes = [...candidate.bytes];
    let warning;
    for (const fixup of candidate.fixups) {
      const value = fixup.index < 0 ? defaultValue(fixup.operand) : values[fixup.index];
      if (value === undefined) continue;
      const number =
        fixup.role === 'relative' ? distanceTo(value, fixup, address, bytes.length, cpu) : wrapped(value, fixup);
      const bits = (number - (fixup.field.bias ?? 0)) & (2 ** fixup.bits - 1);
      for (let at = 0; at * 8 < fixup.bits; at++) bytes[fixup.offset + at] |= (bits >> (at * 8)) & 0xff;
      const { column } = operands[fixup.index] ?? fixup.operand;
      const message = undefinedResultWarning(candidate, fixup, number);
      if (message) warning = new LineError('undefined-result', column, message);
      if (fits(fixup, number)) continue;
      const other = fixup.field.range && bits === number ? statesOfAlias(bytes, candidate, cpu) : undefined;
      if (other) states = other;
      else {
        explain = () => outOfRangeError(candidate, fixup, number, column, cpu);
        continue next;
      }
    }
    return { bytes, states, warning };
  }
  // The last candidate that failed is the widest, so its error gives the real limit.
  if (explain) return { bytes: failed.bytes, states: failed.states, error: explain() };
  return encode({ operands, candidates }, valueOf, address, cpu);
}

/** Whether the operand has a value to evaluate. A name that is used as a condition or a register is not a symbol. */
function hasNumber(candidates: readonly Candidate[], operand: number): boolean {
  const [{ fixups, implied }] = candidates;
  return fixups.some(({ index }) => index === operand) || implied.some(({ index }) => index === operand);
}

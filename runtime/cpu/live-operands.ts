// Self-modifying code mostly patches a number in an instruction: an immediate, an address or a jump's target. A live
// operand reads its number from the instruction's bytes at run time, so that a patch needs no decoding or translation.
import type { Instruction } from '../../generated/cpu/index.js';
import type { Size } from '../../generated/support/cpu-description.js';
import type { Decoder, Operand, Undefined } from '../../generated/support/instruction.js';
import { maskFor } from './core.js';
import type { LiveNumber, LiveOperand } from './operands.js';

/** The operations that take a whole-byte immediate through `read`. Others may use its `value`, which must be fixed. */
const READ_THEIR_IMMEDIATE: readonly Instruction['operation'][] = [
  ...(['LD', 'LDX', 'PUSH', 'CP', 'ADD', 'ADC', 'SUB', 'SBC'] as const),
  ...(['AND', 'OR', 'XOR', 'MUL', 'MULS', 'DIV', 'DIVS'] as const),
];

/** The number in an operand, if it has one that may be live. */
function numberIn({ operation }: Instruction, operand: Operand): { value: number; bytes: number } | undefined {
  if (operand.kind === 'immediate') return READ_THEIR_IMMEDIATE.includes(operation) ? operand : undefined;
  if (operand.kind === 'target') return operand;
  if (operand.kind !== 'memory' && operand.kind !== 'address') return undefined;
  const { address } = operand;
  if (address.kind === 'indirect') return { value: address.displacement, bytes: address.bytes };
  return address.kind === 'absolute' ? address : undefined;
}

function withLiveNumber(operand: Operand, number: LiveNumber): LiveOperand {
  if (operand.kind === 'target') return { kind: 'liveTarget', number };
  if (operand.kind !== 'memory' && operand.kind !== 'address') return { kind: 'liveImmediate', number };
  const base = operand.address.kind === 'indirect' ? operand.address.base : undefined;
  return { kind: operand.kind, address: { kind: 'live', base, number } };
}

/** Whether two operands, or two parts of operands, are equal apart from the keys that hold a number. */
function haveSameShape(a: unknown, b: unknown, ignoresNumber: boolean): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === b) return a === b;
  const [first, second] = [a, b] as Record<string, unknown>[];
  for (const key in first) {
    if (ignoresNumber && (key === 'value' || key === 'displacement')) continue;
    if (!haveSameShape(first[key], second[key], ignoresNumber)) return false;
  }
  return true;
}

export const mayHaveLiveOperands = (instruction: Instruction): boolean =>
  instruction.operands.some((operand) => numberIn(instruction, operand)?.bytes);

/** Whether two instructions differ at most in numbers that may be live. */
export const differOnlyInNumbers = (a: Instruction, b: Instruction | Undefined): b is Instruction =>
  a.operation === b.operation &&
  a.length === b.length &&
  a.size === b.size &&
  a.operands.length === b.operands.length &&
  a.operands.every((operand, index) => haveSameShape(operand, b.operands[index], !!numberIn(a, operand)?.bytes));

/**
 * Finds the bytes that hold an operand's number. The decoder does not tell, so this tries each position: the right
 * bytes take the number through its whole range when they go from all zeros to all ones.
 */
function findNumber(
  instruction: Instruction,
  index: number,
  bytes: readonly number[],
  decode: Decoder<Instruction>,
): LiveNumber | undefined {
  const { address: start, length, operands } = instruction;
  const size = numberIn(instruction, operands[index])?.bytes;
  if (!size) return undefined;
  for (let address = start + length - size; address > start; address--) {
    const [origin, top] = [0x00, 0xff].map((fill) => {
      const probe = decode((at) => (at >= address && at < address + size ? fill : (bytes[at - start] ?? 0)), start);
      return differOnlyInNumbers(instruction, probe) ? numberIn(probe, probe.operands[index])?.value : undefined;
    });
    if (origin === undefined || top === undefined) continue;
    const signed = top - origin === -1;
    if (signed || ((top - origin) | 0) === maskFor(size as Size)) return { address, size, signed, origin };
  }
  return undefined;
}

export interface LiveForm {
  readonly operands: readonly (Operand | LiveOperand)[];
  /** The instruction's bytes, with undefined for those that the live operands read. */
  readonly fixedBytes: readonly (number | undefined)[];
}

/** Makes every operand live that can be. */
export function liveFormOf(instruction: Instruction, bytes: readonly number[], decode: Decoder<Instruction>): LiveForm {
  const fixedBytes: (number | undefined)[] = [...bytes];
  const operands = instruction.operands.map((operand, index) => {
    const number = findNumber(instruction, index, bytes, decode);
    if (!number) return operand;
    const offset = number.address - instruction.address;
    fixedBytes.fill(undefined, offset, offset + number.size);
    return withLiveNumber(operand, number);
  });
  return { operands, fixedBytes };
}

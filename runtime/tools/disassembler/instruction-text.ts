// Decodes one instruction and formats it as text. The disassembler, the debugger and the trace all use it.
import { cpu, decoderFor, type Instruction } from '../../../generated/cpu/index.js';
import type { CpuDescription } from '../../../generated/support/cpu-description.js';
import type { Address, Decoded, Operand } from '../../../generated/support/instruction.js';
import { hex } from '../../../common/hex.js';
import { checkDisassemble } from './arguments.js';

/** Returns the name to show for a number in an operand, or undefined to show the number. */
export type Names = (value: number, operand: Operand) => string | undefined;

interface TextOptions {
  readonly names?: Names;
  /** The operands whose numbers get `:8`, `:16` and so on, so that an assembler keeps their width. */
  readonly forced?: readonly Operand[];
  readonly cpu?: CpuDescription;
}

/** One disassembled instruction. */
export interface Disassembly {
  /** The instruction's length in bytes. */
  readonly length: number;
  /** The mnemonic and the operands, such as `LD A,(XIX+)`. */
  readonly text: string;
}

const widthText = (bytes: number, operand: Operand, { forced }: TextOptions): string =>
  forced?.includes(operand) ? `:${bytes * 8}` : '';

/** An increment or decrement that equals `impliedStep` is not written out. */
function addressText(address: Address, operand: Operand, impliedStep: number, options: TextOptions): string {
  if (address.kind === 'absolute') {
    const { value, bytes } = address;
    return (options.names?.(value, operand) ?? hex(value, bytes * 2)) + widthText(bytes, operand, options);
  }
  const base = address.base.name;
  if (address.kind === 'indexed') return `${base}+${address.index.name}`;
  if (address.kind === 'indirect') {
    const { displacement, bytes } = address;
    if (bytes === 0) return base;
    return `${base}${displacement < 0 ? '' : '+'}${hex(displacement, bytes * 2)}${widthText(bytes, operand, options)}`;
  }
  const step = address.step === impliedStep ? '' : `:${address.step}`;
  return { predecrement: `-${base}`, postincrement: `${base}+`, postdecrement: `${base}-` }[address.kind] + step;
}

function operandText(operand: Operand, size: number, options: TextOptions): string {
  switch (operand.kind) {
    case 'register':
    case 'control':
      return operand.register.name;
    case 'condition':
    case 'status':
      return operand.name;
    case 'memory':
      return `(${addressText(operand.address, operand, size, options)})`;
    case 'address':
      return addressText(operand.address, operand, 0, options);
    case 'immediate':
      if (operand.bytes === 0) return String(operand.value);
      return (
        (options.names?.(operand.value, operand) ?? hex(operand.value, operand.bytes * 2)) +
        widthText(operand.bytes, operand, options)
      );
    case 'target': {
      const { addressBits } = options.cpu ?? cpu;
      const value = operand.value & (2 ** addressBits - 1);
      const name = options.names?.(value, operand);
      if (operand.relative) return name ?? hex(value, addressBits / 4);
      return (name ?? hex(value, operand.bytes * 2)) + widthText(operand.bytes, operand, options);
    }
  }
}

/** The operands as a listing shows them. A default condition, such as the T of `JP T,label`, is left out. */
function formatOperands({ operation, operands, size }: Decoded, options: TextOptions = {}): string[] {
  const first = operands.at(0);
  const implied =
    first?.kind === 'condition' &&
    (options.cpu ?? cpu).forms.some((form) => form.operation === operation && form.default === first.name);
  return operands.slice(implied ? 1 : 0).map((operand) => operandText(operand, size, options));
}

export const formatInstruction = (instruction: Decoded, options: TextOptions = {}): string =>
  `${instruction.mnemonic} ${formatOperands(instruction, options).join(',')}`.trimEnd();

/** Decodes the instruction at `bytes[offset]`, whose address is `address`. Undefined if it is invalid or cut off. */
export function decodeBytes(
  bytes: ArrayLike<number>,
  address: number,
  offset = 0,
  description = cpu,
): Instruction | undefined {
  const instruction = decoderFor(description)((at) => bytes[offset + at - address] ?? 0, address);
  return instruction.operation !== undefined && offset + instruction.length <= bytes.length ? instruction : undefined;
}

/** Disassembles the first instruction in `bytes`, whose address is `address`. Undefined if it is invalid or cut off. */
export function disassemble(bytes: ArrayLike<number>, address = 0): Disassembly | undefined {
  checkDisassemble(bytes, address);
  const instruction = decodeBytes(bytes, address);
  return instruction && { length: instruction.length, text: formatInstruction(instruction) };
}

// Recursive-descent disassembly: finds the code in an image by following jumps and calls from its entry points.
import type { Instruction } from '../../../generated/cpu/index.js';
import type { CpuDescription } from '../../../generated/support/cpu-description.js';
import type { Operand } from '../../../generated/support/instruction.js';
import type { Image } from '../../memory/image.js';
import { bytesAt, runLength } from '../images/image-bytes.js';
import { decodeBytes } from './instruction-text.js';

/** A run of this many equal bytes is taken as unused memory, even if control flow reaches it. */
const UNUSED_LENGTH = 128;

export type Reference = 'call' | 'jump' | 'data';

const REFERENCES: Partial<Record<Instruction['operation'], Reference>> = {
  CALL: 'call',
  CALR: 'call',
  DJNZ: 'jump',
  JP: 'jump',
  JR: 'jump',
  JRL: 'jump',
};

const TERMINATORS: ReadonlySet<Instruction['operation']> = new Set(['JP', 'JR', 'JRL', 'RET', 'RETD', 'RETI']);

const conditionOf = ({ operands: [first] }: Instruction): string => (first?.kind === 'condition' ? first.name : 'T');

/** The constant address in an operand. A long immediate counts too, because pointers are loaded that way. */
export function addressIn(operand: Operand, { addressBits }: CpuDescription): number | undefined {
  if (operand.kind === 'target') return operand.value & (2 ** addressBits - 1);
  if (operand.kind === 'immediate') return operand.bytes * 8 >= addressBits ? operand.value : undefined;
  if (operand.kind !== 'memory' && operand.kind !== 'address') return undefined;
  return operand.address.kind === 'absolute' ? operand.address.value : undefined;
}

const Mark = { start: 1, code: 2 } as const;

/** Jumps through registers and tables are not followed. */
export class ControlFlow {
  /** The addresses that the discovered code refers to, and how it uses each. */
  readonly references = new Map<number, Reference>();
  private readonly marks: Uint8Array;

  constructor(
    private readonly image: Image,
    private readonly cpu: CpuDescription,
  ) {
    this.marks = new Uint8Array(2 ** cpu.addressBits);
  }

  startsInstruction(address: number): boolean {
    return (this.marks[address] & Mark.start) !== 0;
  }

  hasCode(address: number, length: number): boolean {
    return this.marks.subarray(address, address + length).some(Boolean);
  }

  follow(entry: number): void {
    const pending = [entry];
    for (let address; (address = pending.pop()) !== undefined;) {
      const bytes = bytesAt(this.image, address, UNUSED_LENGTH);
      if (this.startsInstruction(address) || runLength(bytes) === UNUSED_LENGTH) continue;
      const instruction = decodeBytes(bytes, address, 0, this.cpu);
      if (!instruction) continue;
      this.marks[address] |= Mark.start;
      for (let index = 0; index < instruction.length; index++) this.marks[address + index] |= Mark.code;
      pending.push(...this.successors(instruction));
    }
  }

  private *successors(instruction: Instruction): Generator<number> {
    const condition = conditionOf(instruction);
    const reference = REFERENCES[instruction.operation] ?? 'data';
    for (const operand of instruction.operands) {
      const target = addressIn(operand, this.cpu);
      if (target === undefined) continue;
      if (reference === 'call' || (this.references.get(target) ?? 'data') === 'data')
        this.references.set(target, reference);
      if (reference !== 'data' && condition !== 'F') yield target;
    }
    if (!TERMINATORS.has(instruction.operation) || condition !== 'T') yield instruction.address + instruction.length;
  }
}

// Finds the names for the comment beside a disassembled instruction: the registers, bits, vectors, labels and constants
// that the instruction refers to.
import type { Instruction } from '../../../generated/cpu/index.js';
import type { RegisterLayout } from '../../../generated/support/chip-description.js';
import type { Operand } from '../../../generated/support/instruction.js';
import { registersOf } from '../../machine/chip-registers.js';
import { addressIn } from './control-flow.js';
import type { ProgramMap } from './program-map.js';

const BIT_OPERATIONS: ReadonlySet<Instruction['operation']> = new Set([
  'BIT',
  'SET',
  'RES',
  'CHG',
  'TSET',
  'LDCF',
  'STCF',
  'ANDCF',
  'ORCF',
  'XORCF',
]);

export class AddressNames {
  /** The registers at each address. A read-only and a write-only register may share an address. */
  readonly registers = new Map<number, RegisterLayout[]>();
  private readonly vectors = new Map<number, string>();
  private readonly constants = new Map<number, string>();

  constructor(private readonly map: ProgramMap) {
    const { interrupts, cpu } = map.chip;
    for (const register of registersOf(map.chip)) {
      this.registers.set(register.address, [...(this.registers.get(register.address) ?? []), register]);
    }
    for (const { name, vector } of interrupts) this.vectors.set(cpu.vectors.base + vector, `${name} vector`);
    for (const [name, { value }] of map.image.symbols ?? [])
      if (!this.constants.has(value)) this.constants.set(value, name);
  }

  touchedBy(instruction: Instruction): string[] {
    if (instruction.operation === 'SWI') {
      const { base, entrySize } = this.map.chip.cpu.vectors;
      const vector = this.vectors.get(base + instruction.operands[0].value * entrySize);
      return vector === undefined ? [] : [vector];
    }
    return instruction.operands.flatMap((operand) => this.namesOf(operand, instruction));
  }

  private namesOf(operand: Operand, instruction: Instruction): string[] {
    const address = addressIn(operand, this.map.chip.cpu);
    if (address === undefined) return [];
    const name = this.vectors.get(address) ?? this.map.labels.get(address);
    if (name !== undefined) return [name];
    // An immediate is far more often a count than the address of a register.
    if (operand.kind === 'immediate') return [];
    const length = operand.kind === 'memory' ? Math.max(1, instruction.size) : 1;
    const registers = Array.from({ length }, (_, index) => this.registers.get(address + index) ?? []).flat();
    if (registers.length > 0) return registers.map((register) => register.name + this.bitOf(register, instruction));
    const constant = this.constants.get(address);
    return constant === undefined ? [] : [constant];
  }

  private bitOf({ fields }: RegisterLayout, { operation, operands: [bit] }: Instruction): string {
    if (!BIT_OPERATIONS.has(operation) || bit?.kind !== 'immediate') return '';
    const field = Object.values(fields).find(({ shift, width }) => bit.value >= shift && bit.value < shift + width);
    if (!field) return '';
    return field.width === 1 ? `.${field.name}` : `.${field.name}[${bit.value - field.shift}]`;
  }
}

// Chooses the labels and register names that replace numbers in disassembled source.
import type { Instruction } from '../../../generated/cpu/index.js';
import type { Operand } from '../../../generated/support/instruction.js';
import { instructionSetOf } from '../assembler/instruction-set.js';
import { segmentAt } from '../images/image-bytes.js';
import type { AddressNames } from './address-names.js';
import { addressIn } from './control-flow.js';
import type { ProgramMap } from './program-map.js';

const PLAIN_NAME = /^[A-Za-z_][\w.$]{0,255}$/;

const bytesNeeded = (value: number): number => Math.ceil((32 - Math.clz32(value)) / 8);

export class SourceNames {
  /** The labels that are safe in source: valid names that are not reserved words or register names. */
  readonly labels = new Map<number, string>();
  private readonly values = new Map<string, number>();

  constructor(
    private readonly map: ProgramMap,
    private readonly addresses: AddressNames,
  ) {
    const set = instructionSetOf(map.chip.cpu);
    for (const { name, address } of [...addresses.registers.values()].flat())
      this.values.set(name.toUpperCase(), address);
    for (const [address, name] of map.labels) {
      const key = name.toUpperCase();
      if (!PLAIN_NAME.test(name) || set.isReserved(key) || this.values.has(key)) continue;
      this.labels.set(address, name);
      this.values.set(key, address);
    }
  }

  valueOf(name: string): number | undefined {
    return this.values.get(name.toUpperCase());
  }

  inOperand(value: number, operand: Operand, { operation }: Instruction): string | undefined {
    if (addressIn(operand, this.map.chip.cpu) === undefined) return undefined;
    const label = this.labels.get(value);
    if (label !== undefined) return label;
    if (operand.kind !== 'memory' && operation !== 'LDA') return undefined;
    const registers = this.addresses.registers.get(value);
    return registers?.length === 1 ? registers[0].name : undefined;
  }

  /**
   * Whether the operand's width must be forced. An assembler starts with the shortest encodings, so a label's address
   * grows from pass to pass. If it must cross a limit such as 0x10000, the assembler might settle on a shorter program.
   */
  needsWidth(operand: Operand): boolean {
    const address = addressIn(operand, this.map.chip.cpu);
    if (address === undefined || !this.labels.has(address)) return false;
    const lowest = segmentAt(this.map.image, address)?.address ?? 0;
    return bytesNeeded(lowest) <= 1 || bytesNeeded(lowest) < bytesNeeded(address);
  }
}

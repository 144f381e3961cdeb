// The two registers that hold one result of the AD converter, such as ADREG04L and ADREG04H.
import type { AdConverterStub } from '../../../generated/peripherals/ad-converter.js';
import type { RegisterLayout } from '../../../generated/support/chip-description.js';
import { maskOf, storageOf } from '../../../generated/support/fields.js';

export class ResultRegisters {
  /** The index of the low register's stored value. */
  readonly low: number;
  /** The index of the high register's stored value. */
  readonly high: number;
  /** The place of the result's lowest bits in the low register. */
  private readonly lowBits: { readonly mask: number; readonly shift: number; readonly width: number };
  /** The mask of the low register's flag, which is 1 while the result has not been read. */
  private readonly unread: number;

  constructor(
    private readonly registers: Uint8Array,
    low: RegisterLayout,
    high: RegisterLayout,
    n: number,
  ) {
    const lowBits = low.fields[`ADR${n}L`];
    this.low = storageOf(low);
    this.high = storageOf(high);
    this.lowBits = { mask: maskOf(lowBits), shift: lowBits.shift, width: lowBits.width };
    this.unread = maskOf(low.fields[`ADR${n}RF`]);
  }

  store(code: number): void {
    const { registers, low } = this;
    const { mask, shift, width } = this.lowBits;
    registers[this.high] = code >> width;
    registers[low] = (registers[low] & ~mask) | ((code << shift) & mask) | this.unread;
  }

  markRead(): void {
    this.registers[this.low] &= ~this.unread;
  }
}

export function resultRegistersOf({ regs, services }: AdConverterStub): ResultRegisters[] {
  const pairs = [
    [regs.ADREG04L, regs.ADREG04H],
    [regs.ADREG15L, regs.ADREG15H],
    [regs.ADREG26L, regs.ADREG26H],
    [regs.ADREG37L, regs.ADREG37H],
  ];
  return pairs.map(([low, high], n) => new ResultRegisters(services.registers, low.layout, high.layout, n));
}

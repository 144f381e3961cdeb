// Looks up what the bits of an instruction's field select: a register, a condition, a step or a number.
import type { Condition, ControlRegister, CpuDescription, CpuRegister, Size } from './cpu-description.js';
import { bitsOfNumber, type Field, type FixedRegister, type NumberField, type RegisterField } from './encoding.js';
import { hex } from '../../common/hex.js';

type CodeTables = Pick<CpuDescription, 'registers' | 'shortRegisters' | 'controlRegisters' | 'conditions' | 'steps'>;

const keyOf = (code: number, size: number): number => code * 8 + size;

const byCode = <T extends ControlRegister>(registers: readonly T[]): Map<number, T> =>
  new Map(registers.map((register) => [keyOf(register.code, register.size), register]));

/** The number that a field's bits stand for. It does not check the field's range. */
export function numberOf(field: NumberField, bits: number, size: number): number {
  const width = bitsOfNumber(field, size);
  if (field.signed) return (bits << (32 - width)) >> (32 - width);
  if (field.range && bits < field.range[0]) return bits + 2 ** width;
  return bits + (field.bias ?? 0);
}

/** The lookups for one CPU. Each returns undefined for a reserved code. */
export class FieldCodes {
  private readonly registersByName: ReadonlyMap<string, CpuRegister>;
  private readonly registersByCode: ReadonlyMap<number, CpuRegister>;
  private readonly controlsByCode: ReadonlyMap<number, ControlRegister>;
  private readonly conditionsByCode: ReadonlyMap<number, Condition>;

  constructor(private readonly tables: CodeTables) {
    this.registersByName = new Map(tables.registers.map((register) => [register.name, register]));
    this.registersByCode = byCode(tables.registers);
    this.controlsByCode = byCode(tables.controlRegisters);
    this.conditionsByCode = new Map(tables.conditions.map((condition) => [condition.code, condition]));
  }

  register(field: RegisterField | FixedRegister, bits: number, operandSize: number): CpuRegister | undefined {
    if (field.type === 'fixed') return this.registersByName.get(field.name);
    const size = field.size ?? operandSize;
    const register =
      field.type === 'code'
        ? this.registersByCode.get(keyOf(bits, size))
        : this.registersByName.get(this.tables.shortRegisters[size as CpuRegister['size']]?.[bits] ?? '');
    return register && field.wide ? this.widened(register) : register;
  }

  /** The register whose lower half this one is. */
  widened({ code, size }: CpuRegister): CpuRegister | undefined {
    return size === 4 ? undefined : this.registersByCode.get(keyOf(code, size * 2));
  }

  lowerHalf({ code, size }: CpuRegister): CpuRegister | undefined {
    return size === 1 ? undefined : this.registersByCode.get(keyOf(code, size / 2));
  }

  /** Every code is valid, since the CPU does not trap on a code that has no control register. */
  control(code: number, size: number): ControlRegister {
    const listed = this.controlsByCode.get(keyOf(code, size));
    return listed ?? { name: hex(code, 2), code, size: size as Size, unassigned: true };
  }

  condition(bits: number): Condition | undefined {
    return this.conditionsByCode.get(bits);
  }

  step(bits: number): number | undefined {
    return this.tables.steps.at(bits);
  }

  accepts(field: Field, bits: number, size: number): boolean {
    switch (field.type) {
      case 'short':
      case 'code':
        return this.register(field, bits, size) !== undefined;
      case 'number':
        return !field.range || numberOf(field, bits, size) <= field.range[1];
      case 'condition':
        return this.condition(bits) !== undefined;
      case 'control':
        return true;
      case 'step':
        return this.step(bits) !== undefined;
    }
  }
}

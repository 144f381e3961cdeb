// Matches an instruction's operands against one encoding from the CPU's description.
import type { CpuDescription, CpuRegister } from '../../../generated/support/cpu-description.js';
import {
  type AddressForm,
  bitsOfNumber,
  bytesOfPiece,
  type FixedRegister,
  type NumberField,
  type OwnOperandForm,
  type Piece,
  type RegisterField,
} from '../../../generated/support/encoding.js';
import type { FieldCodes } from '../../../generated/support/field-codes.js';
import type { ParsedOperand } from './operand.js';

/** A field in an instruction's bytes that is filled in once the operand's value is known. */
export interface Fixup {
  readonly operand: ParsedOperand;
  readonly field: NumberField;
  readonly bits: number;
  readonly role: 'immediate' | 'address' | 'displacement' | 'relative';
  readonly origin?: number | 'end';
  readonly offset: number;
}

/** Registers and conditions are encoded at once. Each number gets a fixup, which encode.ts fills in. */
export class Binding {
  readonly bytes: number[] = [];
  readonly fixups: Fixup[] = [];
  /** The operands whose displacement must be zero, because this encoding has no field for it. */
  readonly zeros: ParsedOperand[] = [];
  private readonly offsets = new Map<string, number>();

  constructor(
    private readonly cpu: CpuDescription,
    private readonly codes: FieldCodes,
    private readonly size: number,
  ) {}

  /** Appends a prefix or an opcode. The following `bind` calls fill in its fields. */
  append(encoding: readonly Piece[]): void {
    for (const piece of encoding) {
      for (const name of Object.keys(piece.fields ?? {})) this.offsets.set(name, this.bytes.length);
      for (let index = 0; index < bytesOfPiece(piece, this.size); index++)
        this.bytes.push(index ? 0 : (piece.value ?? 0));
    }
  }

  /**
   * Returns whether the operand fits the form. `bare` makes parentheses optional: around an address that is not
   * accessed, and around a leading count or bit number.
   */
  bind(form: OwnOperandForm, operand: ParsedOperand, bare = false): boolean {
    const { cpu, size } = this;
    switch (form.kind) {
      case 'register':
        return operand.kind === 'register' && this.register(form.register, operand.register);
      case 'memory':
        return (bare || operand.parenthesized) && this.address(form.address, operand);
      case 'immediate':
        if (operand.parenthesized && !(bare && bitsOfNumber(form.number, size) < 8)) return false;
        return operand.kind === 'absolute' && this.number(form.number, operand, 'immediate');
      case 'target': {
        const role = form.origin === undefined ? 'address' : 'relative';
        return operand.kind === 'absolute' && this.number(form.number, operand, role, form.origin);
      }
      case 'condition': {
        const { word = '' } = operand;
        return this.set(
          form.field,
          cpu.conditions.find(({ name, aliases }) => name === word || aliases.includes(word))?.code,
        );
      }
      case 'control': {
        const register = cpu.controlRegisters.find(({ name }) => name === operand.word);
        if (register) return register.size === size && this.set(form.field, register.code);
        // A control register without a name is written as its code, as the disassembler prints it.
        const isCode = operand.kind === 'absolute' && !operand.parenthesized && operand.word === undefined;
        return isCode && this.number({ type: 'number', name: form.field.name, bits: 8 }, operand, 'immediate');
      }
      case 'status':
        return operand.word === form.name;
    }
  }

  private address(form: AddressForm, operand: ParsedOperand): boolean {
    if (form.kind === 'absolute') return operand.kind === 'absolute' && this.number(form.number, operand, 'address');
    if (form.kind !== operand.kind || !this.register(form.base, operand.base)) return false;
    if (form.kind === 'indexed') return operand.kind === 'indexed' && this.register(form.index, operand.index);
    if (form.kind === 'indirect') {
      if (form.number) return operand.value !== undefined && this.number(form.number, operand, 'displacement');
      if (operand.value) this.zeros.push(operand);
      return operand.width === undefined;
    }
    const step = ('step' in operand ? operand.step : undefined) ?? (this.size || 1);
    return form.step ? this.set(form.step, this.cpu.steps.indexOf(step)) : step === this.size;
  }

  private register(field: RegisterField | FixedRegister, written: CpuRegister): boolean {
    if (field.type === 'fixed') return field.name === written.name;
    const register = field.wide ? this.codes.lowerHalf(written) : written;
    if (register?.size !== (field.size ?? this.size)) return false;
    return this.set(
      field,
      field.type === 'code' ? register.code : this.cpu.shortRegisters[register.size].indexOf(register.name),
    );
  }

  private number(field: NumberField, operand: ParsedOperand, role: Fixup['role'], origin?: Fixup['origin']): boolean {
    const bits = bitsOfNumber(field, this.size);
    this.fixups.push({ operand, field, bits, role, origin, offset: this.offsets.get(field.name) ?? 0 });
    return (operand.width ?? bits) === bits;
  }

  private set({ name }: { readonly name: string }, bits: number | undefined): boolean {
    if (bits === undefined || bits < 0) return false;
    this.bytes[this.offsets.get(name) ?? 0] |= bits;
    return true;
  }
}

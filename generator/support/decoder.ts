// The instruction decoder. It is driven by the tables of a `CpuDescription`, and has no opcodes of its own. The
// interpreter, the translator and the disassembler all use it.
import type { CpuDescription, CpuRegister, FlagRule, Size } from './cpu-description.js';
import {
  type AddressForm,
  bitsOfNumber,
  bytesOfPiece,
  type Field,
  fieldsOf,
  type FixedRegister,
  type Form,
  mnemonicOf,
  type Mode,
  type NumberField,
  type OperandForm,
  type OwnOperandForm,
  type Piece,
  type PrefixOperandForm,
  type RegisterField,
  servesForm,
  statesWithPrefix,
} from './encoding.js';
import { FieldCodes, numberOf } from './field-codes.js';
import type { Address, Decoded, Decoder, Fetch, Operand, States, Undefined } from './instruction.js';

/** One `Piece` of an encoding, prepared for one operand size and with its fields looked up. */
interface Step {
  readonly bytes: number;
  readonly mask: number;
  readonly value: number;
  readonly fields: readonly { readonly field: Field; readonly mask: number }[];
}

interface FormCandidate {
  readonly form: Form;
  readonly size: Size | 0;
  readonly steps: readonly Step[];
  readonly flags: Decoded['flags'];
  readonly states: States;
  readonly widensPrefix: boolean;
}

interface ModeCandidate {
  readonly mode: Mode;
  readonly steps: readonly Step[];
  /** The forms that can follow this mode, by opcode. The modes of one prefix and size share the table. */
  readonly forms: (FormCandidate[] | undefined)[];
}

const NO_MATCH = -1;

const startsWith = ([first]: readonly Piece[], byte: number): boolean =>
  (byte & (first?.mask ?? 0)) === (first?.value ?? 0);

function stepsOf(encoding: readonly Piece[], operands: readonly OperandForm[], size: number): Step[] {
  const fields = operands.flatMap(fieldsOf);
  return encoding.map((piece) => ({
    bytes: bytesOfPiece(piece, size),
    mask: piece.mask ?? 0,
    value: piece.value ?? 0,
    fields: fields.map((field) => ({ field, mask: piece.fields?.[field.name] ?? 0 })).filter(({ mask }) => mask),
  }));
}

function candidatesOf(form: Form): FormCandidate[] {
  const [S = '-', Z = '-', H = '-', V = '-', N = '-', C = '-'] = [...form.flags] as FlagRule[];
  return form.sizes.map((size, index) => ({
    form,
    size,
    steps: stepsOf(form.encoding, form.operands, size),
    flags: { S, Z, H, V, N, C },
    states: checked(form.states[index]),
    widensPrefix: form.operands.some((operand) => operand.kind === 'prefix' && operand.as === 'wide'),
  }));
}

/** Asserts that a lookup succeeded. Matching has already checked every field that an operand is built from. */
function checked<T>(value: T | undefined): T {
  if (value === undefined) throw new Error('The CPU description is inconsistent');
  return value;
}

/** Fills its tables as it meets each opcode, so that a short run builds only a few entries. */
class TableDecoder {
  private readonly codes: FieldCodes;
  private readonly plainForms: (FormCandidate[] | undefined)[] = new Array(256);
  private readonly modes: (ModeCandidate[] | undefined)[] = new Array(256);
  private readonly prefixedForms = new Map<string, ModeCandidate['forms']>();

  // The state of the instruction that is being decoded.
  private fetch: Fetch = () => 0;
  private address = 0;
  private fetched = 0;
  private readonly bytes: number[] = [];
  private readonly bits = new Map<Field | FixedRegister, number>();

  constructor(private readonly cpu: CpuDescription) {
    this.codes = new FieldCodes(cpu);
  }

  decode(fetch: Fetch, address: number): Decoded | Undefined {
    this.fetch = fetch;
    this.address = address;
    this.fetched = 0;
    const first = this.byteAt(0);
    for (const candidate of (this.plainForms[first] ??= this.findForms(first))) {
      const end = this.match(candidate.steps, 0, candidate.size);
      if (end !== NO_MATCH) return this.instruction(candidate, end);
    }
    for (const candidate of (this.modes[first] ??= this.findModes(first))) {
      const end = this.match(candidate.steps, 0, candidate.mode.size);
      const instruction = end === NO_MATCH ? undefined : this.decodeAfter(candidate, end);
      if (instruction) return instruction;
    }
    // A byte is fetched only if some candidate matches all bytes before it. So the last byte fetched is the invalid
    // one.
    return { operation: undefined, address, length: this.fetched, firstByte: first };
  }

  private decodeAfter({ mode, forms }: ModeCandidate, start: number): Decoded | undefined {
    const opcode = this.byteAt(start);
    for (const candidate of (forms[opcode] ??= this.findForms(opcode, mode))) {
      const held = this.ownOperand(mode.operand, candidate.size, start);
      if (candidate.widensPrefix && held.kind === 'register' && !this.codes.widened(held.register)) continue;
      const end = this.match(candidate.steps, start, candidate.size);
      if (end !== NO_MATCH) return this.instruction(candidate, end, mode, held);
    }
    return undefined;
  }

  private findForms(opcode: number, mode?: Mode): FormCandidate[] {
    return this.cpu.forms
      .filter((form) => form.prefix === mode?.prefix && startsWith(form.encoding, opcode))
      .flatMap(candidatesOf)
      .filter(({ form, size }) => !mode || servesForm(mode, form, size));
  }

  private findModes(first: number): ModeCandidate[] {
    return this.cpu.modes
      .filter(({ encoding }) => startsWith(encoding, first))
      .map((mode) => {
        const key = `${mode.prefix} ${mode.size}`;
        const forms = this.prefixedForms.get(key) ?? new Array(256);
        this.prefixedForms.set(key, forms);
        return { mode, steps: stepsOf(mode.encoding, [mode.operand], mode.size), forms };
      });
  }

  private byteAt(offset: number): number {
    if (offset === this.fetched) this.bytes[this.fetched++] = this.fetch(this.address + offset) & 0xff;
    return checked(this.bytes[offset]);
  }

  /** Returns the offset after the matched bytes, or NO_MATCH. It stores the value of each field in `bits`. */
  private match(steps: readonly Step[], start: number, size: number): number {
    let offset = start;
    for (const step of steps) {
      let piece = 0;
      for (let index = 0; index < step.bytes; index++) piece |= this.byteAt(offset++) << (8 * index);
      if ((piece & step.mask) !== step.value) return NO_MATCH;
      for (const { field, mask } of step.fields) {
        const bits = (piece & mask) >>> 0;
        if (!this.codes.accepts(field, bits, size)) return NO_MATCH;
        this.bits.set(field, bits);
      }
    }
    return offset;
  }

  private instruction(candidate: FormCandidate, length: number, mode?: Mode, held?: Operand): Decoded {
    const { form, size, flags, states } = candidate;
    return {
      operation: form.operation,
      mnemonic: mnemonicOf(form, size),
      size,
      operands: form.operands.map((operand) =>
        operand.kind === 'prefix' ? this.prefixOperand(operand, checked(held)) : this.ownOperand(operand, size, length),
      ),
      address: this.address,
      length,
      flags,
      states: statesWithPrefix(states, mode),
    };
  }

  private prefixOperand({ as }: PrefixOperandForm, held: Operand): Operand {
    if (as === 'address' && held.kind === 'memory') return { kind: 'address', address: held.address };
    if (as === 'wide' && held.kind === 'register') {
      return { kind: 'register', register: checked(this.codes.widened(held.register)) };
    }
    return held;
  }

  private ownOperand(form: OwnOperandForm, size: number, length: number): Operand {
    switch (form.kind) {
      case 'register':
        return { kind: 'register', register: this.register(form.register, size) };
      case 'memory':
        return { kind: 'memory', address: this.addressOf(form.address, size) };
      case 'immediate':
        return { kind: 'immediate', value: this.number(form.number, size), bytes: widthOf(form.number, size) };
      case 'target': {
        const { origin, number } = form;
        const from = origin === undefined ? 0 : this.address + (origin === 'end' ? length : origin);
        const relative = origin !== undefined;
        return { kind: 'target', value: from + this.number(number, size), relative, bytes: widthOf(number, size) };
      }
      case 'condition':
        return { kind: 'condition', name: checked(this.codes.condition(this.bitsOf(form.field))).name };
      case 'control':
        return { kind: 'control', register: this.codes.control(this.bitsOf(form.field), size) };
      case 'status':
        return { kind: 'status', name: form.name };
    }
  }

  private addressOf(form: AddressForm, size: number): Address {
    if (form.kind === 'absolute') {
      return { kind: 'absolute', value: this.number(form.number, size), bytes: widthOf(form.number, size) };
    }
    const base = this.register(form.base, size);
    if (form.kind === 'indexed') return { kind: 'indexed', base, index: this.register(form.index, size) };
    if (form.kind === 'indirect') {
      const displacement = form.number ? this.number(form.number, size) : 0;
      return { kind: 'indirect', base, displacement, bytes: form.number ? widthOf(form.number, size) : 0 };
    }
    return { kind: form.kind, base, step: form.step ? checked(this.codes.step(this.bitsOf(form.step))) : size };
  }

  private bitsOf(field: Field | FixedRegister): number {
    return this.bits.get(field) ?? 0;
  }

  private register(field: RegisterField | FixedRegister, size: number): CpuRegister {
    return checked(this.codes.register(field, this.bitsOf(field), size));
  }

  private number(field: NumberField, size: number): number {
    return numberOf(field, this.bitsOf(field), size);
  }
}

const widthOf = (field: NumberField, size: number): number => bitsOfNumber(field, size) >> 3;

const decoders = new WeakMap<CpuDescription, Decoder>();

/** The decoder for a description. It is not re-entrant: `fetch` must not decode. */
export function decoderFor(cpu: CpuDescription): Decoder {
  let decoder = decoders.get(cpu);
  if (!decoder) {
    let tables: TableDecoder | undefined;
    decoder = (fetch, address) => (tables ??= new TableDecoder(cpu)).decode(fetch, address);
    decoders.set(cpu, decoder);
  }
  return decoder;
}

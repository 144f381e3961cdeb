// Finds the possible encodings of a mnemonic and its operands in the CPU's description.
import type { CpuDescription, CpuRegister, Size } from '../../../generated/support/cpu-description.js';
import {
  type Form,
  type Mode,
  type PrefixOperandForm,
  servesForm,
  statesWithPrefix,
} from '../../../generated/support/encoding.js';
import { FieldCodes } from '../../../generated/support/field-codes.js';
import type { States } from '../../../generated/support/instruction.js';
import { Binding, type Fixup } from './binding.js';
import { parseOperand, type ParsedOperand } from './operand.js';
import { GENERIC_MNEMONICS, SYMMETRIC_OPERATIONS, SYNTAXES } from './syntax.js';
import { splitArguments, tokenize } from './tokens.js';

/** One possible encoding of an instruction. It can be used if the operands' values fit. */
export interface Candidate {
  readonly form: Form;
  readonly size: Size | 0;
  readonly states: States;
  /** The instruction's bytes, with the fixups not filled in yet. */
  readonly bytes: readonly number[];
  /** `index` is the operand's position in the source line, or -1 for an omitted operand, which takes its default. */
  readonly fixups: readonly (Fixup & { readonly index: number })[];
  /** The operands that this encoding has no field for, and the value that each must have. */
  readonly implied: readonly { readonly index: number; readonly value: number }[];
}

interface Mnemonic {
  readonly forms: readonly Form[];
  /** The operand size that a B, W or L suffix requires. */
  readonly size?: Size;
}

const SUFFIXES = { B: 1, W: 2, L: 4 } as const;

/** The value of a form's default operand. */
export const defaultValue = ({ value }: ParsedOperand): number =>
  value?.type === 'constant' ? Number(value.value) : 0;

/** Sorts the shortest encoding first. Among encodings of equal length, the one that AS chooses comes first. */
function byPreference(a: Candidate, b: Candidate): number {
  const lastWidth = ({ fixups }: Candidate): number => fixups.toSorted((x, y) => y.index - x.index).at(0)?.bits ?? 0;
  // A copy between two addresses of the same width has two encodings. AS puts the destination in the prefix.
  const copies = (candidate: Candidate): number =>
    Number(candidate.fixups.length > 1 && candidate.form.operands[0].kind === 'prefix');
  return a.bytes.length - b.bytes.length || lastWidth(a) - lastWidth(b) || copies(b) - copies(a);
}

export class InstructionSet {
  readonly mnemonics = new Map<string, Mnemonic>();
  readonly registers: ReadonlyMap<string, CpuRegister>;
  /** libasm's short names, such as A3 for RA3. A symbol with the same name hides the alias. */
  readonly registerAliases: ReadonlyMap<string, CpuRegister>;
  private readonly words: ReadonlySet<string>;
  private readonly codes: FieldCodes;
  private readonly byShape = new Map<string, readonly Candidate[]>();

  constructor(readonly cpu: CpuDescription) {
    this.codes = new FieldCodes(cpu);
    this.registers = new Map(cpu.registers.map((register) => [register.name, register]));
    const numbered = cpu.registers.filter(({ name }) => /^R\w+\d$/.test(name));
    this.registerAliases = new Map(numbered.map((register) => [register.name.slice(1), register]));
    this.words = new Set([
      ...cpu.conditions.flatMap(({ name, aliases }) => [name, ...aliases]),
      ...cpu.controlRegisters.map(({ name }) => name),
      ...cpu.forms.flatMap(({ operands }) =>
        operands.flatMap((operand) => (operand.kind === 'status' ? operand.name : [])),
      ),
    ]);
    const formsOf = (operations: readonly string[]): Form[] =>
      cpu.forms.filter(({ operation }) => operations.includes(operation));
    const operations = new Set(cpu.forms.map(({ operation }) => operation));
    for (const [name, choices] of Object.entries(GENERIC_MNEMONICS))
      this.mnemonics.set(name, { forms: formsOf(choices) });
    for (const operation of operations) {
      const forms = formsOf([operation]);
      this.mnemonics.set(operation, { forms });
      for (const [suffix, size] of Object.entries(SUFFIXES)) {
        if (operations.has(operation + suffix) || !forms.some(({ sizes }) => sizes.includes(size))) continue;
        this.mnemonics.set(operation + suffix, { forms, size });
      }
    }
  }

  /** Whether this upper-case name is a register, a condition or another reserved operand word. */
  isReserved(word: string): boolean {
    return this.registers.has(word) || this.registerAliases.has(word) || this.words.has(word);
  }

  /** The possible encodings, best first. They are cached by the operands' shape, which does not include values. */
  candidates(mnemonic: string, operands: readonly ParsedOperand[]): readonly Candidate[] {
    const shape = [mnemonic, ...operands.map((operand) => this.shapeOf(operand))].join(' ');
    let candidates = this.byShape.get(shape);
    if (!candidates) {
      candidates = this.search(this.mnemonics.get(mnemonic) ?? { forms: [] }, operands).sort(byPreference);
      this.byShape.set(shape, candidates);
    }
    return candidates;
  }

  private shapeOf(operand: ParsedOperand): string {
    if (operand.kind === 'register') return operand.register.name;
    const { kind, parenthesized, value, width, word = '' } = operand;
    const base = kind === 'absolute' ? (this.words.has(word) ? word : '') : operand.base.name;
    const rest = 'index' in operand ? operand.index.name : 'step' in operand ? operand.step : value && (width ?? '#');
    return `${parenthesized}:${kind}:${base}:${rest}`;
  }

  private search({ forms, size: requiredSize }: Mnemonic, written: readonly ParsedOperand[]): Candidate[] {
    const found: Candidate[] = [];
    for (const form of forms) {
      const sizes = form.sizes.filter((size) =>
        requiredSize ? size === requiredSize : size !== 2 || !form.wordMnemonic,
      );
      for (const [operands, implied] of this.interpretations(form, forms, written)) {
        for (const size of sizes) {
          const modes = form.prefix ? this.cpu.modes.filter((mode) => servesForm(mode, form, size)) : [undefined];
          for (const mode of modes) {
            const binding = this.bind(form, size, mode, operands);
            if (!binding) continue;
            found.push({
              form,
              size,
              states: statesWithPrefix(form.states[form.sizes.indexOf(size)], mode),
              bytes: binding.bytes,
              fixups: binding.fixups.map((fixup) => ({ ...fixup, index: written.indexOf(fixup.operand) })),
              implied: [...implied, ...binding.zeros.map((operand) => ({ index: written.indexOf(operand), value: 0 }))],
            });
          }
        }
      }
    }
    return found;
  }

  /** Yields each way to match the written operands to a form: as they are, swapped, or with defaults. */
  private *interpretations(
    form: Form,
    siblings: readonly Form[],
    written: readonly ParsedOperand[],
  ): Generator<[readonly ParsedOperand[], Candidate['implied']]> {
    const missing = form.operands.length - written.length;
    if (missing === 0) {
      yield [written, []];
      if (SYMMETRIC_OPERATIONS.includes(form.operation)) yield [written.toReversed(), []];
    } else if (missing > 0) {
      const defaults = this.defaultsOf(form);
      if (defaults.length >= missing) yield [[...defaults.slice(0, missing), ...written], []];
    } else if (missing === -1) {
      // The source may write out a default that the shorter form has no operand for: JP T,label and SLA 1,(XIX).
      const longer = siblings.find((other) => other.default && other.operands.length === written.length);
      const [given] = longer ? this.defaultsOf(longer) : [];
      const [first, ...rest] = written;
      if (!given || first.kind !== 'absolute' || first.parenthesized) return;
      if (!given.word) yield [rest, [{ index: 0, value: defaultValue(given) }]];
      else if (given.word === first.word) yield [rest, []];
    }
  }

  private defaultsOf(form: Form): ParsedOperand[] {
    const parseContext = { syntax: SYNTAXES.as, rawBytes: false };
    return splitArguments(tokenize(form.default ?? '')).map((part) =>
      parseOperand(part, parseContext, (name) => this.registers.get(name)),
    );
  }

  private bind(
    form: Form,
    size: number,
    mode: Mode | undefined,
    operands: readonly ParsedOperand[],
  ): Binding | undefined {
    const binding = new Binding(this.cpu, this.codes, size);
    if (mode) {
      const at = form.operands.findIndex(({ kind }) => kind === 'prefix');
      const { as } = form.operands[at] as PrefixOperandForm;
      const held = this.heldByPrefix(as, operands[at]);
      binding.append(mode.encoding);
      if (!held || !binding.bind(mode.operand, held, as === 'address')) return undefined;
    }
    binding.append(form.encoding);
    return form.operands.every(
      (operand, at) =>
        operand.kind === 'prefix' || binding.bind(operand, operands[at], at === 0 && operand.kind === 'immediate'),
    )
      ? binding
      : undefined;
  }

  /** Converts the operand to the form in which an addressing-mode prefix encodes it. */
  private heldByPrefix(as: PrefixOperandForm['as'], operand: ParsedOperand): ParsedOperand | undefined {
    if (operand.kind !== 'register') return operand;
    if (as === 'address')
      return { kind: 'indirect', column: operand.column, parenthesized: false, base: operand.register };
    const register = as === 'wide' ? this.codes.lowerHalf(operand.register) : operand.register;
    return register && { ...operand, register };
  }
}

const instructionSets = new WeakMap<CpuDescription, InstructionSet>();

export function instructionSetOf(cpu: CpuDescription): InstructionSet {
  const set = instructionSets.get(cpu) ?? new InstructionSet(cpu);
  instructionSets.set(cpu, set);
  return set;
}

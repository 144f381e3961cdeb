// The options that narrow a trace, and the filter that applies them.
import { arrayOf, nullable, text, type Check } from '../../../common/arguments/checks.js';
import { optionsOf } from '../../../common/arguments/options.js';
import { refuse } from '../../../common/arguments/refuse.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import { hex } from '../../../common/hex.js';
import { InputError } from '../../../common/input-error.js';
import { didYouMean } from '../../../common/suggest.js';
import { anAddressOrSymbol } from '../../api/arguments.js';
import type { DebugInfo } from '../../api/debug-info.js';
import { registersOf } from '../../machine/chip-registers.js';

/** The options of `recordTrace`. A line is written only if it passes every option given. An address may be a label. */
export interface TraceOptions {
  /** Keeps only lines at addresses in these ranges. Both ends are included. */
  readonly ranges?: readonly (readonly [first: number | string, last: number | string])[];
  /** Keeps everything from the entry of one of these routines until that routine returns. */
  readonly routines?: readonly (number | string)[];
  /**
   * Keeps only these kinds of line: `instructions`, `calls`, `interrupts`, `dma`, `registers`, or the names of single
   * registers and interrupts.
   */
  readonly only?: readonly string[];
}

const range: Check = (value, subject) => {
  if (!Array.isArray(value) || value.length !== 2) refuse(subject, 'a pair [first, last]', value);
  arrayOf(anAddressOrSymbol)(value, subject);
};

/** @internal */
export const traceOptions = optionsOf<TraceOptions>(
  { ranges: nullable(arrayOf(range)), routines: nullable(arrayOf(anAddressOrSymbol)), only: nullable(arrayOf(text)) },
  { routines: 'functions', only: 'filter kinds' },
);

const KINDS = ['instructions', 'calls', 'interrupts', 'dma', 'registers'] as const;

export type Kind = (typeof KINDS)[number];

function canonicalName(text: string, chip: ChipDescription): string {
  const known = [...KINDS, ...[...registersOf(chip), ...chip.interrupts].map(({ name }) => name)];
  const name = known.find((candidate) => candidate.toUpperCase() === text.toUpperCase());
  if (name !== undefined) return name;
  const advice = didYouMean(text, known) ?? `give ${KINDS.join(', ')}, or the name of a register or an interrupt`;
  throw new InputError(`a trace cannot be narrowed to '${text}'; ${advice}`);
}

/** Decides which lines a trace has. */
export class TraceFilter {
  private readonly ranges: readonly { readonly first: number; readonly last: number }[] | undefined;
  private readonly routines: ReadonlySet<number> | undefined;
  private readonly only: ReadonlySet<string> | undefined;
  /** The value of XSP at the entry of the selected routine. Undefined outside such a routine. */
  private routineLevel: number | undefined = undefined;

  constructor({ ranges, routines, only }: TraceOptions, chip: ChipDescription, debugInfo: DebugInfo) {
    const addressOf = (location: number | string): number => debugInfo.addressOf(location, chip.cpu.addressBits);
    this.ranges = ranges?.map((ends) => {
      const [first, last] = ends.map(addressOf);
      if (first > last) throw new InputError(`the range from ${hex(first, 6)} to ${hex(last, 6)} runs backwards`);
      return { first, last };
    });
    this.routines = routines && new Set(routines.map(addressOf));
    this.only = only && new Set(only.map((text) => canonicalName(text, chip)));
  }

  /** Call this before every instruction and interrupt handler. */
  reach(address: number, stackPointer: number): void {
    if (this.routineLevel === undefined && this.routines?.has(address)) this.routineLevel = stackPointer;
  }

  /** Call this after every instruction. */
  leave(stackPointer: number): void {
    if (stackPointer > (this.routineLevel ?? Infinity)) this.routineLevel = undefined;
  }

  reset(): void {
    this.routineLevel = undefined;
  }

  covers(address: number): boolean {
    if (this.routines && this.routineLevel === undefined) return false;
    return this.ranges?.some(({ first, last }) => address >= first && address <= last) ?? true;
  }

  selects(kind: Kind, name: string = kind): boolean {
    return !this.only || this.only.has(kind) || this.only.has(name);
  }
}

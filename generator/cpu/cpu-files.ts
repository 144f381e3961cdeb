// The types of the JSON files in spec/cpu/, once they have passed their schemas.
import type { FlagName, Size } from '../support/cpu-description.js';

export type SizeLetter = 'B' | 'W' | 'L';

export const SIZES: Readonly<Record<SizeLetter, Size>> = { B: 1, W: 2, L: 4 };

/** Decimal, or hex in a string. */
type Numeral = number | string;

interface Sourced {
  readonly source: string;
}

export interface RegisterRow {
  readonly long: string;
  readonly words: readonly string[];
  readonly bytes: readonly string[];
}

export interface CoreFile {
  readonly name: string;
  readonly manual: string;
  readonly addressBits: number;
  readonly registers: Sourced & {
    readonly banks: number;
    readonly banked: readonly RegisterRow[];
    readonly dedicated: readonly RegisterRow[];
    readonly bankNames: Readonly<Record<'numbered' | 'numberedLowHalf' | 'previous', string>>;
    readonly codes: Readonly<Record<'numbered' | 'previous' | 'current' | 'dedicated', Numeral>>;
    readonly shortCodes: Readonly<Record<SizeLetter, readonly string[]>>;
  };
  readonly status: Sourced & {
    readonly flags: Readonly<Record<FlagName, number>>;
    readonly IFF: string;
    readonly RFP: string;
    readonly fixedOnes: Readonly<Record<string, number>>;
    readonly mustWriteOne?: readonly string[];
  };
  readonly undefinedCodes?: Sourced & { readonly stackOwnAddress: readonly Numeral[] };
  readonly conditions: Sourced & {
    readonly codes: Readonly<Record<string, { code: string; aliases?: string[]; description: string }>>;
  };
  readonly controlRegisters: Sourced & {
    readonly codes: Readonly<
      Record<string, { code: Numeral; size: SizeLetter; count?: number; stride?: number; description: string }>
    >;
  };
  readonly reset: Sourced & { readonly IFF: number; readonly RFP: number; readonly XSP: Numeral };
  readonly vectors: Sourced & Readonly<Record<'base' | 'entrySize' | 'reset' | 'undefinedInstruction', Numeral>>;
  readonly timing: Sourced &
    Readonly<Record<'clocksPerState' | 'busCycle' | 'interruptEntry' | 'undefinedInstruction', number>> & {
      readonly microDma: Readonly<Record<'byte' | 'word' | 'long' | 'counter', number>>;
    };
}

export interface ModeRow {
  readonly syntax: string;
  readonly encoding: string;
  readonly states: number;
}

export interface PrefixRow extends Sourced {
  readonly modes: string;
  readonly zz: string | Readonly<Partial<Record<SizeLetter, string>>>;
}

export interface AddressingFile {
  readonly prefixes: Readonly<Record<string, PrefixRow>>;
  readonly z: Readonly<Partial<Record<SizeLetter, Numeral>>>;
  readonly steps: readonly number[];
  readonly modes: Readonly<Record<string, Sourced & { readonly rows: readonly ModeRow[] }>>;
}

export interface FormRow extends Partial<Sourced> {
  readonly syntax: string;
  readonly sizes?: string;
  readonly encoding: string;
  readonly states: string;
  readonly flags?: string;
  readonly range?: string;
  readonly powerOfTwo?: string;
  readonly target?: boolean;
  readonly default?: string;
}

export interface OperationEntry extends Sourced {
  readonly description: string;
  readonly flags: string;
  readonly forms: readonly FormRow[];
}

interface InstructionsFile {
  readonly group: string;
  readonly operations: Readonly<Record<string, OperationEntry>>;
}

export interface CpuFiles {
  /** core.json */
  readonly core: CoreFile;
  /** addressing.json */
  readonly addressing: AddressingFile;
  /** The files of instructions/, by their names without `.json`. */
  readonly instructions: Readonly<Record<string, InstructionsFile>>;
}

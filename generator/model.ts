// The resolved chip, which every check and emitter works from. Repeats, parameters and patches are all applied. A
// `spec` or `at` member points back into the JSON, so that a check can report a place.
import type { ResolvedCpu } from './cpu/resolve-cpu.js';
import type {
  ChipSpec,
  FieldSpec,
  InterruptSpec,
  KindSpec,
  MemorySpec,
  PeripheralSpec,
  PinSpec,
  RegisterSpec,
} from './load/spec-types.js';
import type { Place } from '../common/reporter.js';
import type {
  ChipDescription,
  FieldLayout,
  FieldReference,
  InterruptDescription,
  MemoryRegion,
  NamedValue,
  PinDescription,
  PinFunction,
  RegisterLayout,
} from './support/chip-description.js';

/** Where each fact comes from: `manual:p87`, `sibling:TMP91CP27`, `recalled`, `inferred`, `unstated` ... */
export type Sources<Fact extends string> = Readonly<Record<Fact, string>>;

interface Described {
  readonly name: string;
  /** A user's text, which may hold anything; empty if there is none. */
  readonly description: string;
}

/** Something that a kind declares. */
interface Member extends Described {
  /** The member's name in its kind: `SCnMOD0` for `SC1MOD0`. */
  readonly key: string;
}

export interface Value extends NamedValue, Described {
  readonly at: Place;
}

export interface Field extends FieldLayout, Member {
  readonly values?: readonly Value[];
  readonly undefinedAfterReset: boolean;
  /** The kind's behaviour does not use this field by name, so a chip may lack it. */
  readonly optional: boolean;
  readonly sources: Sources<'position' | 'meaning' | 'reset'>;
  readonly spec: FieldSpec;
}

export interface Register extends Omit<RegisterLayout, 'fields' | 'storage'>, Member {
  /** From the highest bit down. */
  readonly fields: readonly Field[];
  readonly optional: boolean;
  /** A read changes something outside the register. The behaviour implements that; only the exports use this flag. */
  readonly readHasEffect: boolean;
  readonly sources: Sources<'address' | 'reset' | 'readModifyWrite'>;
  readonly spec: RegisterSpec;
  /** The place that decides the address: the register's own address or offset, or its peripheral's base. */
  readonly addressAt: Place;
}

/** An interrupt or a signal of a peripheral. `name` is the chip's name for it. */
export interface Line extends Member {
  /** Set in a stub's kind, if only some variants have the line. */
  readonly optional?: boolean;
  readonly at: Place;
}

export interface Signal extends Line {
  readonly direction: PinFunction['direction'];
  readonly chipSelect?: boolean;
}

export interface Constant extends Member {
  readonly value: number;
  readonly min?: number;
  readonly max?: number;
  readonly valueAt: Place;
  readonly optional: boolean;
  readonly sources: Sources<'value'>;
  readonly at: Place;
}

/** What a kind and a peripheral have in common. */
export interface Parts extends Described {
  /** Sorted by address. */
  readonly registers: readonly Register[];
  readonly interrupts: readonly Line[];
  readonly signals: readonly Signal[];
  readonly constants: readonly Constant[];
}

/** A kind with some of its features, but no instance. The name of each member is its key, and offsets count from 0. */
export interface Variant extends Parts {
  readonly features: readonly string[];
  readonly spec: KindSpec;
}

/** A kind with none of its features. */
export interface Kind extends Variant {
  /** The file that defines the kind. */
  readonly file: string;
  /** One variant for each feature, with that feature alone. */
  readonly withEachFeature: readonly Variant[];
  /** The variants that the chip's peripherals are. */
  readonly inUse: readonly Variant[];
}

export interface Peripheral extends Parts {
  readonly kind: string;
  readonly builtIn?: true;
  readonly features: readonly string[];
  readonly runsInIdle?: FieldReference;
  readonly spec: PeripheralSpec;
}

export interface Memory extends MemoryRegion, Described {
  readonly sources: Sources<'start' | 'size' | 'bus'>;
  readonly spec: MemorySpec;
}

export interface Interrupt extends InterruptDescription, Described {
  readonly sources: Sources<'vector' | 'level' | 'halt'>;
  readonly spec: InterruptSpec;
}

export interface Connection extends PinFunction {
  readonly sources: Sources<'function' | 'setting'>;
  readonly at: Place;
}

export interface Pin extends PinDescription, Described {
  readonly functions: readonly Connection[];
  readonly sources: Sources<'function' | 'setting'>;
  readonly spec: PinSpec;
}

export interface Chip extends Described {
  readonly cpu: ResolvedCpu;
  readonly oscillator: ChipDescription['oscillator'] & { readonly sources: Sources<'range'> };
  readonly lowOscillator?: Chip['oscillator'];
  readonly supplyVolts?: number;
  readonly memory: readonly Memory[];
  readonly kinds: readonly Kind[];
  readonly peripherals: readonly Peripheral[];
  /** The registers of all peripherals, sorted by address. */
  readonly registers: readonly Register[];
  /** Sorted by vector. */
  readonly interrupts: readonly Interrupt[];
  /** The signals that belong to no peripheral. */
  readonly signals: readonly Signal[];
  readonly pins: readonly Pin[];
  readonly spec: ChipSpec;
}

/** A chip that is still being checked: its CPU may be missing, and a number that could not be read is NaN. */
export type DraftChip = Omit<Chip, 'cpu'> & Partial<Pick<Chip, 'cpu'>>;

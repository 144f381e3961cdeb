// The resolved chip, which every check and emitter works from. Repeats, parameters and patches are all applied.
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
  /** Its name in the kind: `SCnMOD0` for `SC1MOD0`. */
  readonly key: string;
}

export interface Value extends NamedValue, Described {
  readonly at: Place;
}

export interface Field extends FieldLayout, Member {
  readonly values?: readonly Value[];
  readonly undefinedAfterReset: boolean;
  /** The kind's behaviour does not name it. */
  readonly optional: boolean;
  readonly sources: Sources<'position' | 'meaning' | 'reset'>;
  readonly spec: FieldSpec;
}

export interface Register extends Omit<RegisterLayout, 'fields' | 'storage'>, Member {
  /** From the highest bit down. */
  readonly fields: readonly Field[];
  readonly optional: boolean;
  /** A read changes something outside the register. The behaviour does that, so only the exports need to know. */
  readonly readHasEffect: boolean;
  readonly sources: Sources<'address' | 'reset' | 'readModifyWrite'>;
  readonly spec: RegisterSpec;
  /** What put it at its address: its own address or offset, or its peripheral's base. */
  readonly addressAt: Place;
}

/** An interrupt or signal of a peripheral; `name` is the chip's. */
export interface Line extends Member {
  readonly at: Place;
}

export interface Signal extends Line {
  readonly direction: PinFunction['direction'];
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

export interface Parts extends Described {
  /** By address. */
  readonly registers: readonly Register[];
  readonly interrupts: readonly Line[];
  readonly signals: readonly Signal[];
  readonly constants: readonly Constant[];
}

/** A kind by itself: names are their keys, and offsets count from 0. */
export interface Kind extends Parts {
  readonly spec: KindSpec;
}

export interface Peripheral extends Parts {
  readonly kind: string;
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
  readonly memory: readonly Memory[];
  readonly kinds: readonly Kind[];
  readonly peripherals: readonly Peripheral[];
  /** Those of all peripherals, by address. */
  readonly registers: readonly Register[];
  /** By vector. */
  readonly interrupts: readonly Interrupt[];
  /** Those that belong to no peripheral. */
  readonly signals: readonly Signal[];
  readonly pins: readonly Pin[];
  readonly spec: ChipSpec;
}

/** A chip that is still being checked: its CPU may be missing, and a number that could not be read is NaN. */
export type DraftChip = Omit<Chip, 'cpu'> & Partial<Pick<Chip, 'cpu'>>;

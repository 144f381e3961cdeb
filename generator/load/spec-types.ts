// The types of chip and peripheral files after the schema check. Any member may be absent, because a file can be a
// patch, and because a member that broke the schema is set to `undefined`.
import type { Access, MemoryRegion, PinFunction, StandbyMode } from '../support/chip-description.js';

export type Named<Item> = Readonly<Record<string, Item | undefined>>;
export type Numeral = string | number;
/** `"0..7"` or a list. */
export type Range = string | readonly Numeral[];

export interface Sourced {
  /**
   * One label, or one label for each fact. A label is still an object, such as `{ "n=0": ... }`, if the placeholder
   * that chooses it has no value.
   */
  readonly source?: string | Named<string | object>;
}

export interface Item extends Sourced {
  readonly description?: string;
  readonly repeat?: Named<Range>;
  readonly stride?: Numeral;
  readonly except?: Named<Item>;
  /** Never in a file. The generator sets it in an instance's copy to the name that the item has in its kind. */
  readonly key?: string;
}

export type ValueSpec =
  Numeral | { readonly code?: Numeral; readonly quantity?: number; readonly description?: string };

export interface FieldSpec extends Item {
  readonly rename?: string;
  readonly bits?: Numeral;
  readonly access?: Access;
  readonly values?: string | Named<ValueSpec>;
  readonly reserved?: Range;
  readonly mustWrite?: Numeral;
  readonly readsAs?: Numeral;
  readonly clearedOnRead?: boolean;
  readonly selfClearing?: boolean;
  readonly alternate?: boolean;
  readonly undefinedAfterReset?: boolean;
  readonly addressLines?: Numeral;
  readonly optional?: boolean;
}

export interface RegisterSpec extends Item {
  readonly address?: Numeral;
  readonly offset?: Numeral;
  readonly peripheral?: string;
  readonly access?: Access | 'none';
  readonly reset?: Numeral;
  readonly readModifyWrite?: 'allowed' | 'prohibited' | 'unsafe-if-input';
  readonly separateWrite?: boolean;
  readonly readHasEffect?: boolean;
  readonly protected?: boolean;
  readonly optional?: boolean;
  readonly fields?: Named<FieldSpec>;
}

interface SignalSpec extends Item {
  readonly direction?: PinFunction['direction'];
  readonly chipSelect?: boolean;
}

export interface ConstantSpec extends Item {
  readonly value?: Numeral;
  readonly min?: Numeral;
  readonly max?: Numeral;
  readonly optional?: boolean;
}

/** What a kind declares, and what each of its features may add or change. */
export interface MembersSpec extends Item {
  readonly interrupts?: Named<Item>;
  readonly signals?: Named<SignalSpec>;
  readonly constants?: Named<ConstantSpec>;
  readonly valueSets?: Named<Named<ValueSpec>>;
  readonly registers?: Named<RegisterSpec>;
}

export interface FeatureSpec extends MembersSpec {
  readonly removes?: readonly string[];
}

export interface KindSpec extends MembersSpec {
  readonly parameters?: Named<string>;
  readonly instances?: 'one' | 'at-most-one' | 'any';
  readonly optional?: boolean;
  readonly builtIn?: boolean;
  readonly runsInIdle?: string;
  readonly features?: Named<FeatureSpec>;
}

export interface PeripheralSpec extends Item {
  readonly kind?: string;
  readonly base?: Numeral;
  readonly parameters?: Named<Numeral>;
  readonly features?: Named<boolean>;
  readonly sources?: Named<string>;
  readonly interrupts?: Named<string>;
  readonly signals?: Named<string>;
  readonly constants?: Named<Numeral>;
}

export interface MemorySpec extends Item {
  readonly kind?: MemoryRegion['kind'];
  readonly start?: Numeral;
  readonly bootStart?: Numeral;
  readonly bootOnly?: boolean;
  readonly size?: Numeral;
  readonly width?: MemoryRegion['width'];
  readonly waits?: Numeral;
}

export interface InterruptSpec extends Item {
  readonly aliases?: readonly string[];
  readonly origin?: 'cpu';
  readonly vector?: Numeral;
  readonly fixedLevel?: Numeral;
  readonly level?: string;
  readonly flag?: string;
  readonly clearCode?: Numeral;
  readonly dmaStartVector?: Numeral;
  readonly trigger?: Readonly<Partial<Record<'signal' | 'falling' | 'levelMode' | 'bothEdges', string>>>;
  readonly releasesHalt?: readonly StandbyMode[];
  readonly releasesHaltWhenMasked?: readonly StandbyMode[];
  readonly trap?: boolean;
}

type PinFunctionSpec = Sourced & Readonly<Partial<Record<PinFunction['direction'] | 'inverted', Named<Numeral>>>>;

export interface PinSpec extends Item {
  readonly aliases?: readonly string[];
  readonly data?: string;
  readonly direction?: string;
  readonly pullUp?: 'always' | 'latch';
  readonly openDrain?: string;
  readonly strap?: 0 | 1;
  readonly functions?: Named<PinFunctionSpec>;
}

type OscillatorSpec = Sourced & Readonly<Partial<Record<'default' | 'min' | 'max', string>>>;

export interface ChipSpec<Kind = KindSpec> extends Item {
  readonly extends?: string;
  readonly name?: string;
  readonly cpu?: string;
  readonly oscillator?: OscillatorSpec;
  readonly lowOscillator?: OscillatorSpec;
  readonly supplyVolts?: number;
  readonly memory?: Named<MemorySpec>;
  readonly kinds?: Named<Kind>;
  readonly peripherals?: Named<PeripheralSpec>;
  readonly registers?: Named<RegisterSpec>;
  readonly interrupts?: Named<InterruptSpec>;
  readonly signals?: Named<SignalSpec>;
  readonly pins?: Named<PinSpec>;
}

/** The members that have a value. */
export const entriesOf = <Value>(named: Named<Value> = {}): [string, Value][] =>
  Object.entries(named ?? {}).filter((entry): entry is [string, Value] => entry[1] !== undefined && entry[1] !== null);

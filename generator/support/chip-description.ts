import type { BitRange, CpuDescription } from './cpu-description.js';

export type Access = 'read-write' | 'read-only' | 'write-only';

export interface NamedValue {
  readonly name: string;
  readonly code: number;
  /** The number that the code stands for: a divisor, a period, a count of waits. */
  readonly quantity?: number;
}

export interface FieldLayout extends BitRange {
  /** The manual's name on this instance: `BR1CK`. */
  readonly name: string;
  readonly access: Access;
  readonly values?: readonly NamedValue[];
  /** Codes that software must not write. */
  readonly reserved?: readonly number[];
  /** The only value that software may write. */
  readonly mustWrite?: number;
  /** What a read gives, whatever was written. */
  readonly readsAs?: number;
  readonly clearedOnRead?: boolean;
  /** Writing 1 sets it, writing 0 does nothing, and the hardware clears it. */
  readonly selfClearing?: boolean;
  /** The address lines that it holds or masks: one for each bit, or all of them for a single bit. */
  readonly addressLines?: BitRange;
}

export interface RegisterLayout {
  /** The manual's name on this instance: `SC1MOD0`. */
  readonly name: string;
  readonly address: number;
  /** Where its value is stored, if another register is stored at its address. */
  readonly storage?: number;
  /** `none`: the address is assigned, but nothing is behind it. */
  readonly access: Access | 'none';
  /** Undefined bits are 0 here. */
  readonly reset: number;
  /** Bits that have no reset value or do not exist. */
  readonly undefinedMask: number;
  /** `unsafe-if-input`: a read gives pin levels, so writing it back changes the latches of input pins. */
  readonly readModifyWrite?: 'prohibited' | 'unsafe-if-input';
  /** Reads and writes reach different registers, so a write does not change what a read gives. */
  readonly separateWrite?: boolean;
  /** Writes are dropped while the protect key is on. */
  readonly protected?: boolean;
  /** By the name that they have in the peripheral's kind: `BRnCK`. */
  readonly fields: Readonly<Record<string, FieldLayout>>;
}

/** A resolved reference to a field of any peripheral. */
export interface FieldReference extends BitRange {
  /** `REGISTER.FIELD`, for messages. */
  readonly name: string;
  readonly address: number;
}

/** One instance of a peripheral kind. Each record's keys are the kind's names, such as `SCnBUF` and `INTRXn`. */
export interface PeripheralLayout {
  readonly name: string;
  readonly kind: string;
  readonly registers: Readonly<Record<string, RegisterLayout>>;
  /** The chip's interrupt behind each of the kind's. */
  readonly interrupts: Readonly<Record<string, string>>;
  /** The chip's signal behind each of the kind's: a pin's function, or a line to another peripheral. */
  readonly signals: Readonly<Record<string, string>>;
  readonly constants: Readonly<Record<string, number>>;
  /** The bit that keeps its clocks going in IDLE2. Without one they go on whenever the system clock does. */
  readonly runsInIdle?: FieldReference;
}

export type StandbyMode = 'IDLE2' | 'IDLE1' | 'STOP';

export interface InterruptDescription {
  readonly name: string;
  /** Further names of the same vector: `SWI0` for RESET. */
  readonly aliases?: readonly string[];
  readonly origin: 'cpu' | 'pin' | 'internal';
  /** Offset in the vector table; the lower one wins among equal levels. */
  readonly vector: number;
  /** Set if it is not maskable. */
  readonly fixedLevel?: number;
  readonly level?: FieldReference;
  readonly flag?: FieldReference;
  readonly clearCode?: number;
  readonly dmaStartVector?: number;
  /** For a pin's interrupt: its signal, and the bits that choose what triggers it. */
  readonly trigger?: {
    readonly signal: string;
    readonly falling?: FieldReference;
    readonly levelMode?: FieldReference;
    readonly bothEdges?: FieldReference;
  };
  readonly releasesHalt: readonly StandbyMode[];
  readonly releasesHaltWhenMasked: readonly StandbyMode[];
}

export interface PinFunction {
  readonly signal: string;
  readonly direction: 'in' | 'out' | 'inout' | 'analog';
  /** The function is connected while every one of these holds. */
  readonly when: readonly (
    { readonly field: FieldReference; readonly value: number } | { readonly pin: string; readonly value: number }
  )[];
}

export interface PinDescription {
  readonly name: string;
  /** For a port pin, its bit in the port's register. */
  readonly data?: FieldReference;
  /** Fixed, or the bit that makes it an output. */
  readonly direction: 'in' | 'out' | 'inout' | FieldReference;
  /** `latch`: on while the pin's output data is 1, which is its latch or the level of the selected function. */
  readonly pullUp?: 'always' | 'latch';
  readonly openDrain?: FieldReference;
  /** The level that a usual board holds it at, which it has until a user drives it. */
  readonly strap?: 0 | 1;
  readonly functions: readonly PinFunction[];
}

/** Internal memory. Everything else is external. */
export interface MemoryRegion {
  readonly kind: 'registers' | 'ram' | 'rom';
  readonly start: number;
  /** Where it lies in multi boot mode, if not at `start`. */
  readonly bootStart?: number;
  readonly size: number;
  /** The bus width in bits. */
  readonly width: 8 | 16;
  readonly waits: number;
}

export interface ChipDescription {
  readonly name: string;
  readonly cpu: CpuDescription;
  /** In hertz. */
  readonly oscillator: { readonly default: number; readonly min: number; readonly max: number };
  readonly memory: Readonly<Record<string, MemoryRegion>>;
  readonly peripherals: readonly PeripheralLayout[];
  readonly interrupts: readonly InterruptDescription[];
  readonly pins: readonly PinDescription[];
}

/** A generated chip. `types` is never there; it lets the compiler infer the chip's accessors and pin names. */
export interface TypedChip<Registers, PinName extends string> extends ChipDescription {
  readonly types?: { readonly registers: Registers; readonly pin: PinName };
}

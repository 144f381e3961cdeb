// The types of the plain data that describes a chip to the runtime: registers, interrupts, pins and memory. The
// generator makes this data from a spec; docs/spec-format.md describes the same facts as JSON.
import type { BitRange, CpuDescription } from './cpu-description.js';

/** Whether software may read, write, or do both. */
export type Access = 'read-write' | 'read-only' | 'write-only';

/** A name for one code of a field; SVD calls it an enumerated value. */
export interface NamedValue {
  /** The value's name, such as `T4`. */
  readonly name: string;
  /** The field's bits for this value, not shifted into place. */
  readonly code: number;
  /** The number that the code stands for, such as a divisor, a period or a count of wait states. */
  readonly quantity?: number;
}

/** A field of a register: its bits, its access mode and its side effects. */
export interface FieldLayout extends BitRange {
  /** The field's name on this peripheral, as in the manual: `BR1CK`. */
  readonly name: string;
  /** Whether software may read and write the field. */
  readonly access: Access;
  /** The codes that have names. */
  readonly values?: readonly NamedValue[];
  /** Codes that software must not write. */
  readonly reserved?: readonly number[];
  /** The only value that software may write. */
  readonly mustWrite?: number;
  /** The value that a read always gives, whatever was written. */
  readonly readsAs?: number;
  /** A read of the register clears the field. */
  readonly clearedOnRead?: boolean;
  /** Writing 1 sets the field, writing 0 does nothing, and the hardware clears it. */
  readonly selfClearing?: boolean;
  /** The address lines that the field holds or masks: one line for each bit, or all of them if it has one bit. */
  readonly addressLines?: BitRange;
}

/** One 8-bit register of a peripheral. */
export interface RegisterLayout {
  /** The register's name on this peripheral, as in the manual: `SC1MOD0`. */
  readonly name: string;
  /** The address at which the CPU reads and writes the register. */
  readonly address: number;
  /** The index of the register's stored value, if that is not `address` because two registers share the address. */
  readonly storage?: number;
  /** Whether software may read and write the register. With `none`, it has an address but no hardware. */
  readonly access: Access | 'none';
  /** The value after a reset. Undefined bits are 0 here. */
  readonly reset: number;
  /** The mask of the bits that have no reset value or do not exist. */
  readonly undefinedMask: number;
  /**
   * Set if read-modify-write instructions are not safe on this register. With `unsafe-if-input`, a read gives pin
   * levels, so writing the value back changes the latches of input pins.
   */
  readonly readModifyWrite?: 'prohibited' | 'unsafe-if-input';
  /** Reads and writes reach different registers, so a write does not change what a read gives. */
  readonly separateWrite?: boolean;
  /** Writes are dropped while the protect key is on. */
  readonly protected?: boolean;
  /** The fields, by the names that they have in the peripheral's kind: `BRnCK`. */
  readonly fields: Readonly<Record<string, FieldLayout>>;
}

/** A resolved reference to a field of any peripheral. */
export interface FieldReference extends BitRange {
  /** `REGISTER.FIELD`, for messages. */
  readonly name: string;
  /** The address of the field's register. */
  readonly address: number;
}

/** One instance of a peripheral kind. Each record's keys are the kind's names, such as `SCnBUF` and `INTRXn`. */
export interface PeripheralLayout {
  /** The peripheral's name, such as `SIO1`. */
  readonly name: string;
  /** The name of its kind, such as `SerialChannel`. */
  readonly kind: string;
  /** Set if the kind asks for the built-in behaviour of its name. The kinds of the default chip get it without asking. */
  readonly builtIn?: true;
  /** The optional features of its kind that the peripheral has. */
  readonly features?: Readonly<Partial<Record<string, true>>>;
  /** The peripheral's registers. */
  readonly registers: Readonly<Record<string, RegisterLayout>>;
  /** The chip's name for each of the kind's interrupts. */
  readonly interrupts: Readonly<Record<string, string>>;
  /** The chip's name for each of the kind's signals. A signal is a pin's function or a line to another peripheral. */
  readonly signals: Readonly<Record<string, string>>;
  /** The signals that the kind marks as chip selects, by the chip's names. */
  readonly chipSelects?: readonly string[];
  /** The value of each of the kind's constants. */
  readonly constants: Readonly<Record<string, number>>;
  /**
   * The bit that keeps the peripheral's clocks running in IDLE2. Without it, they run whenever the system clock does.
   */
  readonly runsInIdle?: FieldReference;
}

/** A low-power mode that the HALT instruction enters. */
export type StandbyMode = 'IDLE2' | 'IDLE1' | 'STOP';

/** One interrupt source, and the register fields that control it. */
export interface InterruptDescription {
  /** The interrupt's name, such as `INTTA0`. */
  readonly name: string;
  /** Further names of the same vector: `SWI0` for RESET. */
  readonly aliases?: readonly string[];
  /** What requests it: the CPU (an exception or an instruction), a pin, or a peripheral. */
  readonly origin: 'cpu' | 'pin' | 'internal';
  /** The offset in the vector table. Among requests of the same level, the lowest vector has priority. */
  readonly vector: number;
  /** The level of an interrupt that is not maskable. */
  readonly fixedLevel?: number;
  /** The field that holds the level of a maskable interrupt. */
  readonly level?: FieldReference;
  /** The field that shows the request of a maskable interrupt. */
  readonly flag?: FieldReference;
  /** The code that software writes to clear the request. */
  readonly clearCode?: number;
  /** The code that makes this interrupt start a micro DMA channel. */
  readonly dmaStartVector?: number;
  /** For a pin's interrupt: its signal, and the bits that choose what triggers it. */
  readonly trigger?: {
    /** The signal that triggers the interrupt. */
    readonly signal: string;
    /** The bit that selects the falling edge or the low level. Without such a bit, those are always selected. */
    readonly falling?: FieldReference;
    /** The bit that selects triggering by level and not by edge. */
    readonly levelMode?: FieldReference;
    /** The bit that makes both edges trigger the interrupt. */
    readonly bothEdges?: FieldReference;
  };
  /** The standby modes that a request ends. */
  readonly releasesHalt: readonly StandbyMode[];
  /** The standby modes that a request ends even while the interrupt is masked. */
  readonly releasesHaltWhenMasked: readonly StandbyMode[];
  /** Whether only the CPU's own accesses cause it, so that no HALT waits for it. */
  readonly trap?: boolean;
}

/** A signal that can be connected to a pin. */
export interface PinFunction {
  /** The signal's name, such as `TXD0`. */
  readonly signal: string;
  /** The signal's direction, as the chip sees it. */
  readonly direction: 'in' | 'out' | 'inout' | 'analog';
  /** The function is connected while each of these fields or pins has the given value. */
  readonly when: readonly (
    { readonly field: FieldReference; readonly value: number } | { readonly pin: string; readonly value: number }
  )[];
  /** The pin has the opposite level to the signal while these conditions hold. If the list is empty, it always has. */
  readonly inverted?: PinFunction['when'];
}

/** One pin of the chip. */
export interface PinDescription {
  /** The pin's name, such as `P80`. */
  readonly name: string;
  /** Other names for the pin, such as that of a use of the port which has no signal of its own. */
  readonly aliases?: readonly string[];
  /** For a port pin, its bit in the port's register. */
  readonly data?: FieldReference;
  /** A fixed direction, or the bit that makes the pin an output. */
  readonly direction: 'in' | 'out' | 'inout' | FieldReference;
  /**
   * When the internal pull-up is on. With `latch`, it is on while the pin's output data is 1. The output data is the
   * port's latch, or the level of the selected function.
   */
  readonly pullUp?: 'always' | 'latch';
  /** The bit that makes the output open drain. */
  readonly openDrain?: FieldReference;
  /** The output is open drain, and no bit changes that. */
  readonly alwaysOpenDrain?: true;
  /** The level at which a typical board holds the pin. The pin has this level until a user drives it. */
  readonly strap?: 0 | 1;
  /** The signals that can be connected to the pin. */
  readonly functions: readonly PinFunction[];
}

/** A region of internal memory. All addresses outside these regions are external. */
export interface MemoryRegion {
  /** What the region holds. */
  readonly kind: 'registers' | 'ram' | 'rom';
  /** The region's first address. */
  readonly start: number;
  /** The first address in boot mode, if that differs from `start`. */
  readonly bootStart?: number;
  /** True if the region is mapped only in boot mode. */
  readonly bootOnly?: boolean;
  /** The size in bytes. */
  readonly size: number;
  /** The bus width in bits. */
  readonly width: 8 | 16;
  /** The number of wait states in each access. */
  readonly waits: number;
}

/** Everything that the runtime knows about a chip. */
export interface ChipDescription {
  /** The chip's name, such as `TMP91C829`. */
  readonly name: string;
  /** The CPU's registers, instructions and timing. */
  readonly cpu: CpuDescription;
  /** The frequencies that the oscillator may have. */
  readonly oscillator: {
    /** The frequency that is used if none is given, in hertz. */
    readonly default: number;
    /** The lowest frequency that the data sheet allows, in hertz. */
    readonly min: number;
    /** The highest frequency that the data sheet allows, in hertz. */
    readonly max: number;
  };
  /** The same for the low-speed oscillator, if the chip has one. */
  readonly lowOscillator?: ChipDescription['oscillator'];
  /** The supply voltage of a typical board, at which VREFH starts. */
  readonly supplyVolts?: number;
  /** The regions of internal memory, by name. */
  readonly memory: Readonly<Record<string, MemoryRegion>>;
  /** Every instance of a peripheral. */
  readonly peripherals: readonly PeripheralLayout[];
  /** Every interrupt source, sorted by vector. */
  readonly interrupts: readonly InterruptDescription[];
  /** Every pin. */
  readonly pins: readonly PinDescription[];
}

/** The description of a generated chip, which also carries the types of its registers and pin names. */
export interface TypedChip<Registers, PinName extends string> extends ChipDescription {
  /** Never set at run time. It only lets the compiler infer the two types. */
  readonly types?: {
    /** The type of the chip's register accessors. */
    readonly registers: Registers;
    /** The union of the chip's pin names. */
    readonly pin: PinName;
  };
}

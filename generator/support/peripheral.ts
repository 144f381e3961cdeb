// The base class of every generated stub, and the interface through which the machine drives a peripheral.
import type { PeripheralLayout, RegisterLayout } from './chip-description.js';
import { masksOf, storageOf } from './fields.js';
import type { InterruptLine, PeripheralServices, Signal } from './services.js';
import { storedRegister } from './stored-register.js';

/** One register as the bus sees it. */
export interface RegisterPort {
  /** The register's address, fields and reset value. */
  readonly layout: RegisterLayout;
  /** Whether a read has no side effect, and gives the same value until the next event or write. Polling is then fast. */
  readonly steady: boolean;
  /** Reads the register, with the side effects of a read. */
  read(): number;
  /** The register's value, write-only bits included, with no side effect. */
  peek(): number;
  /** Stores the writable bits, and runs the write hook. */
  write(value: number): void;
  /**
   * @internal The `read` and `write` that the stub made, and their hooks. While the port still has those two functions,
   * the machine knows what an access does, and may leave it out where no hook would run.
   */
  readonly origin?: { readonly read: unknown; readonly write: unknown; readonly hooks: RegisterHooks };
}

/** What the machine needs of a peripheral. */
export interface Peripheral {
  /** The peripheral's name, registers, interrupts, signals and constants on this chip. */
  readonly layout: PeripheralLayout;
  /**
   * Everything that can change, other than registers, events and signals, as plain JSON data. A snapshot saves this
   * object and a restore replaces it, so keep no other reference to it.
   */
  state?: object;
  /** True while the peripheral has work that will end by itself or could end a HALT. A halted run waits for that work. */
  isBusy?(): boolean;
  /** The chip's name for the signal whose edges the peripheral now counts, if it is not using a clock of its own. */
  readonly clockSignal?: string | undefined;
  /** If the present settings keep the peripheral from requesting this interrupt, the reason, for `endless-halt`. */
  whyCannotRequest?(interrupt: string): string | undefined;
  /** Called after a snapshot has been restored. Enable the listeners that the restored state needs. */
  onRestore?(): void;
  /** @internal Converts the `state` from a snapshot of an older format version. It must change nothing else. */
  migrateState?(saved: object | undefined, version: number): object;
  /** Gives the bus's view of each register. Called once, after all peripherals have been constructed. */
  connect(): RegisterPort[];
  /** Gives the registers their reset values. A reset calls this on every peripheral before it calls any `onReset`. */
  resetRegisters(): void;
  /** Called at power-on and at each reset, when all registers have their reset values. */
  onReset?(): void;
}

/** The names that a kind declares in the spec. */
export interface PeripheralKind {
  /** The type of each register, by name. */
  readonly registers: object;
  /** The names of its interrupts. */
  readonly interrupts: string;
  /** The names of its signals. */
  readonly signals: string;
  /** The names of its constants. */
  readonly constants: string;
  /** Constants that a chip may lack. */
  readonly optionalConstants?: string;
  /** Interrupts that only peripherals with some feature have. */
  readonly optionalInterrupts?: string;
  /** Signals that only peripherals with some feature have. */
  readonly optionalSignals?: string;
}

/** An optional property for each name in one of the kind's lists, if the kind has that list. */
type Optional<Kind, List extends keyof PeripheralKind, Value> =
  Kind extends Readonly<Record<List, infer Name extends string>> ? { readonly [Key in Name]?: Value } : unknown;

type Constants<Kind extends PeripheralKind> = Readonly<Record<Kind['constants'], number>> &
  Optional<Kind, 'optionalConstants', number>;
type Interrupts<Kind extends PeripheralKind> = Readonly<Record<Kind['interrupts'], InterruptLine>> &
  Optional<Kind, 'optionalInterrupts', InterruptLine>;
type Signals<Kind extends PeripheralKind> = Readonly<Record<Kind['signals'], Signal>> &
  Optional<Kind, 'optionalSignals', Signal>;

/** A stub declares these for each register; `NAME` is the register's name in the kind. */
export interface RegisterHooks {
  /** `onWriteNAME`: runs after the writable bits are stored. `value` is the byte as the CPU wrote it. */
  onWrite?: ((value: number, previous: number) => void) | undefined;
  /** `onReadNAME`: a read's side effects; runs after the value is taken. */
  onRead?: (() => void) | undefined;
  /** `peekNAME`: what a read gives, if that is not the stored value. It must have no effect that firmware can see. */
  peek?: ((stored: number) => number) | undefined;
  /** See `RegisterPort.steady`. By default a register is steady unless it has a `peek` or a read has a side effect. */
  steady?: boolean;
  /**
   * For a write-only register: the byte that only restarts a timeout, as a watchdog's clear code does. Its write must
   * only move events later, and change nothing that a steady register shows. Of several such writes with no
   * event or hook between them, the machine may then leave out all but the last.
   */
  restartCode?: number | undefined;
}

/** A hook's name is one of these, followed by its register's name in the kind. */
export const HOOK_PREFIXES: readonly string[] = ['onWrite', 'onRead', 'peek'];

type HookNames = Readonly<Record<'onWrite' | 'onRead' | 'peek', string>>;

/** A property is found much faster by a string that has been used as a name before. */
const hookNames = new Map<string, HookNames>();

function hookNamesOf(register: string): HookNames {
  let names = hookNames.get(register);
  if (!names) {
    names = { onWrite: `onWrite${register}`, onRead: `onRead${register}`, peek: `peek${register}` };
    hookNames.set(register, names);
  }
  return names;
}

function mapValues<From, To>(record: Readonly<Record<string, From>>, map: (value: From) => To): Record<string, To> {
  const mapped: Record<string, To> = {};
  for (const key in record) mapped[key] = map(record[key] as From);
  return mapped;
}

/** Stores, masks and resets a peripheral's registers, wherever its layout puts them. */
export class PeripheralStub<Kind extends PeripheralKind = PeripheralKind> implements Peripheral {
  /** The registers, by the kind's names. Reading or setting a field here has no side effect. */
  readonly regs: Kind['registers'];
  /** The interrupt request lines, by the kind's names. */
  readonly interrupts: Interrupts<Kind>;
  /** The lines to pins and to other peripherals, by the kind's names. */
  readonly signals: Signals<Kind>;
  /** The values of the constants that the spec gives this peripheral. */
  readonly constants: Constants<Kind>;

  constructor(
    /** The peripheral's name, registers, interrupts, signals and constants on this chip. */
    readonly layout: PeripheralLayout,
    /** What the machine offers: clocks, interrupts, pins, reset, the bus and more. */
    readonly services: PeripheralServices,
  ) {
    // Frozen, so that `regs.NAME = 5` in plain JavaScript is an error and does not replace the register.
    this.regs = Object.freeze(mapValues(layout.registers, (register) => storedRegister(services.registers, register)));
    this.interrupts = mapValues(layout.interrupts, (name) => services.interrupt(name)) as Interrupts<Kind>;
    this.signals = mapValues(layout.signals, (name) => services.signal(name)) as Signals<Kind>;
    this.constants = layout.constants as Constants<Kind>;
  }

  /** Define it to keep a halted run going while the peripheral has work that will end by itself or could end a HALT. */
  isBusy?(): boolean;
  /** Define it to say why the present settings rule out this interrupt, so that `endless-halt` can give the reason. */
  whyCannotRequest?(interrupt: string): string | undefined;
  /** Define it to enable the listeners that a restored snapshot needs. */
  onRestore?(): void;
  /** Define it to act at power-on and at each reset, when all registers have their reset values. */
  onReset?(): void;

  /** Gives the registers their reset values. */
  resetRegisters(): void {
    for (const layout of Object.values(this.layout.registers))
      this.services.registers[storageOf(layout)] = layout.reset;
  }

  /** Gives the bus's view of each register. The machine calls it once. */
  connect(): RegisterPort[] {
    return Object.entries(this.layout.registers).map(([name, register]) =>
      createPort(this.services.registers, register, this.hooksFor(name)),
    );
  }

  /** A peripheral that treats all its registers alike, such as the ports, overrides this instead of named hooks. */
  protected hooksFor(register: string): RegisterHooks {
    const methods = this as unknown as Record<string, ((...values: number[]) => number) | undefined>;
    const { onWrite, onRead, peek } = hookNamesOf(register);
    return {
      onWrite: methods[onWrite]?.bind(this),
      onRead: methods[onRead]?.bind(this),
      peek: methods[peek]?.bind(this),
    };
  }
}

function createPort(registers: Uint8Array, layout: RegisterLayout, hooks: RegisterHooks): RegisterPort {
  const index = storageOf(layout);
  const { onWrite, onRead, peek, restartCode } = hooks;
  const { replaced, setOnly, readable, readOnes, clearedOnRead } = masksOf(layout);
  const stored = (): number => registers[index] ?? 0;
  const current = (): number => (peek ? peek(stored()) : stored());

  function read(): number {
    const value = (current() & readable) | readOnes;
    if (clearedOnRead !== 0) registers[index] = stored() & ~clearedOnRead;
    onRead?.();
    return value;
  }

  function write(value: number): void {
    const previous = stored();
    registers[index] = (previous & ~replaced) | (value & (replaced | setOnly));
    onWrite?.(value, previous);
  }

  const steady = hooks.steady ?? !(peek || onRead || clearedOnRead);
  return {
    layout,
    steady,
    peek: current,
    read,
    write,
    origin: { read, write, hooks: { onWrite, onRead, peek, restartCode } },
  };
}

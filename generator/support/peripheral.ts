import type { PeripheralLayout, RegisterLayout } from './chip-description.js';
import { masksOf, storageOf } from './fields.js';
import type { InterruptLine, PeripheralServices, Signal } from './services.js';
import { storedRegister } from './stored-register.js';

/** One register as the bus sees it. */
export interface RegisterPort {
  readonly layout: RegisterLayout;
  /** A read changes nothing, and gives the same until the next event or write. A polling loop can then be fast. */
  readonly steady: boolean;
  read(): number;
  /** The register's value, write-only bits included, with no side effect. */
  peek(): number;
  write(value: number): void;
}

/** What the machine needs of a peripheral. */
export interface Peripheral {
  readonly layout: PeripheralLayout;
  /**
   * All that can change, apart from registers, events and signals, as plain JSON data. Snapshots save and replace it,
   * so keep no other reference to it.
   */
  state?: object;
  /** True while it has work that will end by itself or could end a HALT. A halted run goes on as long as it does. */
  isBusy?(): boolean;
  /** The signal, by the chip's name, whose edges it is set to count in place of a clock of its own. */
  readonly clockSignal?: string | undefined;
  /** Called once a snapshot has put everything back: enable the listeners that the state calls for. */
  onRestore?(): void;
  /** @internal Turns the `state` of a snapshot of an older format version into today's. It changes nothing else. */
  migrateState?(saved: object | undefined, version: number): object;
  connect(): RegisterPort[];
  /** A reset does this to every peripheral, and then calls each one's `onReset`. */
  resetRegisters(): void;
  onReset?(): void;
}

/** The names that a kind declares in the spec. */
export interface PeripheralKind {
  readonly registers: object;
  readonly interrupts: string;
  readonly signals: string;
  readonly constants: string;
  /** Constants that a chip may lack. */
  readonly optionalConstants?: string;
}

type Constants<Kind extends PeripheralKind> = Readonly<Record<Kind['constants'], number>> &
  (Kind extends { readonly optionalConstants: infer Name extends string }
    ? { readonly [Key in Name]?: number }
    : unknown);

/** A stub declares these for each register; `NAME` is the register's name in the kind. */
export interface RegisterHooks {
  /** `onWriteNAME`: runs after the writable bits are stored. `value` is the byte as the CPU wrote it. */
  onWrite?: ((value: number, previous: number) => void) | undefined;
  /** `onReadNAME`: a read's side effects; runs after the value is taken. */
  onRead?: (() => void) | undefined;
  /** `peekNAME`: what a read gives, if that is not the stored value. It must have no side effect. */
  peek?: ((stored: number) => number) | undefined;
  /** Overrides the guess that a register is steady unless it has a `peek` or a read's side effect. */
  steady?: boolean;
}

function mapValues<Key extends string, From, To>(
  record: Readonly<Record<string, From>>,
  map: (value: From) => To,
): Record<Key, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)])) as Record<Key, To>;
}

/** Stores, masks and resets a peripheral's registers, wherever its layout puts them. */
export class PeripheralStub<Kind extends PeripheralKind = PeripheralKind> implements Peripheral {
  readonly regs: Kind['registers'];
  readonly interrupts: Readonly<Record<Kind['interrupts'], InterruptLine>>;
  readonly signals: Readonly<Record<Kind['signals'], Signal>>;
  readonly constants: Constants<Kind>;

  constructor(
    readonly layout: PeripheralLayout,
    readonly services: PeripheralServices,
  ) {
    this.regs = mapValues(layout.registers, (register) => storedRegister(services.registers, register));
    this.interrupts = mapValues(layout.interrupts, (name) => services.interrupt(name));
    this.signals = mapValues(layout.signals, (name) => services.signal(name));
    this.constants = layout.constants as Constants<Kind>;
  }

  isBusy?(): boolean;
  onRestore?(): void;
  onReset?(): void;

  resetRegisters(): void {
    for (const layout of Object.values(this.layout.registers))
      this.services.registers[storageOf(layout)] = layout.reset;
  }

  connect(): RegisterPort[] {
    return Object.entries(this.layout.registers).map(([name, register]) =>
      createPort(this.services.registers, register, this.hooksFor(name)),
    );
  }

  /** A peripheral that treats all its registers alike, such as the ports, overrides this instead of named hooks. */
  protected hooksFor(register: string): RegisterHooks {
    const methods = this as unknown as Record<string, ((...values: number[]) => number) | undefined>;
    return {
      onWrite: methods[`onWrite${register}`]?.bind(this),
      onRead: methods[`onRead${register}`]?.bind(this),
      peek: methods[`peek${register}`]?.bind(this),
    };
  }
}

function createPort(registers: Uint8Array, layout: RegisterLayout, hooks: RegisterHooks): RegisterPort {
  const index = storageOf(layout);
  const { onWrite, onRead, peek } = hooks;
  const { replaced, setOnly, readable, readOnes, clearedOnRead } = masksOf(layout);
  const stored = (): number => registers[index] ?? 0;
  const current = (): number => (peek ? peek(stored()) : stored());
  return {
    layout,
    steady: hooks.steady ?? !(peek || onRead || clearedOnRead),
    peek: current,
    read(): number {
      const value = (current() & readable) | readOnes;
      registers[index] = stored() & ~clearedOnRead;
      onRead?.();
      return value;
    },
    write(value: number): void {
      const previous = stored();
      registers[index] = (previous & ~replaced) | (value & (replaced | setOnly));
      onWrite?.(value, previous);
    },
  };
}

// All that a peripheral gets from the machine. Built-in peripherals and users' peripherals get the same services.
import type { ChipDescription } from './chip-description.js';
import type { BusService, MemoryService, SfrService } from './services/bus.js';
import type { Clock, ClockService, ClockSource } from './services/clocks.js';
import type { CpuService } from './services/cpu.js';
import type { InterruptInput, InterruptService } from './services/interrupts.js';
import type { PinService, Signal, VoltageService } from './services/pins.js';
import type { ResetService, StandbyService } from './services/power.js';

export * from './services/bus.js';
export * from './services/clocks.js';
export * from './services/cpu.js';
export * from './services/interrupts.js';
export * from './services/pins.js';
export * from './services/power.js';

/** What the machine gives each peripheral. Interrupts and signals have the names that the chip gives them. */
export interface PeripheralServices {
  /** The chip's description: its memory, interrupts, pins and the layouts of all its peripherals. */
  readonly chip: ChipDescription;
  /** The stored value of every register, by address. */
  readonly registers: Uint8Array;
  /** The machine's time and the clock gear. */
  readonly clocks: ClockService;
  /** All interrupt lines and the vector table, for a controller. */
  readonly interrupts: InterruptService;
  /** The pins, for a port. */
  readonly pins: PinService;
  /** The analog pins, for a converter. */
  readonly voltages: VoltageService;
  /** The chip's reset, for a watchdog. */
  readonly reset: ResetService;
  /** The standby modes. */
  readonly standby: StandbyService;
  /** The registers of other peripherals. */
  readonly sfr: SfrService;
  /** The memory map, for a chip select controller. */
  readonly memory: MemoryService;
  /** The bus, for a DMA controller or another bus master. */
  readonly bus: BusService;
  /** The CPU. */
  readonly cpu: CpuService;
  /** The peripheral's own clock, which standby stops. Call it while constructing. Later calls return the same object. */
  clock(source: ClockSource): Clock;
  /** The request line of this interrupt. */
  interrupt(name: string): InterruptInput;
  /** The signal of this name. */
  signal(name: string): Signal;
  /** The chip's peripherals of one kind. Call it from `onReset` or later, and not while constructing. */
  peripheralsOfKind(kind: string): readonly object[];
  /**
   * Makes a diagnostic. The user is told once of each code and subject, and repeats are counted.
   * @param subject What the diagnostic is about, such as a register's name.
   * @param pc The instruction to blame, if it is not the present one.
   */
  report(code: string, subject: string, message: string, pc?: number): void;
}

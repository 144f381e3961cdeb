import type { ChipDescription, PeripheralLayout } from '../../generated/support/chip-description.js';
import type { Peripheral } from '../../generated/support/peripheral.js';
import type { Level, PeripheralServices } from '../../generated/support/services.js';
import { Engine } from '../cpu/engine.js';
import { Slot, CpuLayout } from '../cpu/layout.js';
import { AddressMap } from './address-map.js';
import { Voltages } from '../api/analog.js';
import { Arena, ArenaOffset } from '../memory/arena.js';
import type { FittedMemory } from './board/board.js';
import { Bus } from '../memory/bus.js';
import { ClockTree } from './clocks/clock-tree.js';
import { CrashCheck } from './diagnostics/crash-check.js';
import { Diagnostics } from './diagnostics/diagnostics.js';
import { reportMisuse, reportUndefined } from './diagnostics/instruction-faults.js';
import { Interrupts } from './interrupts.js';
import { Pads } from './pins/pads.js';
import { RegisterSpace } from './register-space.js';
import { InterruptedRepeats } from './repeats.js';
import { ResetControl } from './reset-control.js';
import { Scheduler } from './clocks/scheduler.js';
import { Sequencer } from './sequencer.js';
import { Standby } from './standby.js';
import { Wire } from './pins/wire.js';

/** Makes a peripheral. Only those that are part of the CPU's own workings need the system. */
export type PeripheralFactory = (layout: PeripheralLayout, services: PeripheralServices, system: System) => Peripheral;

export interface SystemOptions {
  readonly hertz: number;
  readonly translate: boolean;
  readonly createPeripheral: PeripheralFactory;
  /** The levels that pins are driven to from power-on. */
  readonly drives: Readonly<Record<string, Level>>;
  /** The board's memories; undefined if all external space is RAM. */
  readonly fitted: readonly FittedMemory[] | undefined;
}

/** The inside of a machine: every part of one chip, wired together. `Machine` is its public face. */
export class System {
  readonly hertz: number;
  readonly slots: Int32Array;
  /** The stored value of every special function register, by address. */
  readonly registers: Uint8Array;
  readonly diagnostics: Diagnostics;
  readonly crashes = new CrashCheck(this);
  readonly repeats = new InterruptedRepeats(this);
  readonly scheduler: Scheduler;
  readonly clocks: ClockTree;
  readonly interrupts: Interrupts;
  readonly registerSpace: RegisterSpace;
  readonly addressMap: AddressMap;
  readonly bus: Bus;
  readonly engine: Engine;
  readonly sequencer: Sequencer;
  readonly standby: Standby;
  readonly resetControl: ResetControl;
  readonly pads: Pads;
  readonly voltages: Voltages;
  readonly wires = new Map<string, Wire>();
  readonly peripherals: readonly Peripheral[];

  constructor(
    readonly chip: ChipDescription,
    { hertz, translate, createPeripheral, drives, fitted }: SystemOptions,
  ) {
    const layout = new CpuLayout(chip.cpu);
    const arena = new Arena(translate);
    const registerAreas = Object.values(chip.memory).filter(({ kind }) => kind === 'registers');
    this.hertz = hertz;
    this.slots = new Int32Array(arena.buffer, ArenaOffset.slots, layout.slotCount);
    this.registers = new Uint8Array(Math.max(0, ...registerAreas.map(({ start, size }) => start + size)));
    this.diagnostics = new Diagnostics(
      () => this.slots[Slot.PC],
      (code) => this.crashes.divert(code),
    );
    this.scheduler = new Scheduler(() => this.interruptRun());
    this.clocks = new ClockTree(this.scheduler, this.registers, chip.cpu.timing.clocksPerState);
    this.interrupts = new Interrupts(chip, this.registers, this.slots, this.diagnostics);
    this.registerSpace = new RegisterSpace(this.registers, this.diagnostics);
    this.pads = new Pads(this, drives);
    this.voltages = new Voltages(this.scheduler);
    this.addressMap = new AddressMap(this, fitted);
    this.bus = new Bus(arena, chip.cpu, this.addressMap);
    this.engine = new Engine(layout, arena, this.slots, this.bus, {
      seek: (states) => this.sequencer.seek(states),
      onUndefined: (instruction) => reportUndefined(this, instruction),
      onMisuse: (misuse, address) => reportMisuse(this, misuse, address),
      beforeNewCode: () => this.crashes.beforeNewCode(),
      afterNewAddress: (from) => this.crashes.afterNewAddress(from),
      onOverwrite: (address) => this.crashes.onOverwrite(address),
    });
    this.engine.interpreter.onRedirect = () => this.crashes.recover();
    this.sequencer = new Sequencer(this);
    this.standby = new Standby(this);
    this.resetControl = new ResetControl(this);
    this.peripherals = chip.peripherals.map((owner) => createPeripheral(owner, this.servicesFor(owner), this));
    for (const peripheral of this.peripherals) for (const port of peripheral.connect()) this.registerSpace.add(port);
    this.reset();
  }

  wire(name: string): Wire {
    let wire = this.wires.get(name);
    if (!wire) this.wires.set(name, (wire = new Wire(name)));
    return wire;
  }

  /** Makes the engine return once the present instruction has ended, because what comes next has changed. */
  interruptRun(): void {
    this.slots[Slot.yield] = 1;
  }

  /** Call it between instructions only. Memory and most CPU registers keep their contents. */
  reset(): void {
    this.standby.leave();
    this.crashes.recover();
    this.repeats.suspended = [];
    for (const peripheral of this.peripherals) peripheral.resetRegisters();
    this.pads.update();
    this.addressMap.onReset();
    this.interrupts.reset();
    for (const peripheral of this.peripherals) peripheral.onReset?.();
    this.engine.interpreter.reset();
    this.resetControl.holdWhileAsserted();
    for (const observer of this.sequencer.observers) observer.afterReset?.();
  }

  private servicesFor(owner: PeripheralLayout): PeripheralServices {
    return {
      registers: this.registers,
      clock: (source) => this.clocks.clockFor(owner, source),
      interrupt: (name) => this.interrupts.line(name),
      signal: (name) => this.wire(name),
      report: (code, subject, message) => this.diagnostics.report(code, subject, message),
    };
  }
}

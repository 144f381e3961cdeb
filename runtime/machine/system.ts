// The inside of a machine. `System` builds the components of one chip in order, wires them together, and resets them.
// `Machine` in runtime/api/ is its public interface. Peripherals never see the `System`: they get the services in
// services/.
import type { ChipDescription, PeripheralLayout } from '../../generated/support/chip-description.js';
import type { Peripheral } from '../../generated/support/peripheral.js';
import type { Level, PeripheralServices } from '../../generated/support/services.js';
import { Arena, ArenaOffset } from '../memory/arena.js';
import type { Bus } from '../memory/bus.js';
import type { Image } from '../memory/image.js';
import { Engine, type EngineHost } from '../cpu/engine.js';
import { CpuLayout, Slot } from '../cpu/layout.js';
import { RegisterCache } from '../cpu/register-cache.js';
import { CpuRegisters } from '../cpu/registers.js';
import { AddressMap } from './board/address-map.js';
import type { Board, PlacedMemory } from './board/board.js';
import { registerAreasOf } from './chip-registers.js';
import { ClockTree, type Oscillators } from './clocks/clock-tree.js';
import { Scheduler } from './clocks/scheduler.js';
import { CodeFinder } from './diagnostics/code-finder.js';
import { CrashCheck } from './diagnostics/crash-check.js';
import { Diagnostics } from './diagnostics/diagnostics.js';
import { reportMisuse, reportUndefined } from './diagnostics/instruction-faults.js';
import { Interrupts } from './interrupts.js';
import { Pads } from './pins/pads.js';
import { Voltages } from './pins/voltages.js';
import { Wires } from './pins/wire.js';
import { RegisterSpace } from './registers/register-space.js';
import { InterruptedRepeats } from './repeats.js';
import { ResetControl } from './reset-control.js';
import { RunState } from './run-state.js';
import { Sequencer } from './sequencer.js';
import { serviceFactory } from './services/index.js';
import { Standby } from './standby.js';

export type PeripheralFactory = (layout: PeripheralLayout, services: PeripheralServices) => Peripheral;

interface SystemOptions extends Oscillators {
  readonly translate: boolean;
  readonly createPeripheral: PeripheralFactory;
  /** The levels that pins are driven to from power-on. */
  readonly drives: Readonly<Record<string, Level>>;
  /** The board as plain data, which snapshots store. */
  readonly board: Board | undefined;
  /** The board's memories; undefined if all external space is RAM. */
  readonly boardMemories: readonly PlacedMemory[] | undefined;
}

export class System {
  readonly hertz: number;
  readonly lowHertz: number | undefined;
  readonly board: Board | undefined;
  /** The images that have been loaded. They are kept for their symbols and source lines. */
  images: readonly Image[] = [];
  /** The cycle at which the last run was meant to end. The run's last instruction may have gone past it. */
  horizon = 0;
  /** The CPU's registers and flags, indexed by `Slot`. */
  readonly slots: Int32Array;
  /** The stored value of every special function register, by address. */
  readonly registers: Uint8Array;
  readonly runState: RunState;
  readonly diagnostics: Diagnostics;
  readonly scheduler: Scheduler;
  readonly clocks: ClockTree;
  readonly interrupts: Interrupts;
  readonly registerSpace: RegisterSpace;
  readonly wires = new Wires();
  readonly pads: Pads;
  readonly voltages: Voltages;
  readonly addressMap: AddressMap;
  readonly bus: Bus;
  readonly engine: Engine;
  readonly cpu: CpuRegisters;
  readonly crashes: CrashCheck;
  readonly repeats: InterruptedRepeats;
  readonly resetControl: ResetControl;
  readonly standby: Standby;
  readonly sequencer: Sequencer;
  readonly peripherals: readonly Peripheral[] = [];

  constructor(
    readonly chip: ChipDescription,
    { hertz, lowHertz, translate, createPeripheral, drives, board, boardMemories }: SystemOptions,
  ) {
    const layout = new CpuLayout(chip.cpu);
    const arena = new Arena(translate);
    const registerAreas = registerAreasOf(chip);
    const registerCache = new RegisterCache(arena);
    const codeFinder = new CodeFinder(this, () => this.images);
    this.hertz = hertz;
    this.lowHertz = lowHertz;
    this.board = board;
    this.slots = new Int32Array(arena.buffer, ArenaOffset.slots, layout.slotCount);
    const registerBytes = Math.max(0, ...registerAreas.map(({ start, size }) => start + size));
    this.registers = new Uint8Array(arena.buffer, ArenaOffset.registers, registerBytes);
    this.runState = new RunState(this.slots);
    this.diagnostics = new Diagnostics(
      () => this.slots[Slot.PC],
      (code) => this.crashes.intercept(code),
    );
    this.scheduler = new Scheduler(() => this.runState.onNextEventMoved());
    this.clocks = new ClockTree(this.scheduler, this.registers, chip.cpu.timing.clocksPerState, this);
    this.interrupts = new Interrupts(chip, this.registers, this.slots, this.diagnostics);
    this.registerSpace = new RegisterSpace(this.registers, registerCache, this.scheduler, this.diagnostics);
    this.pads = new Pads(chip, this.registers, registerCache, this.wires, this.scheduler, drives);
    this.voltages = new Voltages(this.scheduler, chip.supplyVolts);
    this.addressMap = new AddressMap(this, arena, boardMemories);
    this.bus = this.addressMap.bus;
    this.engine = new Engine(layout, arena, this.slots, this.bus, this.registerSpace, this.engineHost(codeFinder));
    this.cpu = new CpuRegisters(this.engine.interpreter);
    this.crashes = new CrashCheck(this, codeFinder);
    this.engine.interpreter.onRedirect = () => this.crashes.recover();
    this.repeats = new InterruptedRepeats(this, this.scheduler);
    this.resetControl = new ResetControl(this);
    this.standby = new Standby(this);
    this.sequencer = new Sequencer(this);

    const servicesFor = serviceFactory(this);
    this.peripherals = chip.peripherals.map((owner) => createPeripheral(owner, servicesFor(owner)));
    for (const peripheral of this.peripherals) for (const port of peripheral.connect()) this.registerSpace.add(port);
    this.reset();
  }

  /** Resets the chip. Memory and most CPU registers keep their contents. Call it between instructions only. */
  reset(): void {
    this.runState.resetting = true;
    this.runState.holds.clear();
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
    this.runState.resetting = false;
    for (const observer of this.sequencer.observers) observer.afterReset?.();
  }

  private engineHost(codeFinder: CodeFinder): EngineHost {
    return {
      seek: (states) => this.sequencer.seek(states),
      statesToNextEvent: (afresh) => this.sequencer.statesToNextEvent(afresh),
      onUndefined: (instruction) => reportUndefined(this, codeFinder, instruction),
      onMisuse: (misuse, address) => reportMisuse(this, misuse, address),
      beforeNewCode: () => this.crashes.beforeNewCode(),
      afterNewAddress: (from) => this.crashes.afterNewAddress(from),
      onOverwrite: (address) => this.crashes.onOverwrite(address),
    };
  }
}

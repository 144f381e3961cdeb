import type { Peripheral } from '../../generated/support/peripheral.js';
import type { BusMaster } from '../../generated/support/services.js';
import { refuse } from '../../common/arguments/refuse.js';
import { Slot } from '../cpu/layout.js';
import type { AccessListener } from '../memory/bus.js';
import type { IrqLine } from './irq-line.js';
import type { Observer } from './observer.js';
import type { StopReason } from './stop-reason.js';
import type { Scheduler } from './clocks/scheduler.js';
import type { CrashCheck } from './diagnostics/crash-check.js';
import type { HaltContext } from './diagnostics/halt-check.js';
import type { Pads } from './pins/pads.js';
import type { InterruptedRepeats } from './repeats.js';
import type { ResetControl } from './reset-control.js';
import type { RunState } from './run-state.js';
import type { Standby } from './standby.js';

export interface RunLimits {
  /** The run ends at the first instruction boundary at or after this oscillator cycle. */
  readonly cycle: number;
  /** From this cycle on it may end early, for 'time', wherever that costs least. */
  readonly pause: number;
  /** Counted from power-on. */
  readonly instructions: number;
  /** Whether to stop when the CPU is halted and nothing is under way, instead of sleeping on to `cycle`. */
  readonly stopWhenIdle: boolean;
}

export interface SequencerContext extends HaltContext {
  readonly crashes: CrashCheck;
  readonly pads: Pads;
  readonly repeats: InterruptedRepeats;
  readonly resetControl: ResetControl;
  readonly scheduler: Scheduler;
  readonly standby: Standby;
}

/** The most states that the engine runs at a stretch, so that its counters stay small integers. */
const MAX_TIMESLICE = 1 << 29;

/** The main loop: between instructions it fires events, takes interrupts, lets micro DMA in, and sleeps. */
export class Sequencer {
  /** Since power-on. */
  instructions = 0;
  /** Replaced rather than changed, so that an observer can leave while it is being told. */
  observers: Observer[] = [];
  /** Where a vector is read from. */
  vectorAddress: (vector: number) => number;
  /** What kept the last HALT from being the end; it nearly always does so for the next one too. */
  private lastBusy: Peripheral | undefined;
  private readonly runState: RunState;
  private stopReason: StopReason | undefined;
  /** The state at which the engine was last started. */
  private sliceStart = 0;
  /** The state at which a breakpoint last stopped the run, so that going on does not stop at it again. */
  private lastBreakState = -1;

  constructor(private readonly context: SequencerContext) {
    this.runState = context.runState;
    this.vectorAddress = (vector) => context.chip.cpu.vectors.base + vector;
  }

  /** Gives a function that removes the observer. */
  observe(observer: Observer): () => void {
    this.useObservers([...this.observers, observer]);
    return () => this.useObservers(this.observers.filter((other) => other !== observer));
  }

  /** Sets aside the observers that only look on, until the returned function is called. */
  suspendToolObservers(): () => void {
    const toolObservers = this.observers.filter(({ isHardware }) => !isHardware);
    this.useObservers(this.observers.filter(({ isHardware }) => isHardware));
    return () => this.useObservers([...toolObservers, ...this.observers]);
  }

  /** Whether an instruction is what comes next, rather than sleep, an interrupt or micro DMA. */
  get atInstruction(): boolean {
    const { slots, interrupts } = this.context;
    return (
      !slots[Slot.halted] && this.runState.holds.size === 0 && (!interrupts.acceptable || slots[Slot.deferred] !== 0)
    );
  }

  /** Completes "the CPU is". */
  get activity(): string {
    const { mode } = this.context.standby.state;
    if (this.runState.holds.size > 0) return `held by ${[...this.runState.holds].join(' and ')}`;
    return mode ? `halted in ${mode}` : 'running';
  }

  /** Has the next run stop at a breakpoint, even the one that ended the last. */
  clearLastBreak(): void {
    this.lastBreakState = -1;
  }

  /** Ends the run at the next instruction boundary. */
  stop(reason: StopReason): void {
    this.stopReason ??= reason;
    this.runState.exitEngine();
  }

  run(limits: RunLimits): StopReason {
    this.stopReason = undefined;
    this.runState.running = true;
    try {
      return this.loop(limits);
    } finally {
      this.runState.running = false;
      this.runState.cpuActivity = undefined;
    }
  }

  /** Sets the time to that of an instruction which starts so many states into the engine's run. */
  seek(states: number): void {
    this.context.scheduler.now = this.context.clocks.states.cycleOf(this.sliceStart + states);
  }

  private useObservers(observers: Observer[]): void {
    const listening = observers.filter(({ onAccess }) => onAccess);
    const notify: AccessListener = (kind, address, size, value) => {
      for (const each of listening) each.onAccess?.(kind, address, size, value);
    };
    this.observers = observers;
    this.context.bus.listener = listening.length > 0 ? notify : undefined;
  }

  private loop(limits: RunLimits): StopReason {
    const { slots, scheduler, interrupts, standby, resetControl } = this.context;
    const endCycle = Math.min(limits.cycle, limits.pause);
    scheduler.advanceTo(scheduler.now);
    for (;;) {
      resetControl.applyPending();
      standby.update();
      if (this.observers.length > 0) this.notifyBoundary();
      if (this.stopReason) return this.stopReason;
      if (this.instructions >= limits.instructions) return 'instructions';
      const waiting = slots[Slot.halted] !== 0 || this.runState.holds.size > 0;
      if (waiting && limits.stopWhenIdle && this.isIdle()) return 'halted';
      if (scheduler.now >= endCycle) return 'time';
      if (waiting) this.sleep(endCycle);
      else if (!interrupts.acceptable || slots[Slot.deferred]) this.execute(limits);
      else if (interrupts.highest) this.accept(interrupts.highest);
      else if (interrupts.highestMaster) this.transfer(interrupts.highestMaster);
    }
  }

  private notifyBoundary(): void {
    for (const observer of this.observers) observer.atBoundary?.();
  }

  private isIdle(): boolean {
    const { scheduler, peripherals, standby, resetControl, pads } = this.context;
    if (standby.warmingUp || resetControl.pulsing || pads.hasScheduledDrive) return false;
    if (!this.lastBusy?.isBusy?.()) this.lastBusy = peripherals.find((peripheral) => peripheral.isBusy?.());
    return !this.lastBusy || scheduler.nextDue() === Infinity;
  }

  private sleep(limit: number): void {
    const { scheduler, clocks } = this.context;
    this.advanceTo(clocks.states.tickFrom(Math.min(limit, scheduler.nextDue())));
  }

  private accept(line: IrqLine): void {
    const { slots, engine, clocks, crashes } = this.context;
    if (crashes.pendingBadJump) return crashes.reportBadJump(crashes.pendingBadJump);
    const { level, description } = line;
    const from = slots[Slot.PC];
    const start = clocks.states.ticks;
    this.context.interrupts.accept(line);
    const vectorAddress = this.vectorAddress(description.vector);
    if (engine.interpreter.flow === 'repeat') this.context.repeats.suspend();
    this.runState.cpuActivity = description;
    const states = engine.interpreter.interrupt(vectorAddress, level);
    this.runState.cpuActivity = undefined;
    if (!engine.cache.find(slots[Slot.PC])) crashes.afterInterrupt(description.name, vectorAddress, from);
    for (const observer of this.observers) observer.afterInterrupt?.(description, states, from);
    this.advanceTo(start + states);
    this.context.interrupts.entering = undefined;
  }

  /** One item at a time, even in a burst, so that events fire and a run can end between any two. */
  private transfer(master: BusMaster): void {
    const { interrupts, clocks } = this.context;
    const start = clocks.states.ticks;
    const states = master.transfer();
    if (!(states >= 1 && states % 1 === 0))
      refuse("the result of a bus master's transfer()", 'a whole number of states from 1 up', states);
    interrupts.arbitrate();
    for (const observer of this.observers) observer.afterTransfer?.(master.channel ?? 0, states);
    this.advanceTo(start + states);
  }

  private execute(limits: RunLimits): void {
    const { slots, engine, scheduler, clocks, interrupts, crashes } = this.context;
    const sliceStart = (this.sliceStart = clocks.states.ticks);
    if (engine.atBreakpoint && this.lastBreakState !== sliceStart) {
      this.lastBreakState = sliceStart;
      return this.stop('breakpoint');
    }
    if (crashes.pendingBadJump) return crashes.reportBadJump(crashes.pendingBadJump);
    const { hleHook } = engine.cache;
    if (hleHook?.covers(slots[Slot.PC]) && hleHook.takeOver(slots[Slot.PC])) return;
    if (this.observers.length > 0) return this.executeObserved();
    const statesTo = (cycle: number): number => Math.min(clocks.states.tickFrom(cycle) - sliceStart, MAX_TIMESLICE) | 0;
    // A request that is only waiting for a handler's first instruction is sampled right after it.
    const states = interrupts.acceptable ? 1 : statesTo(Math.min(limits.cycle, scheduler.next));
    const instructions = Math.min(limits.instructions - this.instructions, MAX_TIMESLICE) | 0;
    slots[Slot.deferred] = 0;
    this.runState.cpuActivity = 'instructions';
    engine.run(states, instructions, limits.pause < scheduler.next ? statesTo(limits.pause) : states);
    this.runState.cpuActivity = undefined;
    this.instructions += engine.instructions;
    this.advanceTo(sliceStart + engine.states);
  }

  private executeObserved(): void {
    const { slots, engine } = this.context;
    for (const observer of this.observers) observer.beforeInstruction?.();
    if (this.stopReason) return;
    slots[Slot.deferred] = 0;
    this.runState.cpuActivity = 'instructions';
    const site = engine.step();
    this.runState.cpuActivity = undefined;
    this.instructions += engine.instructions;
    for (const observer of this.observers) observer.afterInstruction?.(site, engine.states);
    this.advanceTo(this.sliceStart + engine.states);
  }

  private advanceTo(state: number): void {
    this.context.scheduler.advanceTo(this.context.clocks.states.cycleOf(state));
  }
}

// The machine's main loop. It gives the CPU's engine a timeslice that lasts until the next event. Between timeslices it
// fires events, applies resets, takes interrupts, runs micro DMA transfers, and skips the time of a HALT.
import { refuse } from '../../common/arguments/refuse.js';
import { InputError } from '../../common/input-error.js';
import type { Peripheral } from '../../generated/support/peripheral.js';
import type { BusMaster } from '../../generated/support/services.js';
import type { IoSpace } from '../cpu/io-space.js';
import { Slot } from '../cpu/layout.js';
import { MAX_CALLS_AT_ONCE, type Scheduler } from './clocks/scheduler.js';
import type { CrashCheck } from './diagnostics/crash-check.js';
import type { HaltContext } from './diagnostics/halt-check.js';
import type { IrqLine } from './irq-line.js';
import type { Observer } from './observer.js';
import type { Pads } from './pins/pads.js';
import type { InterruptedRepeats } from './repeats.js';
import type { ResetControl } from './reset-control.js';
import type { RunState } from './run-state.js';
import type { Standby } from './standby.js';
import type { StopReason } from './stop-reason.js';
import { Watchpoints } from './watchpoints.js';

export interface RunLimits {
  /** The run ends at the first instruction boundary at or after this oscillator cycle. */
  readonly cycle: number;
  /** A soft limit. The run ends for 'time' soon after this cycle, at a point where stopping is cheap. */
  readonly pause: number;
  /** The run ends when this many instructions have run since power-on. */
  readonly instructions: number;
  /** Whether to stop when the CPU is halted and no peripheral is busy, instead of sleeping until `cycle`. */
  readonly stopWhenIdle: boolean;
}

export interface SequencerContext extends HaltContext {
  readonly crashes: CrashCheck;
  readonly pads: Pads;
  readonly registerSpace: IoSpace;
  readonly repeats: InterruptedRepeats;
  readonly resetControl: ResetControl;
  readonly scheduler: Scheduler;
  readonly standby: Standby;
}

/** The limit on the states and instructions of one timeslice, so that the engine's counters stay small integers. */
const MAX_TIMESLICE = 1 << 29;

export class Sequencer {
  /** The number of instructions that have run since power-on. */
  instructions = 0;
  /** The array is replaced, never changed, so that an observer can remove itself during a call. */
  observers: Observer[] = [];
  /** Turns a vector's offset into the address that the CPU reads the vector from. */
  vectorAddress: (vector: number) => number;
  /** The peripheral that was busy at the last HALT. It is checked first, because it is usually still busy. */
  private lastBusy: Peripheral | undefined = undefined;
  private readonly runState: RunState;
  private readonly watchpoints: Watchpoints;
  /** How often an HLE hook has taken over at one cycle of this run. */
  private takeOvers: { readonly cycle: number; count: number } | undefined;
  private stopReason: StopReason | undefined = undefined;
  /** The oscillator cycle at which the present run ends or pauses. */
  private endCycle = Infinity;
  /** The instruction count at which the present run ends. */
  private lastInstruction = Infinity;
  /** The time, in states, at which the present timeslice began. */
  private sliceStart = 0;
  /** The time, in states, at which a breakpoint last stopped the run. The next run does not stop there again. */
  private lastBreakState = -1;

  constructor(private readonly context: SequencerContext) {
    this.runState = context.runState;
    this.watchpoints = new Watchpoints(context);
    this.vectorAddress = (vector) => context.chip.cpu.vectors.base + vector;
  }

  /** Adds an observer. Returns a function that removes it. */
  observe(observer: Observer): () => void {
    this.useObservers([...this.observers, observer]);
    return () => this.useObservers(this.observers.filter((other) => other !== observer));
  }

  /** Detaches every observer that does not model hardware, until the returned function is called. */
  suspendToolObservers(): () => void {
    const toolObservers = this.observers.filter(({ isHardware }) => !isHardware);
    this.useObservers(this.observers.filter(({ isHardware }) => isHardware));
    return () => this.useObservers([...toolObservers, ...this.observers]);
  }

  /** Whether the next step is an instruction, and not sleep, an interrupt or a micro DMA transfer. */
  get atInstruction(): boolean {
    const { slots, interrupts } = this.context;
    return (
      !slots[Slot.halted] && this.runState.holds.size === 0 && (!interrupts.acceptable || slots[Slot.deferred] !== 0)
    );
  }

  /** Text for messages, which follows the words "the CPU is". */
  get activity(): string {
    const { mode } = this.context.standby.state;
    if (this.runState.holds.size > 0) return `held by ${[...this.runState.holds].join(' and ')}`;
    return mode ? `halted in ${mode}` : 'running';
  }

  /** Lets the next run stop at the same breakpoint that ended the last run. */
  clearLastBreak(): void {
    this.lastBreakState = -1;
  }

  /** Ends the run at the next instruction boundary. */
  stop(reason: StopReason): void {
    this.stopReason ??= reason;
    this.runState.exitEngine();
  }

  run(limits: RunLimits): StopReason {
    this.takeOvers = undefined;
    this.stopReason = undefined;
    this.runState.running = true;
    try {
      return this.loop(limits);
    } finally {
      this.runState.running = false;
      this.runState.cpuActivity = undefined;
      // If a hook has thrown, translated code has had no chance to do this.
      this.context.registerSpace.cache.dropVolatile();
    }
  }

  /** Sets the machine's time to the start of an instruction, `states` after the start of the timeslice. */
  seek(states: number): void {
    this.context.scheduler.now = this.context.clocks.states.cycleOf(this.sliceStart + states);
  }

  /** See `EngineHost.statesToNextEvent`. */
  statesToNextEvent(afresh: boolean): number {
    const { scheduler } = this.context;
    return this.statesTo(afresh ? Math.min(this.endCycle, scheduler.nextDue()) : scheduler.next);
  }

  /** The states from the start of the timeslice to the first state at or after a cycle. */
  private statesTo(cycle: number): number {
    return Math.min(this.context.clocks.states.tickFrom(cycle) - this.sliceStart, MAX_TIMESLICE) | 0;
  }

  private get instructionsLeft(): number {
    return Math.min(this.lastInstruction - this.instructions, MAX_TIMESLICE) | 0;
  }

  private useObservers(observers: Observer[]): void {
    this.observers = observers;
    this.watchpoints.use(observers);
    // An observer that a listener adds in mid-run must see the next instruction.
    this.runState.exitEngine();
  }

  private loop(limits: RunLimits): StopReason {
    const { slots, scheduler, interrupts, standby, resetControl } = this.context;
    const { holds } = this.runState;
    const endCycle = (this.endCycle = Math.min(limits.cycle, limits.pause));
    this.lastInstruction = limits.instructions;
    scheduler.advanceTo(scheduler.isHeld ? scheduler.targetCycle : scheduler.now);
    for (;;) {
      if (scheduler.isHeld) return this.stopReason ?? 'time';
      if (resetControl.state.due) resetControl.applyPending();
      if (slots[Slot.halted] !== 0 || standby.state.mode !== null) standby.update();
      this.watchpoints.atBoundary();
      if (this.stopReason !== undefined) return this.stopReason;
      if (this.instructions >= this.lastInstruction) return 'instructions';
      const waiting = slots[Slot.halted] !== 0 || holds.size > 0;
      if (waiting && limits.stopWhenIdle && this.isIdle()) return 'halted';
      if (scheduler.now >= endCycle) return 'time';
      if (waiting) this.sleep(endCycle);
      else if (!interrupts.acceptable) {
        if (this.watchpoints.needsSteps || !this.resume()) this.execute(limits);
      } else if (slots[Slot.deferred]) this.execute(limits);
      else if (interrupts.highest) this.accept(interrupts.highest);
      else if (interrupts.highestMaster) this.transfer(interrupts.highestMaster);
    }
  }

  private isIdle(): boolean {
    const { scheduler, peripherals, clocks, standby, resetControl, pads } = this.context;
    if (standby.warmingUp || resetControl.pulsing || pads.hasScheduledDrive) return false;
    if (clocks.stalled) return true;
    if (!this.lastBusy?.isBusy?.()) this.lastBusy = peripherals.find((peripheral) => peripheral.isBusy?.());
    return !this.lastBusy || scheduler.nextDue() === Infinity;
  }

  private sleep(limit: number): void {
    const { scheduler, clocks } = this.context;
    this.advanceTo(clocks.states.tickFrom(Math.min(limit, scheduler.nextDue())));
  }

  private accept(line: IrqLine): void {
    const { slots, engine, crashes, interrupts } = this.context;
    if (crashes.pendingBadJump) return crashes.reportBadJump(crashes.pendingBadJump);
    const { level } = line;
    // The request itself has set this slot. Clear it first, as acknowledging may give a new reason to yield.
    slots[Slot.yield] = 0;
    interrupts.accept(line);
    const vectorAddress = this.vectorAddress(line.vector);
    if (engine.interpreter.flow === 'repeat') this.context.repeats.suspend();
    // A translated entry runs straight on into the handler, whose hooks must not see the line as still entering.
    interrupts.entering = undefined;
    if (this.watchpoints.needsEntries || !this.runHandler(line, vectorAddress, level))
      this.interpretEntry(line, vectorAddress, level);
  }

  private interpretEntry(line: IrqLine, vectorAddress: number, level: number): void {
    const { slots, engine, clocks, interrupts } = this.context;
    const from = slots[Slot.PC];
    const start = clocks.states.ticks;
    interrupts.entering = line;
    this.runState.cpuActivity = line.description;
    const states = engine.interpreter.interrupt(vectorAddress, level);
    this.runState.cpuActivity = undefined;
    this.checkHandler(line, vectorAddress, from);
    for (const observer of this.observers) observer.afterInterrupt?.(line.description, states, from);
    this.advanceTo(start + states);
    interrupts.entering = undefined;
  }

  /**
   * The quick way to run a timeslice. It skips the checks in `execute`, because code at a breakpoint, an HLE hook or a
   * bad jump is never translated. Returns false if it has done nothing.
   */
  private resume(): boolean {
    const hasRun = this.context.engine.resume(this.beginQuickTimeslice(), this.instructionsLeft);
    this.runState.cpuActivity = undefined;
    if (hasRun) this.endTimeslice();
    return hasRun;
  }

  /** Like `resume`, but translated code first enters an interrupt's handler. */
  private runHandler(line: IrqLine, vectorAddress: number, level: number): boolean {
    const { slots, engine } = this.context;
    const from = slots[Slot.PC];
    const hasRun = engine.runInterrupt(vectorAddress, level, this.beginQuickTimeslice(), this.instructionsLeft);
    this.runState.cpuActivity = undefined;
    if (!hasRun) return false;
    if (engine.isAtHandlerStart) this.checkHandler(line, vectorAddress, from);
    this.endTimeslice();
    return true;
  }

  /** Returns the length of the timeslice, in states. */
  private beginQuickTimeslice(): number {
    this.sliceStart = this.context.clocks.states.ticks;
    this.runState.cpuActivity = 'instructions';
    return this.statesToNextEvent(true);
  }

  private endTimeslice(): void {
    const { engine } = this.context;
    this.instructions += engine.instructions;
    this.watchpoints.afterTimeslice();
    this.advanceTo(this.sliceStart + engine.states);
  }

  private checkHandler({ description }: IrqLine, vectorAddress: number, from: number): void {
    const { slots, engine, crashes } = this.context;
    if (!engine.cache.find(slots[Slot.PC])) crashes.afterInterrupt(description.name, vectorAddress, from);
  }

  /** Moves one item, even in a burst, so that events can fire and a run can end between any two items. */
  private transfer(master: BusMaster): void {
    const { interrupts, clocks } = this.context;
    const start = clocks.states.ticks;
    const states = master.transfer();
    if (!(states >= 1 && states % 1 === 0))
      refuse("the result of a bus master's transfer()", 'a whole number of states from 1 up', states);
    interrupts.arbitrateMasters();
    if (this.observers.length > 0)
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
    if (hleHook?.covers(slots[Slot.PC]) && hleHook.takeOver(slots[Slot.PC])) return this.countTakeOver();
    if (this.watchpoints.needsSteps) return this.executeObserved();
    // If a request is deferred until a handler's first instruction has run, run only that instruction.
    const states = interrupts.acceptable ? 1 : this.statesTo(Math.min(limits.cycle, scheduler.next));
    this.runState.cpuActivity = 'instructions';
    engine.run(states, this.instructionsLeft, limits.pause < scheduler.next ? this.statesTo(limits.pause) : states);
    this.runState.cpuActivity = undefined;
    this.endTimeslice();
  }

  private countTakeOver(): void {
    const { now } = this.context.scheduler;
    if (this.takeOvers?.cycle !== now) this.takeOvers = { cycle: now, count: 0 };
    if (++this.takeOvers.count <= MAX_CALLS_AT_ONCE) return;
    throw new InputError("an HLE hook's takeOver returns true, but neither holds the CPU nor moves PC to other code");
  }

  private executeObserved(): void {
    const { engine } = this.context;
    for (const observer of this.observers) observer.beforeInstruction?.();
    if (this.stopReason) return;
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

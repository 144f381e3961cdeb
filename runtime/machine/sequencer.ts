import type { InterruptDescription } from '../../generated/support/chip-description.js';
import type { Peripheral } from '../../generated/support/peripheral.js';
import type { Site } from '../cpu/site.js';
import { Slot } from '../cpu/layout.js';
import type { AccessListener } from '../memory/bus.js';
import type { Line } from './interrupts.js';
import type { StopReason } from './stop-reason.js';
import type { System } from './system.js';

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

/** Looks on as the CPU works. While there is one, every instruction is interpreted singly. */
export interface Observer {
  /** It is part of the chip, so it must see a replay too. */
  readonly isHardware?: boolean;
  /** Between any two things that the CPU does, and after each event that it sleeps through. */
  atBoundary?(): void;
  /** If this stops the run, the instruction does not start. */
  beforeInstruction?(): void;
  /** Also called after each item of a repeat. */
  afterInstruction?(site: Site, states: number): void;
  /** `from` is the address that the handler will return to. */
  afterInterrupt?(interrupt: InterruptDescription, states: number, from: number): void;
  /** Micro DMA has moved one item. */
  afterTransfer?(channel: number, states: number): void;
  afterReset?(): void;
  /** Each data access, before the call above that tells who made it. */
  onAccess?: AccessListener;
}

/** The most states that the engine runs at a stretch, so that its counters stay small integers. */
const LONGEST_STRETCH = 1 << 29;

/** The main loop: between instructions it fires events, takes interrupts, lets micro DMA in, and sleeps. */
export class Sequencer {
  /** Since power-on. */
  instructions = 0;
  /** While anything is named here the CPU stands still, and time goes on. */
  readonly holds = new Set<string>();
  /** Replaced rather than changed, so that an observer can leave while it is being told. */
  observers: Observer[] = [];
  /** False between runs, when the machine is at an instruction boundary. */
  running = false;
  /** Whose accesses the bus is making, if they are the CPU's: those of instructions, or of taking this interrupt. */
  working: 'instructions' | InterruptDescription | undefined;
  /** Where a vector is read from. */
  vectorAddress: (vector: number) => number;
  /** What kept the last HALT from being the end; it nearly always does so for the next one too. */
  private lastBusy: Peripheral | undefined;
  private stopReason: StopReason | undefined;
  /** The state at which the engine was last started. */
  private origin = 0;
  /** The state at which a breakpoint last stopped the run, so that going on does not stop at it again. */
  private brokeAt = -1;

  constructor(private readonly system: System) {
    this.vectorAddress = (vector) => system.chip.cpu.vectors.base + vector;
  }

  /** Gives a function that removes the observer. */
  observe(observer: Observer): () => void {
    this.useObservers([...this.observers, observer]);
    return () => this.useObservers(this.observers.filter((other) => other !== observer));
  }

  /** Sets aside the observers that only look on, until the returned function is called. */
  suspendToolObservers(): () => void {
    const onlookers = this.observers.filter(({ isHardware }) => !isHardware);
    this.useObservers(this.observers.filter(({ isHardware }) => isHardware));
    return () => this.useObservers([...onlookers, ...this.observers]);
  }

  /** Whether an instruction is what comes next, rather than sleep, an interrupt or micro DMA. */
  get atInstruction(): boolean {
    const { slots, interrupts } = this.system;
    return !slots[Slot.halted] && this.holds.size === 0 && (!interrupts.acceptable || slots[Slot.deferred] !== 0);
  }

  /** Completes "the CPU is". */
  get activity(): string {
    const { mode } = this.system.standby.state;
    if (this.holds.size > 0) return `held by ${[...this.holds].join(' and ')}`;
    return mode ? `halted in ${mode}` : 'running';
  }

  /** Has the next run stop at a breakpoint, even the one that ended the last. */
  forgetBreak(): void {
    this.brokeAt = -1;
  }

  /** Ends the run at the next instruction boundary. */
  stop(reason: StopReason): void {
    this.stopReason ??= reason;
    this.system.interruptRun();
  }

  run(limits: RunLimits): StopReason {
    this.stopReason = undefined;
    this.running = true;
    try {
      return this.loop(limits);
    } finally {
      this.running = false;
      this.working = undefined;
    }
  }

  /** Sets the time to that of an instruction which starts so many states into the engine's run. */
  seek(states: number): void {
    this.system.scheduler.now = this.system.clocks.states.cycleOf(this.origin + states);
  }

  private useObservers(observers: Observer[]): void {
    const listening = observers.filter(({ onAccess }) => onAccess);
    const tell: AccessListener = (kind, address, size, value) => {
      for (const each of listening) each.onAccess?.(kind, address, size, value);
    };
    this.observers = observers;
    this.system.bus.listener = listening.length > 0 ? tell : undefined;
  }

  private loop(limits: RunLimits): StopReason {
    const { slots, scheduler, interrupts, standby, resetControl } = this.system;
    const soonest = Math.min(limits.cycle, limits.pause);
    scheduler.advanceTo(scheduler.now);
    for (;;) {
      resetControl.follow();
      standby.follow();
      if (this.observers.length > 0) this.tellOfBoundary();
      if (this.stopReason) return this.stopReason;
      if (this.instructions >= limits.instructions) return 'instructions';
      const waiting = slots[Slot.halted] !== 0 || this.holds.size > 0;
      if (waiting && limits.stopWhenIdle && this.isIdle()) return 'halted';
      if (scheduler.now >= soonest) return 'time';
      if (waiting) this.sleep(soonest);
      else if (!interrupts.acceptable || slots[Slot.deferred]) this.execute(limits);
      else if (interrupts.best) this.accept(interrupts.best);
      else this.transfer();
    }
  }

  private tellOfBoundary(): void {
    for (const observer of this.observers) observer.atBoundary?.();
  }

  private isIdle(): boolean {
    const { scheduler, peripherals, standby, resetControl, pads } = this.system;
    if (standby.warmingUp || resetControl.pulsing || pads.expectsDrive) return false;
    if (!this.lastBusy?.isBusy?.()) this.lastBusy = peripherals.find((peripheral) => peripheral.isBusy?.());
    return !this.lastBusy || scheduler.nextDue() === Infinity;
  }

  private sleep(limit: number): void {
    const { scheduler, clocks } = this.system;
    this.advanceTo(clocks.states.tickFrom(Math.min(limit, scheduler.nextDue())));
  }

  private accept(line: Line): void {
    const { slots, engine, clocks, crashes } = this.system;
    if (crashes.state.arrival) return crashes.reportArrival(crashes.state.arrival);
    const { level, description } = line;
    const from = slots[Slot.PC];
    const start = clocks.states.ticks;
    this.system.interrupts.accept(line);
    const vectorAddress = this.vectorAddress(description.vector);
    if (engine.interpreter.flow === 'repeat') this.system.repeats.suspend();
    this.working = description;
    const states = engine.interpreter.interrupt(vectorAddress, level);
    this.working = undefined;
    if (!engine.cache.find(slots[Slot.PC])) crashes.afterInterrupt(description.name, vectorAddress, from);
    for (const observer of this.observers) observer.afterInterrupt?.(description, states, from);
    this.advanceTo(start + states);
    this.system.interrupts.entering = undefined;
  }

  /** One item at a time, even in a burst, so that events fire and a run can end between any two. */
  private transfer(): void {
    const { interrupts, clocks } = this.system;
    const start = clocks.states.ticks;
    this.advanceTo(start + (interrupts.dma?.transfer() ?? 0));
  }

  private execute(limits: RunLimits): void {
    const { slots, engine, scheduler, clocks, interrupts, crashes } = this.system;
    const origin = (this.origin = clocks.states.ticks);
    if (engine.atBreakpoint && this.brokeAt !== origin) {
      this.brokeAt = origin;
      return this.stop('breakpoint');
    }
    if (crashes.state.arrival) return crashes.reportArrival(crashes.state.arrival);
    const { hleHook } = engine.cache;
    if (hleHook?.covers(slots[Slot.PC]) && hleHook.takeOver(slots[Slot.PC])) return;
    if (this.observers.length > 0) return this.executeObserved();
    const statesTo = (cycle: number): number => Math.min(clocks.states.tickFrom(cycle) - origin, LONGEST_STRETCH) | 0;
    // A request that is only waiting for a handler's first instruction is sampled right after it.
    const states = interrupts.acceptable ? 1 : statesTo(Math.min(limits.cycle, scheduler.next));
    const instructions = Math.min(limits.instructions - this.instructions, LONGEST_STRETCH) | 0;
    slots[Slot.deferred] = 0;
    this.working = 'instructions';
    engine.run(states, instructions, limits.pause < scheduler.next ? statesTo(limits.pause) : states);
    this.working = undefined;
    this.instructions += engine.instructions;
    this.advanceTo(origin + engine.states);
  }

  private executeObserved(): void {
    const { slots, engine } = this.system;
    for (const observer of this.observers) observer.beforeInstruction?.();
    if (this.stopReason) return;
    slots[Slot.deferred] = 0;
    this.working = 'instructions';
    const site = engine.step();
    this.working = undefined;
    this.instructions += engine.instructions;
    for (const observer of this.observers) observer.afterInstruction?.(site, engine.states);
    this.advanceTo(this.origin + engine.states);
  }

  private advanceTo(state: number): void {
    this.system.scheduler.advanceTo(this.system.clocks.states.cycleOf(state));
  }
}

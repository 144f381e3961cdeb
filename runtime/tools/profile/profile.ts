import { refuseSurplus } from '../../../generated/support/arguments/checks.js';
import type { InterruptDescription } from '../../../generated/support/chip-description.js';
import { hex } from '../../../generated/support/text/hex.js';
import type { Site } from '../../cpu/site.js';
import { Cell } from '../../cpu/layout.js';
import { aMachine } from '../../machine/arguments.js';
import type { Machine } from '../../machine/machine.js';
import type { Observer } from '../../machine/sequencer.js';
import { CallStack, type Frame } from '../call-stack.js';
import { depthOf, StackUse } from './stack-use.js';

export interface RoutineProfile {
  /** Its symbol, or else its address. */
  readonly name: string;
  readonly address: number;
  /** The interrupt that it handles, if one led to it. */
  readonly interrupt?: string;
  readonly calls: number;
  /** States of its own instructions. A handler's include the interrupt's entry. */
  readonly self: number;
  /** The same with the routines that it called, but without interrupts. */
  readonly total: number;
}

export interface StackProfile {
  /** The highest and the lowest that XSP was, and the difference. */
  readonly top: number;
  readonly lowest: number;
  readonly bytes: number;
  /** Where the CPU was at the lowest, and the routines under way then, outermost first. */
  readonly at: string;
  readonly routines: readonly string[];
}

/** Where the states went. `halted`, `dma` and every routine's `self` add up to `states`. */
export interface Profile {
  readonly states: number;
  /** Also the time in reset, and whatever else kept the CPU from running. */
  readonly halted: number;
  readonly dma: number;
  /** By `self`, the largest first. */
  readonly routines: readonly RoutineProfile[];
  /** The deepest first. */
  readonly stacks: readonly StackProfile[];
}

interface Routine {
  readonly address: number;
  interrupt?: string;
  calls: number;
  self: number;
  total: number;
  /** How many of its calls are under way, so that recursion counts once in `total`. */
  active: number;
}

/** One call of a routine. The outermost has no frame and no caller. */
interface Activation {
  readonly routine: Routine;
  readonly frame?: Frame;
  readonly caller?: Activation;
  states: number;
}

class Profiler implements Observer {
  private readonly calls: CallStack;
  private readonly stackUse: StackUse;
  private readonly routines = new Map<number, Routine>();
  private readonly firstState: number;
  private current: Activation;
  private dma = 0;

  constructor(private readonly machine: Machine<unknown>) {
    this.calls = new CallStack(machine.system);
    this.stackUse = new StackUse(this.calls);
    this.firstState = machine.states;
    this.current = this.activate();
  }

  afterInstruction(site: Site, states: number): void {
    const { calls } = this;
    this.charge(states);
    calls.afterInstruction(site);
    this.stackUse.follow(site.address, site);
    const called = this.machine.system.engine.evaluator.flow === 'call';
    this.returnTo(calls.frames.at(called ? -2 : -1));
    if (called) this.current = this.activate(this.current);
  }

  afterInterrupt(interrupt: InterruptDescription, states: number, from: number): void {
    this.calls.afterInterrupt(interrupt, states, from);
    this.stackUse.follow(this.machine.cpu.pc);
    this.current = this.activate(this.current);
    this.charge(states);
  }

  afterTransfer(_channel: number, states: number): void {
    this.dma += states;
  }

  afterReset(): void {
    this.leaveAll();
    this.calls.afterReset();
    this.stackUse.switchStack();
    this.current = this.activate();
  }

  finish(): Profile {
    this.leaveAll();
    const { machine, dma } = this;
    const { places } = machine;
    const nameOf = (address: number): string => places.symbolAt(address) ?? hex(address, 6);
    const routines = [...this.routines.values()]
      .map(({ address, interrupt, calls, self, total }) => ({
        name: nameOf(address),
        address,
        interrupt,
        calls,
        self,
        total,
      }))
      .sort((a, b) => b.self - a.self || a.address - b.address);
    const stacks = this.stackUse.stacks
      .filter((stack) => depthOf(stack) > 0)
      .map((stack) => ({
        top: stack.top,
        lowest: stack.lowest,
        bytes: depthOf(stack),
        at: places.describe(stack.pc),
        routines: stack.frames.map(({ entry }) => nameOf(entry)),
      }))
      .sort((a, b) => b.bytes - a.bytes);
    const states = machine.states - this.firstState;
    const halted = routines.reduce((rest, { self }) => rest - self, states - dma);
    return { states, halted, dma, routines, stacks };
  }

  private charge(states: number): void {
    this.current.routine.self += states;
    this.current.states += states;
  }

  /** Starts the routine at PC. */
  private activate(caller?: Activation): Activation {
    const address = this.machine.system.cells[Cell.PC];
    const frame = caller && this.calls.frames.at(-1);
    let routine = this.routines.get(address);
    if (!routine) this.routines.set(address, (routine = { address, calls: 0, self: 0, total: 0, active: 0 }));
    routine.interrupt ??= frame?.interrupt;
    if (caller) routine.calls++;
    routine.active++;
    return { routine, frame, caller, states: 0 };
  }

  private returnTo(frame: Frame | undefined): void {
    while (this.current.caller && this.current.frame !== frame) {
      this.leave(this.current);
      this.current = this.current.caller;
    }
  }

  private leaveAll(): void {
    this.returnTo(undefined);
    this.leave(this.current);
  }

  private leave({ routine, frame, caller, states }: Activation): void {
    if (--routine.active === 0) routine.total += states;
    if (caller && frame?.interrupt === undefined) caller.states += states;
  }
}

/**
 * Counts where the states go from now on.
 * @returns A function that ends the count, and gives it.
 */
export function recordProfile(machine: Machine<unknown>): () => Profile {
  aMachine(machine, 'recordProfile: the machine');
  refuseSurplus(
    arguments.length,
    1,
    'recordProfile takes only a machine; the function that it returns gives the profile',
  );
  const profiler = new Profiler(machine);
  const leave = machine.system.sequencer.observe(profiler);
  let profile: Profile | undefined;
  return () => {
    leave();
    return (profile ??= profiler.finish());
  };
}

import { refuseSurplus } from '../../../common/arguments/checks.js';
import type { InterruptDescription } from '../../../generated/support/chip-description.js';
import { hex } from '../../../common/hex.js';
import type { Site } from '../../cpu/site.js';
import { aMachine } from '../../api/arguments.js';
import type { Machine } from '../../api/machine.js';
import type { Observer } from '../../machine/sequencer.js';
import { CallStack } from '../calls/call-stack.js';
import type { Frame, TaskStack } from '../calls/task-stack.js';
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
  /** The stack that the activations are those of. */
  private stack: TaskStack;
  private dma = 0;

  constructor(private readonly machine: Machine<unknown>) {
    this.calls = new CallStack(machine.system);
    this.stackUse = new StackUse(this.calls);
    this.firstState = machine.states;
    this.stack = this.calls.current;
    this.current = this.activateOutermost(machine.cpu.pc);
  }

  atBoundary(): void {
    this.calls.atBoundary();
    this.follow();
  }

  afterInstruction(site: Site, states: number): void {
    this.charge(states);
    const frame = this.calls.afterInstruction(site);
    this.stackUse.follow(site.address, site);
    if (frame) this.enter(frame);
    else this.follow();
  }

  afterInterrupt(interrupt: InterruptDescription, states: number, from: number): void {
    this.enter(this.calls.afterInterrupt(interrupt, states, from));
    this.stackUse.follow(this.machine.cpu.pc);
    this.charge(states);
  }

  afterTransfer(_channel: number, states: number): void {
    this.dma += states;
  }

  afterReset(): void {
    this.leaveAll();
    this.calls.afterReset();
    this.stackUse.switchStack();
    this.stack = this.calls.current;
    this.current = this.activateOutermost(this.machine.cpu.pc);
  }

  finish(): Profile {
    this.leaveAll();
    const { machine, dma } = this;
    const { debugInfo } = machine;
    const nameOf = (address: number): string => debugInfo.symbolAt(address) ?? hex(address, 6);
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
        at: debugInfo.describe(stack.pc),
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

  private activateOutermost(address: number): Activation {
    return { routine: this.activate(address), states: 0 };
  }

  private activate(address: number): Routine {
    let routine = this.routines.get(address);
    if (!routine) this.routines.set(address, (routine = { address, calls: 0, self: 0, total: 0, active: 0 }));
    routine.active++;
    return routine;
  }

  private resume(frame: Frame): void {
    this.current = { routine: this.activate(frame.entry), frame, caller: this.current, states: 0 };
  }

  private enter(frame: Frame): void {
    this.resume(frame);
    this.current.routine.calls++;
    this.current.routine.interrupt ??= frame.interrupt;
  }

  /** Leaves the routines that have ended. After a task switch, it takes up those of the other task. */
  private follow(): void {
    const { calls } = this;
    const { innermost } = calls;
    if (calls.current === this.stack) return this.returnTo(innermost);
    this.stack = calls.current;
    if (innermost === this.current.frame) return;
    this.returnTo(undefined);
    for (const frame of calls.frames) this.resume(frame);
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

// The profiler. It observes every instruction, and adds the states to the routine that is running.
import { refuseSurplus } from '../../../common/arguments/checks.js';
import type { InterruptDescription } from '../../../generated/support/chip-description.js';
import { hex } from '../../../common/hex.js';
import type { Site } from '../../cpu/site.js';
import { aMachine } from '../../api/arguments.js';
import type { Machine } from '../../api/machine.js';
import type { Observer } from '../../machine/observer.js';
import { CallStack } from '../calls/call-stack.js';
import type { Frame, TaskStack } from '../calls/task-stack.js';
import { depthOf, StackUse } from './stack-use.js';

/** The time that one routine took. A routine is the target of a call or of an interrupt. */
export interface RoutineProfile {
  /** The routine's symbol, or its address in hex if it has no symbol. */
  readonly name: string;
  /** The address of the routine's first instruction. */
  readonly address: number;
  /** The interrupt's name, if the routine was entered as an interrupt handler. */
  readonly interrupt?: string;
  /** How many times the routine was entered. */
  readonly calls: number;
  /** The states of the routine's own instructions. For a handler, this includes the interrupt's entry. */
  readonly self: number;
  /** The states of the routine and of the routines that it called. Interrupts taken meanwhile are not included. */
  readonly total: number;
}

/** How deep one stack became. Each task of a kernel has a stack of its own. */
export interface StackProfile {
  /** The highest value of XSP in this stack. */
  readonly top: number;
  /** The lowest value of XSP in this stack. */
  readonly lowest: number;
  /** The greatest depth, which is `top - lowest`. */
  readonly bytes: number;
  /** The code location at which the stack was deepest. */
  readonly at: string;
  /** The routines that were active when the stack was deepest, outermost first. */
  readonly routines: readonly string[];
}

/** How the CPU's time was spent. `halted`, `dma` and every routine's `self` add up to `states`. */
export interface Profile {
  /** All states that passed during the recording. */
  readonly states: number;
  /** The states in which the CPU did not run: in HALT, in reset, or stopped for another reason. */
  readonly halted: number;
  /** The states that micro DMA transfers took. */
  readonly dma: number;
  /** The routines, sorted by `self` with the largest first. */
  readonly routines: readonly RoutineProfile[];
  /** The stacks, with the deepest first. */
  readonly stacks: readonly StackProfile[];
}

interface Routine {
  readonly address: number;
  interrupt?: string;
  calls: number;
  self: number;
  total: number;
  /** The number of calls that have not returned. It makes a recursive routine count only once in `total`. */
  active: number;
}

/** One call of a routine. The outermost activation has no frame and no caller. */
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
  /** The stack that `current` and its callers belong to. */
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

  /** Leaves the routines that have ended. After a task switch, it resumes the routines of the new task. */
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
 * Starts profiling the machine.
 * @returns A function that stops profiling and returns the profile.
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

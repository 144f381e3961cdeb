// A shadow call stack, which tracks calls, interrupts and task switches. `next`, `finish`, backtraces and profiles all
// use it, so they agree on when a routine has ended.
import type { InterruptDescription } from '../../../generated/support/chip-description.js';
import { Slot } from '../../cpu/layout.js';
import type { Site } from '../../cpu/site.js';
import type { Observer } from '../../machine/observer.js';
import { stackPointerOf } from '../../machine/stack.js';
import type { System } from '../../machine/system.js';
import { copyOfStackPointer, loadsStackPointer } from './stack-pointer.js';
import { TaskStack, type FrameExit, type Frame } from './task-stack.js';

/** When there are more stacks than this, the least recently used one is forgotten. */
const MAX_STACKS = 256;

function isComputedJump({ executable: { instruction } }: Site): boolean {
  if (instruction.operation !== 'JP') return false;
  const target = instruction.operands.at(-1);
  return target?.kind === 'address' && target.address.kind !== 'absolute';
}

/** Tracks calls while it is attached as an observer of the sequencer. Each task's stack has its own frames. */
export class CallStack implements Observer {
  /** The stack that XSP points into. */
  current: TaskStack;
  /** All known stacks, the least recently used first. */
  private stacks: TaskStack[];

  constructor(private readonly system: System) {
    this.current = new TaskStack(stackPointerOf(system), true);
    this.stacks = [this.current];
  }

  get stackPointer(): number {
    return this.current.pointer;
  }

  /** The active routines, outermost first. */
  get frames(): Frame[] {
    return this.chain.flatMap(({ frames }) => frames);
  }

  get innermost(): Frame | undefined {
    let stack = this.current;
    while (stack.frames.length === 0 && stack.parent) stack = stack.parent;
    return stack.frames.at(-1);
  }

  /** The stack addresses that may hold frames from before tracking began. The range ends at the next stack above. */
  get unseenRange(): { start: number; end: number } {
    const [{ top, frames, hasUnseenFrames }] = this.chain;
    const start = Math.max(top, frames.at(0)?.callerStackPointer ?? 0);
    const above = this.stacks.map(({ lowest }) => lowest).filter((lowest) => lowest > top);
    return { start, end: hasUnseenFrames ? Math.min(...above) : start };
  }

  /** Adds frames from the `unseenRange`, outermost first. */
  addGuessedFrames(frames: readonly Frame[]): void {
    const [stack] = this.chain;
    stack.frames.unshift(...frames.map((frame) => ({ ...frame, copy: stack.copy })));
  }

  /** Returns a function that tells how the current routine has ended, or undefined while it is still active. */
  watchInnermost(): () => FrameExit | undefined {
    const { current, innermost } = this;
    // If a task switch has already loaded XSP, its return goes into the other task.
    const isSwitching = current.frames.length === 0;
    return () => innermost?.exit ?? (isSwitching && current.hasUnseenFrames ? 'returned' : undefined);
  }

  /** Detects that the host has set XSP, or has reset the chip while this observer was detached. */
  atBoundary(): void {
    const pointer = stackPointerOf(this.system);
    if (pointer === this.current.pointer) return;
    if (pointer === this.system.chip.cpu.reset.XSP) this.afterReset();
    else this.load(pointer);
  }

  /** Returns the new frame if the instruction has entered a routine. */
  afterInstruction(site: Site): Frame | undefined {
    const { system } = this;
    const { instruction } = site.executable;
    const { flow } = system.engine.interpreter;
    const [pc, pointer] = [system.slots[Slot.PC], stackPointerOf(system)];
    if (flow === 'call' && !this.isFetchOfPc(site)) return this.enter(site.address, site.nextAddress);

    const copy = copyOfStackPointer(instruction);
    if (copy) this.current.noteCopy(copy);
    if (pointer !== this.current.pointer && loadsStackPointer(instruction)) this.load(pointer);
    else this.current.moveTo(pointer);

    if (flow === 'return') this.followReturn(pc, instruction.operation === 'RETD' ? instruction.operands[0].value : 0);
    else if (flow === 'jump' && isComputedJump(site)) this.current.followComputedJump(pc, pointer);
    else this.current.followDirectFlow(site.address, pc, flow === 'jump');
    return undefined;
  }

  afterInterrupt({ name }: InterruptDescription, _states: number, from: number): Frame {
    return this.enter(from, from, name);
  }

  afterReset(): void {
    this.current = new TaskStack(stackPointerOf(this.system), false);
    this.stacks = [this.current];
  }

  /** The current stack and its chain of parents, outermost first. */
  private get chain(): TaskStack[] {
    const chain = [];
    for (let stack: TaskStack | undefined = this.current; stack; stack = stack.parent) chain.unshift(stack);
    return chain;
  }

  /** A call to a POP directly after the call is an idiom for reading PC, and enters no routine. */
  private isFetchOfPc({ nextAddress }: Site): boolean {
    const { slots, engine } = this.system;
    return slots[Slot.PC] === nextAddress && engine.cache.peekAt(nextAddress).operation === 'POP';
  }

  private enter(from: number, returnAddress: number, interrupt?: string): Frame {
    const { current, system } = this;
    const [entry, stackPointer] = [system.slots[Slot.PC], stackPointerOf(system)];
    const frame = { entry, from, returnAddress, stackPointer, callerStackPointer: current.pointer, interrupt };
    current.moveTo(stackPointer);
    current.enter(frame);
    return frame;
  }

  private followReturn(target: number, dropped: number): void {
    const { current } = this;
    const { pointer } = current;
    if (current.frames.length === 0 && pointer > current.base && !current.hasUnseenFrames) {
      // The return address was on the stack before XSP was loaded. So this stack is part of a known one, or belongs to
      // a task that was not seen before.
      const owner = this.stacks.find(
        (stack) => stack !== current && stack.holds(pointer) && !stack.holds(current.base),
      );
      if (owner) {
        this.switchTo(owner);
        this.stacks = this.stacks.filter((stack) => stack !== current);
        owner.moveTo(pointer);
      } else [current.hasUnseenFrames, current.parent] = [true, undefined];
    }
    this.current.followComputedJump(target, pointer - dropped);
  }

  private load(pointer: number): void {
    const left = this.current;
    const stack = this.stackAt(pointer) ?? new TaskStack(pointer, false);
    stack.unwindTo(pointer);
    if (stack === left) return;
    const isInRoutine = this.innermost !== undefined;
    this.switchTo(stack);
    // If the new stack is empty, the same routine continues, as when a handler moves to the kernel's stack.
    if (stack.frames.length === 0 && isInRoutine)
      [stack.parent, stack.base, stack.hasUnseenFrames] = [left, pointer, false];
  }

  /** The known stack that this new value of XSP points into. Undefined if the value starts a new stack. */
  private stackAt(address: number): TaskStack | undefined {
    const { current } = this;
    const nearest = this.stacks
      .filter((stack) => stack.holds(address))
      .sort((a, b) => b.pointer - a.pointer)
      .at(0);
    if (nearest && nearest !== current) return nearest;
    // A task switch saves XSP first, so that it can come back. longjmp does not.
    const dropped = current.framesBelow(address);
    const innermost = dropped.at(-1);
    if (!innermost) return nearest;
    // An address inside the current stack may still be another task's stack, if that stack is a local array.
    const isSwitch = nearest
      ? innermost.copy === 'value' && address > innermost.callerStackPointer
      : innermost.copy !== undefined || dropped.some(({ copy }) => copy === 'value');
    return isSwitch ? undefined : current;
  }

  private switchTo(stack: TaskStack): void {
    const others = this.stacks.filter((other) => other !== stack);
    const forgotten = others.length < MAX_STACKS ? undefined : others.shift();
    this.stacks = [...others, stack];
    for (const each of this.stacks) if (each.parent === stack || each.parent === forgotten) each.parent = undefined;
    this.current = stack;
  }
}

// Measures the greatest depth of each stack, for the profiler.
import type { Site } from '../../cpu/site.js';
import type { CallStack } from '../calls/call-stack.js';
import { loadsStackPointer } from '../calls/stack-pointer.js';
import type { Frame } from '../calls/task-stack.js';

export interface Stack {
  /** The highest value of XSP in this stack. */
  top: number;
  lowest: number;
  /** The program counter when the stack was deepest. */
  pc: number;
  /** The innermost frames when the stack was deepest. */
  frames: readonly Frame[];
}

const MAX_STACKS = 256;
const MAX_FRAMES = 32;

export const depthOf = ({ top, lowest }: Stack): number => top - lowest;

/** When XSP is loaded with an address outside all known stacks, as in a task switch, a new stack starts. */
export class StackUse {
  readonly stacks: Stack[] = [];
  private current: Stack;
  private last: number;

  constructor(private readonly calls: CallStack) {
    this.last = calls.stackPointer;
    this.current = this.stackAt(this.last);
  }

  /** Call this after `CallStack` has seen the instruction or interrupt. */
  follow(pc: number, site?: Site): void {
    const { stackPointer } = this.calls;
    if (stackPointer === this.last) return;
    if (site && loadsStackPointer(site.executable.instruction)) return this.switchStack();
    const stack = this.current;
    this.last = stackPointer;
    stack.top = Math.max(stack.top, stackPointer);
    if (stackPointer >= stack.lowest) return;
    stack.lowest = stackPointer;
    stack.pc = pc;
    stack.frames = this.calls.current.frames.slice(-MAX_FRAMES);
  }

  /** Call this when XSP has been loaded with a new address. */
  switchStack(): void {
    this.last = this.calls.stackPointer;
    this.current = this.stackAt(this.last);
  }

  private stackAt(address: number): Stack {
    const { stacks } = this;
    // Match the tops first, because one stack's top may also be the lowest address of a full stack next to it.
    const known =
      stacks.find(({ top }) => top === address) ?? stacks.find(({ top, lowest }) => address >= lowest && address < top);
    if (known) return known;
    if (stacks.length >= MAX_STACKS) stacks.sort((a, b) => depthOf(b) - depthOf(a)).length = MAX_STACKS / 2;
    const stack = { top: address, lowest: address, pc: 0, frames: [] };
    stacks.push(stack);
    return stack;
  }
}

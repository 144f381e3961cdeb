import type { Site } from '../../cpu/site.js';
import type { CallStack } from '../calls/call-stack.js';
import { loadsStackPointer } from '../calls/stack-pointer.js';
import type { Frame } from '../calls/task-stack.js';

export interface Stack {
  /** The highest and the lowest that XSP has been in it. */
  top: number;
  lowest: number;
  /** Where the CPU was at the lowest, and the innermost frames then. */
  pc: number;
  frames: readonly Frame[];
}

const MAX_STACKS = 256;
const MAX_FRAMES = 32;

export const depthOf = ({ top, lowest }: Stack): number => top - lowest;

/** How deep each stack got. Loading XSP with an address outside the known stacks starts another, as a task switch does. */
export class StackUse {
  readonly stacks: Stack[] = [];
  private current: Stack;
  private last: number;

  constructor(private readonly calls: CallStack) {
    this.last = calls.stackPointer;
    this.current = this.stackAt(this.last);
  }

  /** Call it after the call stack has followed the instruction or interrupt. */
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

  /** Call it when XSP has been loaded. */
  switchStack(): void {
    this.last = this.calls.stackPointer;
    this.current = this.stackAt(this.last);
  }

  private stackAt(address: number): Stack {
    const { stacks } = this;
    // One stack's top may be the lowest address of a full neighbour.
    const known =
      stacks.find(({ top }) => top === address) ?? stacks.find(({ top, lowest }) => address >= lowest && address < top);
    if (known) return known;
    if (stacks.length >= MAX_STACKS) stacks.sort((a, b) => depthOf(b) - depthOf(a)).length = MAX_STACKS / 2;
    const stack = { top: address, lowest: address, pc: 0, frames: [] };
    stacks.push(stack);
    return stack;
  }
}

// The frames on one stack, and the rules by which each of them ends.
import type { Copy } from './stack-pointer.js';

/** `abandoned`: XSP was loaded with an address above the frame, as longjmp does. The jump has yet to come. */
export type FrameExit = 'returned' | 'abandoned';

/** One call of a routine, or one entry into a handler. */
export interface Frame {
  /** Its first instruction. A guessed frame has 0. */
  readonly entry: number;
  /** The instruction that called it, or before which the interrupt came. */
  readonly from: number;
  readonly returnAddress: number;
  /** XSP once the return address was pushed, and before that. */
  readonly stackPointer: number;
  readonly callerStackPointer: number;
  /** The interrupt's name, if one led here. */
  readonly interrupt?: string;
  /** Its call was not seen, but recognised by what lies on the stack. */
  readonly guessed?: boolean;
  /** Whether it has kept XSP elsewhere. Only then can it leave its stack and come back. */
  copy?: Copy;
  /** Undefined while it is under way. */
  exit?: FrameExit;
}

/** Beyond this, runaway recursion loses the frames in the middle. */
const MAX_FRAMES = 1 << 14;

/**
 * Whether a direct jump at `address` leads to the caller's code rather than the routine's own. Nothing marks where a
 * routine ends, so this goes by distance.
 */
function leadsToCaller({ entry, from, returnAddress, guessed }: Frame, address: number, target: number): boolean {
  if (guessed) return false;
  if (address < from) return target >= from;
  const start = entry > from && entry <= address ? entry : address;
  return target <= (returnAddress + start) / 2 && target < start;
}

export class TaskStack {
  /** Outermost first. */
  readonly frames: Frame[] = [];
  /** The highest and the lowest that XSP has been here. */
  top: number;
  lowest: number;
  /** XSP now, or when the CPU left this stack. */
  pointer: number;
  /** The stack of the routine that has loaded XSP with this one, while that routine is still the one that runs. */
  parent: TaskStack | undefined;
  /** Like a frame's, for the code outside all frames. */
  copy: Copy | undefined;

  /**
   * @param base What XSP was loaded with.
   * @param hasPast Whether it was in use before it was first seen, and so may hold frames that are not listed.
   */
  constructor(
    public base: number,
    public hasUnseenFrames: boolean,
  ) {
    this.top = this.lowest = this.pointer = base;
  }

  holds(address: number): boolean {
    return address >= this.pointer && address <= this.top;
  }

  moveTo(pointer: number): void {
    this.pointer = pointer;
    if (pointer > this.top) this.top = pointer;
    if (pointer < this.lowest) this.lowest = pointer;
  }

  enter(frame: Frame): void {
    if (this.frames.length >= MAX_FRAMES) this.frames.splice(MAX_FRAMES / 4, MAX_FRAMES / 2);
    this.frames.push(frame);
  }

  noteCopy(copy: Copy): void {
    const owner = this.frames.at(-1) ?? this;
    if (owner.copy !== 'value') owner.copy = copy;
  }

  /** The frames, outermost first, that loading XSP with this address would drop. */
  framesBelow(address: number): Frame[] {
    const { frames, pointer } = this;
    const first = frames.findIndex(({ stackPointer }) => stackPointer >= pointer && stackPointer < address);
    return first < 0 ? [] : frames.slice(first);
  }

  unwindTo(address: number): void {
    for (let count = this.framesBelow(address).length; count > 0; count--) this.leave('abandoned');
    this.moveTo(address);
  }

  /**
   * After a return or a computed jump, which leave every routine whose return address is off the stack.
   * A RET that pops some other address leaves none. `level` is XSP without the arguments that RETD drops.
   */
  followComputedJump(target: number, level: number): void {
    for (let frame = this.frames.at(-1); frame; frame = this.frames.at(-1)) {
      if (frame.stackPointer >= level && !this.isReturnByCopy(frame, target)) return;
      this.leave('returned');
      // The caller goes on, even if it has popped its own return address.
      if (level <= frame.callerStackPointer) return;
    }
  }

  /** After any other instruction. A routine may pop its return address and work on, so that alone does not end it. */
  followDirectFlow(address: number, target: number, jumped: boolean): void {
    for (let frame = this.frames.at(-1); frame && frame.stackPointer < this.pointer; frame = this.frames.at(-1)) {
      const isAtCall = target === frame.returnAddress || target === frame.from;
      if (!isAtCall && !(jumped && leadsToCaller(frame, address, target))) return;
      this.leave('returned');
    }
  }

  /** A routine may jump to its return address and leave results in its place. In recursion that is its own code too. */
  private isReturnByCopy(frame: Frame, target: number): boolean {
    if (target !== frame.returnAddress || frame.interrupt !== undefined) return false;
    return !this.frames.some((other) => other !== frame && other.entry === frame.entry);
  }

  private leave(exit: FrameExit): void {
    const frame = this.frames.pop();
    if (!frame) return;
    frame.exit = exit;
    // A routine such as setjmp keeps XSP for its caller.
    if (frame.copy === 'value' && frame.interrupt === undefined) this.noteCopy('value');
  }
}

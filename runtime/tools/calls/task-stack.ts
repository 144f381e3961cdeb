// The frames on one task's stack, and the rules that decide when a frame has ended.
import type { Copy } from './stack-pointer.js';

/**
 * How a frame has ended. `abandoned`: XSP was loaded with an address above the frame, as longjmp does before it jumps.
 */
export type FrameExit = 'returned' | 'abandoned';

/** One call of a routine, or one entry into a handler. */
export interface Frame {
  /** The address of the routine's first instruction. It is 0 in a guessed frame. */
  readonly entry: number;
  /** The address of the call instruction, or of the instruction before which the interrupt was taken. */
  readonly from: number;
  readonly returnAddress: number;
  /** XSP after the return address was pushed. */
  readonly stackPointer: number;
  /** XSP before the call or the interrupt. */
  readonly callerStackPointer: number;
  /** The interrupt's name, if the frame is a handler's. */
  readonly interrupt?: string;
  /** The call was not observed. The frame was guessed from the contents of the stack. */
  readonly guessed?: boolean;
  /** How the routine has saved XSP, if it has. Only a routine that has saved XSP can leave its stack and come back. */
  copy?: Copy;
  /** Undefined while the routine is active. */
  exit?: FrameExit;
}

/** When runaway recursion makes more frames than this, the frames in the middle are dropped. */
const MAX_FRAMES = 1 << 14;

/**
 * Whether a direct jump at `address` leads to the caller's code and not to the routine's own. Machine code does not
 * mark where a routine ends, so the nearer of the two is assumed.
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
  /** The highest value of XSP in this stack. */
  top: number;
  lowest: number;
  /** The current XSP, or its value when the CPU left this stack. */
  pointer: number;
  /** If a routine moved to this stack and is still running, the stack that it came from. */
  parent: TaskStack | undefined = undefined;
  /** The same as `Frame.copy`, for the code that runs outside all frames. */
  copy: Copy | undefined = undefined;

  /**
   * @param base The value that XSP was loaded with.
   * @param hasUnseenFrames Whether the stack was in use before tracking began, and so may hold unlisted frames.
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
   * Call this after a return or a computed jump. It ends every frame whose return address is no longer on the stack. A
   * RET that pops some other address ends no frame. `level` is XSP before RETD drops the arguments.
   */
  followComputedJump(target: number, level: number): void {
    for (let frame = this.frames.at(-1); frame; frame = this.frames.at(-1)) {
      if (frame.stackPointer >= level && !this.isReturnByCopy(frame, target)) return;
      this.leave('returned');
      // The caller stays active, even if it has popped its own return address.
      if (level <= frame.callerStackPointer) return;
    }
  }

  /**
   * Call this after any other instruction. A routine may pop its return address and continue, so a pop ends no frame.
   */
  followDirectFlow(address: number, target: number, jumped: boolean): void {
    for (let frame = this.frames.at(-1); frame && frame.stackPointer < this.pointer; frame = this.frames.at(-1)) {
      const isAtCall = target === frame.returnAddress || target === frame.from;
      if (!isAtCall && !(jumped && leadsToCaller(frame, address, target))) return;
      this.leave('returned');
    }
  }

  /**
   * Whether a jump to the return address is a return, though XSP has not risen: the routine may leave results on the
   * stack. In a recursive routine it is not, because the return address lies in the routine's own code.
   */
  private isReturnByCopy(frame: Frame, target: number): boolean {
    if (target !== frame.returnAddress || frame.interrupt !== undefined) return false;
    return !this.frames.some((other) => other !== frame && other.entry === frame.entry);
  }

  private leave(exit: FrameExit): void {
    const frame = this.frames.pop();
    if (!frame) return;
    frame.exit = exit;
    // A routine such as setjmp saves XSP on behalf of its caller.
    if (frame.copy === 'value' && frame.interrupt === undefined) this.noteCopy('value');
  }
}

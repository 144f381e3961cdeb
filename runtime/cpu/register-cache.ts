// What translated code knows about the I/O registers at run time, as one line of the arena for each register. The
// machine fills a line when it handles an access, and drops the line when its contents may be out of date. So a new
// watcher of a pin, for example, needs no new translation.
import { ArenaOffset, REGISTER_LINE_BYTES, REGISTER_LINES, type Arena } from '../memory/arena.js';

/** The byte offsets in a line. */
export enum Line {
  /** 1 if `latched`, `ones` and `switchable` are valid. */
  valid = 0,
  /** The bits that read as their stored value. */
  latched = 1,
  /** The bits that read 1. For a `steady` register, that is its whole value. */
  ones = 2,
  /** The bits that read as their stored value while their direction bit is 1. This overrides `latched` and `ones`. */
  switchable = 3,
  /** Two bytes: the bits that a plain store may change, and `ANY_WRITE`. */
  quiet = 4,
}

/** Set in `Line.quiet` if a write that changes nothing can be a plain store. */
export const ANY_WRITE = 0x100;

/** The position in the arena of a byte of a line. */
export const offsetOf = (line: number, field: Line): number =>
  ArenaOffset.registerLines + line * REGISTER_LINE_BYTES + field;

/**
 * Translated code clears this byte at each plain store to a register, as a `steady` register's value may depend on that
 * register. The byte is in line 0, which no register has.
 */
export const STEADY_VALUES_HOLD = offsetOf(0, Line.valid);

/** A list that allocates nothing when it is emptied and filled again. */
class LineList {
  readonly starts: number[] = [];
  count = 0;

  add(start: number): void {
    this.starts[this.count++] = start;
  }
}

export class RegisterCache {
  private readonly bytes: Uint8Array;
  /** The lines whose reads are valid until the next event, or the next access that runs a peripheral's hook. */
  private readonly volatile = new LineList();
  /** The lines that are valid until `dropAll`. */
  private readonly lasting = new LineList();
  private lineCount = 1;

  constructor({ buffer }: Arena) {
    this.bytes = new Uint8Array(buffer, ArenaOffset.registerLines, REGISTER_LINES * REGISTER_LINE_BYTES);
  }

  /** Returns the number of an unused line, if there is one. */
  allocate(): number | undefined {
    return this.lineCount < REGISTER_LINES ? this.lineCount++ : undefined;
  }

  setSteadyValue(line: number, value: number): void {
    const { bytes } = this;
    if (bytes[Line.valid] === 0) this.dropVolatile();
    bytes[Line.valid] = 1;
    bytes[this.validate(line, this.volatile) + Line.ones] = value;
  }

  setPortMasks(line: number, latched: number, ones: number, switchable: number, isVolatile: boolean): void {
    const { bytes } = this;
    const start = this.validate(line, isVolatile ? this.volatile : this.lasting);
    bytes[start + Line.latched] = latched;
    bytes[start + Line.ones] = ones;
    bytes[start + Line.switchable] = switchable;
  }

  /** Lets a write be a plain store if it changes only these bits. */
  setQuietBits(line: number, bits: number): void {
    const { bytes } = this;
    const start = line * REGISTER_LINE_BYTES;
    if (bytes[start + Line.quiet + 1] === 0) this.lasting.add(start);
    bytes[start + Line.quiet] = bits;
    bytes[start + Line.quiet + 1] = ANY_WRITE >> 8;
  }

  dropVolatile(): void {
    const { bytes, volatile } = this;
    while (volatile.count > 0) bytes[volatile.starts[--volatile.count] + Line.valid] = 0;
  }

  dropAll(): void {
    const { bytes, lasting } = this;
    this.dropVolatile();
    while (lasting.count > 0) {
      const start = lasting.starts[--lasting.count];
      bytes[start + Line.valid] = bytes[start + Line.quiet] = bytes[start + Line.quiet + 1] = 0;
    }
  }

  /** Marks a line's read as valid, and returns the line's position in `bytes`. */
  private validate(line: number, list: LineList): number {
    const start = line * REGISTER_LINE_BYTES;
    if (this.bytes[start + Line.valid] === 0) list.add(start);
    this.bytes[start + Line.valid] = 1;
    return start;
  }
}

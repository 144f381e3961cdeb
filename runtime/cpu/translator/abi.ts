// The calling convention between translated regions, the dispatcher and the host. Here "the host" is the JavaScript
// side, which starts the dispatcher and handles the accesses that translated code cannot.
import { ArenaOffset, DISPATCH_BUCKETS } from '../../memory/arena.js';
import { Type, type Signature } from './wasm.js';

/**
 * The locals of a region's function. It takes the meter and the label of the block to enter. It returns the meter and
 * the dispatch key of the next instruction.
 *
 * The meter is one 64-bit number. Its low `COUNT_BITS` count the instructions that have run, and the bits above hold
 * the states that are left, so that one addition updates both.
 */
export const Local = { meter: 0, label: 1, firstTemporary: 2 } as const;
export const COUNT_BITS = 21;

/**
 * The most states for one call of the dispatcher. When V8 has optimised a WebAssembly function, it uses the new code
 * only from the next call, so a long loop must return now and then.
 */
export const MAX_STATES = 1 << (COUNT_BITS - 1);

/**
 * A bank key is the register bank that code was translated for, plus this bit for single-stepping code.
 *
 * That code checks the time before each instruction, and can be entered at each. It runs the last instructions before
 * an event, and after the event it runs the rest of the interrupted block.
 */
export const SINGLE_STEP = 4;

/** A dispatch key holds an address, a bank key above the address, and `KEY_VALID`. */
export const BANK_KEY_SHIFT = 24;
/** Set in every dispatch key, so that no key matches an empty bucket of the dispatch table. */
export const KEY_VALID = 1 << 27;
export const keyOf = (address: number, bankKey: number): number => address | (bankKey << BANK_KEY_SHIFT) | KEY_VALID;
export const addressIn = (key: number): number => key & ((1 << BANK_KEY_SHIFT) - 1);

/** Bits that a region adds to the key that it returns. Such a key matches no bucket, so the dispatcher returns too. */
export enum Exit {
  /** A guard has failed, so the next instruction must be interpreted. */
  toInterpreter = 0x1000_0000,
  /** Set with `toInterpreter` when an address was outside the expected span of RAM, or not the expected register. */
  rangeGuardFailed = 0x2000_0000,
  /** The engine must return to the machine. */
  yield = 0x4000_0000,
  /** The block's first instruction is not in memory now, so the engine must look for the one that is. */
  codeChanged = -0x8000_0000,
}

/** For the dispatcher's `first` parameter. */
export const NO_FUNCTION = -1;

/** The 32-bit words of one bucket of the dispatch table. */
export const Bucket = { key: 0, states: 1, label: 2, index: 3 } as const;

/** The hash folds the bank key into the top bits of the index, so neighbouring code has neighbouring buckets. */
export const BANK_KEY_FOLD = { shift: 9, mask: 0x38000 } as const;
export const bucketOf = (key: number): number =>
  (key ^ ((key >>> BANK_KEY_FOLD.shift) & BANK_KEY_FOLD.mask)) & (DISPATCH_BUCKETS - 1);

/** The state slots are below this offset in the arena. */
export const SLOTS_END = 0x400;

export const slotOffset = (slot: number): number => ArenaOffset.slots + slot * 4;

/** Byte offsets in the arena of the words that translated code keeps beside the state slots. */
export enum Scratch {
  statesLeft = 0x400,
  instructions = 0x404,
  /** The states that the host's last read took. */
  accessStates = 0x408,
  /** The flag word. It and the two operands of the lazy flags are described in `lazy-flags.ts`. */
  flags = 0x40c,
  firstOperand = 0x410,
  secondOperand = 0x414,
  /** The states left at the last entry to a handler. If as many are left at the exit, `Slot.deferred` is set. */
  enteredAt = 0x418,
  /** The address of the vector of the interrupt that is to be entered, and the interrupt's level. */
  vectorAddress = 0x41c,
  level = 0x420,
  /** The byte of the write that has been postponed, plus `ANY_WRITE`. It is 0 if there is no such write. */
  postponedByte = 0x424,
  postponedAddress = 0x428,
  /** The states that were left at the time of that write. */
  postponedAt = 0x42c,
  /** The address of the instruction after which the code has exited, or 0 if PC is at translated code. */
  exitedFrom = 0x430,
}

/** For `Scratch.enteredAt`: more states than are ever left. */
export const NEVER = 0x7fffffff;

const { i32, i64 } = Type;

const onIntegers = (parameters: number, results: number): Signature => ({
  parameters: new Array<number>(parameters).fill(i32),
  results: new Array<number>(results).fill(i32),
});

export const SIGNATURES = {
  region: { parameters: [i64, i32], results: [i64, i32] },
  dispatcher: onIntegers(2, 1),
  settle: onIntegers(0, 0),
  rare: onIntegers(3, 1),
  read: onIntegers(4, 1),
  write: onIntegers(6, 1),
  readRegister: onIntegers(4, 1),
  writeRegister: onIntegers(6, 1),
} as const satisfies Record<string, Signature>;

export const signatureIndex = (name: keyof typeof SIGNATURES): number => Object.keys(SIGNATURES).indexOf(name);

/**
 * An access to a register may move the next event, and the host then moves the end of the run. The _cut_ is the number
 * of states by which the run gets shorter. It is at most `spare`, the states that the present block does not need. The
 * host returns the cut shifted left by this many bits.
 */
export const CUT_SHIFT = 8;

/** What translated code can ask of the host. `statesLeft` and `pc` are their values at the start of the instruction. */
export interface HostCalls {
  /** Calls the `RareResult` that has this index. */
  rare(index: number, a: number, b: number): number;
  /** Reads from any address. Returns the value, and leaves the time in `Scratch.accessStates`. */
  read(address: number, size: number, statesLeft: number, pc: number): number;
  /** Writes to any address. Returns the states that this took. */
  write(address: number, size: number, statesLeft: number, pc: number, value: number, modifying: number): number;
  /** Returns the byte, and above it the cut. */
  readRegister(address: number, statesLeft: number, pc: number, spare: number): number;
  /** Returns the cut. */
  writeRegister(
    address: number,
    statesLeft: number,
    pc: number,
    spare: number,
    byte: number,
    modifying: number,
  ): number;
}

export const HOST_CALLS = ['rare', 'read', 'write', 'readRegister', 'writeRegister'] as const;

/** The functions that a region imports. They have the same indexes in the dispatcher's module. */
export const REGION_IMPORTS = [...HOST_CALLS, 'settle'] as const;

export const importIndex = (name: (typeof REGION_IMPORTS)[number]): number => REGION_IMPORTS.indexOf(name);

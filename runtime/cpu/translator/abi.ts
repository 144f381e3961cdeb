import { ArenaOffset, DISPATCH_BUCKETS } from '../../memory/arena.js';
import { Type, type Signature } from './wasm.js';

// How translated regions, the dispatcher and the host call one another.

/**
 * A region takes the meter and a label, and gives the meter back with the key of where to go on. The meter is one
 * 64-bit number: the states that are left, above the count of instructions run. One addition then keeps both.
 */
export const Local = { meter: 0, label: 1, firstTemporary: 2 } as const;
export const COUNT_BITS = 21;

/** The longest run. A function that the host has compiled again, and better, is only used from its next call. */
export const MAX_STATES = 1 << (COUNT_BITS - 1);

/**
 * A lane is the register bank that code was made for, plus `SINGLE` for a region of one instruction. Those need no
 * time in hand, so they lead up to an event, and back from the middle of a block after it.
 */
export const SINGLE_STEP = 4;

/** A key is an address and a lane, with a bit that tells it from an empty slot. */
export const BANK_KEY_SHIFT = 24;
export const KEY_VALID = 1 << 27;
export const keyOf = (address: number, bankKey: number): number => address | (bankKey << BANK_KEY_SHIFT) | KEY_VALID;
export const addressIn = (key: number): number => key & ((1 << BANK_KEY_SHIFT) - 1);

/** A key with one of these set is in no slot, so the dispatcher returns it to the host. */
export const Exit = {
  /** The next instruction is not as it was translated, or the machine wants a look. */
  toInterpreter: 1 << 28,
  /** And the reason is an address outside the range that was expected. */
  rangeGuardFailed: 1 << 29,
} as const;

/** Folds the lane into the slot's top bits, and keeps neighbouring code in neighbouring slots. */
export const BANK_KEY_FOLD = { shift: 9, mask: 0x38000 } as const;
export const bucketOf = (key: number): number =>
  (key ^ ((key >>> BANK_KEY_FOLD.shift) & BANK_KEY_FOLD.mask)) & (DISPATCH_BUCKETS - 1);

/** Byte offsets of what translated code keeps in memory, beside the slots. */
export const Scratch = {
  statesLeft: ArenaOffset.scratch,
  instructions: ArenaOffset.scratch + 4,
  /** The time that the host's last access took. */
  accessStates: ArenaOffset.scratch + 8,
  flags: ArenaOffset.scratch + 12,
  firstOperand: ArenaOffset.scratch + 16,
  secondOperand: ArenaOffset.scratch + 20,
} as const;

const { i32, i64 } = Type;

export const SignatureIndex = { region: 0, dispatcher: 1, rare: 2, read: 3, write: 4, settle: 5 } as const;

export const SIGNATURES: readonly Signature[] = [
  { parameters: [i64, i32], results: [i64, i32] },
  { parameters: [i32, i32], results: [i32] },
  { parameters: [i32, i32, i32], results: [i32] },
  { parameters: [i32, i32, i32, i32], results: [i32] },
  { parameters: [i32, i32, i32, i32, i32, i32], results: [] },
  { parameters: [], results: [] },
];

/** What translated code can ask of the host. `statesLeft` and `pc` are those at the start of the instruction. */
export interface HostCalls {
  rare(index: number, a: number, b: number): number;
  read(address: number, size: number, statesLeft: number, pc: number): number;
  write(address: number, size: number, statesLeft: number, pc: number, value: number, modifying: number): void;
}

export const HOST_CALLS = ['rare', 'read', 'write'] as const;

/** What a region imports. The dispatcher's module has them at the same indexes. */
export const REGION_IMPORTS = [...HOST_CALLS, 'settle'] as const;

export const importIndex = (name: (typeof REGION_IMPORTS)[number]): number => REGION_IMPORTS.indexOf(name);

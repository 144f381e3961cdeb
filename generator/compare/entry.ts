// What the readers find in a user's file. Every `at` is an offset into its text.
import type { Access } from '../support/chip-description.js';
import type { BitRange } from '../support/cpu-description.js';

/** How much the way that a number is written says for its being a register's address. */
export const Form = {
  /** Decimal, binary, or the result of arithmetic on bits. */
  number: 0,
  hex: 1,
  /** Four hex digits or more. */
  longHex: 2,
  /** A pointer, or a place in a file where only addresses go. */
  address: 3,
  /** The file says outright that it is a register. */
  register: 4,
} as const;

export type Form = (typeof Form)[keyof typeof Form];

export interface Quantity {
  readonly value: number;
  readonly form: Form;
  /** The size of what it points to. */
  readonly bytes?: number;
}

export interface Stated<Value> {
  readonly value: Value;
  readonly at: number;
  /** It is a default, given further up. */
  readonly inherited: boolean;
}

export interface FieldEntry extends BitRange {
  readonly name: string;
  readonly at: number;
  readonly bitsAt: number;
  readonly access?: Stated<Access>;
  readonly reset?: Stated<number>;
}

/** The peripheral or cluster that holds a register in SVD. */
export interface Owner {
  readonly name: string;
  /** It is a copy of another, and its registers have that one's names. */
  readonly isCopy: boolean;
}

/** What a map says of a register beside its address and its width. */
export interface RegisterDetails {
  readonly access?: Stated<Access>;
  readonly reset?: Stated<number>;
  readonly resetMask?: number;
  readonly fields: readonly FieldEntry[];
  /** A field that `fields` lacks is missing from the map. */
  readonly listsAllFields?: boolean;
  /** Members that are fields if the register has one of that name, and otherwise unknown keys. */
  readonly likelyFields?: readonly FieldEntry[];
  /** What else the map says of it, for the report. */
  readonly uncompared?: readonly string[];
}

/** A name for a number, which may or may not be a register. */
export interface Entry extends Partial<Quantity> {
  readonly name: string;
  readonly at: number;
  readonly form: Form;
  /** Where the number stands, if that is not beside the name. */
  readonly valueAt?: number;
  /** The arm of a conditional that the file alone does not decide. */
  readonly branch?: object;
  readonly owner?: Owner;
  readonly details?: RegisterDetails;
}

/** Ends the reading of a file of which nothing can be trusted. */
export class MapError extends Error {
  constructor(
    readonly code: string,
    readonly at: number,
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

const MAX_DEPTH = 256;
const MAX_ITEMS = 100_000;

export function limitDepth(depth: number, at: number): void {
  if (depth > MAX_DEPTH) throw new MapError('nesting-too-deep', at, `nesting is limited to ${MAX_DEPTH} levels`);
}

export function limitItems(count: number, at: number): void {
  if (count > MAX_ITEMS) throw new MapError('too-many-items', at, `a map may define ${MAX_ITEMS} names at most`);
}

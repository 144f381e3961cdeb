// What every reader in read/ returns: the names and numbers in a user's register map. Each `at` is an offset into the
// text of that file.
import type { Access } from '../support/chip-description.js';
import type { BitRange } from '../support/cpu-description.js';

/** How strongly the notation of a number suggests that it is a register's address. Higher is stronger. */
export const Confidence = {
  /** Decimal, binary, or the result of arithmetic on bits. */
  number: 0,
  /** Hex with fewer than four digits. */
  hex: 1,
  /** Hex with four digits or more. */
  longHex: 2,
  /** A pointer, or a place in a file where only addresses go. */
  address: 3,
  /** The file declares it as a register, as SVD does. */
  register: 4,
} as const;

export type Confidence = (typeof Confidence)[keyof typeof Confidence];

/** The value of a numeral or of a constant expression. */
export interface Quantity {
  readonly value: number;
  readonly confidence: Confidence;
  /** For a pointer, the size of the type that it points to. */
  readonly bytes?: number;
}

/** A value that the map states, with its place. */
export interface Stated<Value> {
  readonly value: Value;
  readonly at: number;
  /** The value is a default from an enclosing group or element. */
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
interface Owner {
  readonly name: string;
  /** It is derived from another peripheral or cluster, so its registers have the names of the original's. */
  readonly isCopy: boolean;
}

/** What a map says about a register other than its address and its width. */
export interface RegisterDetails {
  readonly access?: Stated<Access>;
  readonly reset?: Stated<number>;
  readonly resetMask?: number;
  readonly fields: readonly FieldEntry[];
  /** `fields` is meant to be complete, so a field of the spec that is not in it is reported. */
  readonly listsAllFields?: boolean;
  /** Members that are fields if the register has one of that name, and otherwise unknown keys. */
  readonly likelyFields?: readonly FieldEntry[];
  /** Other things that the map says about the register, which the report lists as not compared. */
  readonly uncompared?: readonly string[];
}

/** A name for a number, which may or may not be a register. */
export interface Entry extends Partial<Quantity> {
  readonly name: string;
  readonly at: number;
  readonly confidence: Confidence;
  /** The offset of the number, if the number is not next to the name. */
  readonly valueAt?: number;
  /** The branch of a conditional that holds the entry, if the file alone does not decide that conditional. */
  readonly branch?: object;
  readonly owner?: Owner;
  readonly details?: RegisterDetails;
}

/** An error that ends the reading of a map. `compareMap` catches it and reports it as the map's only problem. */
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

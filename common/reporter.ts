import type { SourceLocation } from './problem.js';

/** A value in a loaded spec file: an object or array, or one member of it, or that member's key. */
export type Place = readonly [node: object, member?: string | number, part?: 'key'];

export interface Details {
  /** The other parties, in the spec or in code. */
  readonly related?: readonly { readonly at: Place | SourceLocation; readonly message: string }[];
  readonly hint?: string;
}

/** Collects problems, so that one run finds them all. */
export interface Reporter {
  error(code: string, at: Place, message: string, details?: Details): void;
  warning(code: string, at: Place, message: string, details?: Details): void;
  info(code: string, at: Place, message: string, details?: Details): void;
}

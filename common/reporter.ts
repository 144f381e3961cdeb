// How a check of a JSON file (a spec or a board) reports a problem. The check names a value in the parsed JSON, and the
// reporter, usually the generator's `JsonLoader`, turns that value into the line and column of a `Problem`.
import type { SourceLocation } from './problem.js';

/**
 * Points into parsed JSON: `[node]` is an object or array, `[node, member]` is the value of one of its members, and
 * `[node, member, 'key']` is that member's key.
 */
export type Place = readonly [node: object, member?: string | number, part?: 'key'];

export interface Details {
  /** Other places that are involved, in the JSON or in source code. */
  readonly related?: readonly { readonly at: Place | SourceLocation; readonly message: string }[];
  readonly hint?: string;
}

/** Collects problems, so that one run finds them all. */
export interface Reporter {
  error(code: string, at: Place, message: string, details?: Details): void;
  warning(code: string, at: Place, message: string, details?: Details): void;
  info(code: string, at: Place, message: string, details?: Details): void;
}

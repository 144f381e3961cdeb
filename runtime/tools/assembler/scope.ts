// The scope at a point in the source, which decides what a name means: the open macro expansions and sections, and the
// symbol that local names belong to.
import type { Line } from './source.js';

/** One expansion of a macro or one iteration of a repeat. The labels in it are private to it. */
export interface Expansion {
  readonly id: number;
  readonly outer?: Expansion;
  /** Constants that LOCAL has made private too. */
  locals?: Set<string>;
}

/** AS's scope for symbols, between SECTION and ENDSECTION. */
export interface Section {
  readonly name: string;
  /** The prefix of the section's names, such as `outer.inner.`. */
  readonly prefix: string;
  readonly outer?: Section;
  /** For each name that PUBLIC exports, the section that receives it. Undefined means the global scope. */
  readonly exports: Map<string, Section | undefined>;
  readonly line: Line;
  readonly column: number;
}

/** Where the scope of `.name` and `$$name` ends: at the next symbol of any kind, as in AS, or at the next label. */
export type LocalRule = 'symbol' | 'label';

export interface Scope {
  /** The last ordinary label outside macros. */
  readonly label: string;
  /** The last symbol that does not start with a dot. */
  readonly symbol: string;
  /** The number of definitions so far, not counting those of `$$name`. A `$$name` lasts until this changes. */
  readonly definitionCount: number;
  readonly expansion?: Expansion;
  readonly section?: Section;
  /** The number of nameless labels so far that `-` can refer to. */
  readonly backwardLabels: number;
  /** The number of nameless labels so far that `+` can refer to. */
  readonly forwardLabels: number;
}

export const OUTERMOST: Scope = { label: '', symbol: '', definitionCount: 0, backwardLabels: 0, forwardLabels: 0 };

export const isLocal = (name: string): boolean => name.startsWith('.') || name.startsWith('$$');

export function fullName(name: string, scope: Scope, rule: LocalRule): string {
  if (!isLocal(name)) return name;
  if (rule === 'label') return scope.label + name;
  return name.startsWith('.') ? scope.symbol + name : `${name}@${scope.definitionCount}`;
}

/** The scope that follows the definition of a name. */
export function scopeAfter(name: string, scope: Scope, isGlobalLabel: boolean): Scope {
  return {
    ...scope,
    label: isGlobalLabel && !/^[.$]/.test(name) ? name : scope.label,
    symbol: name.startsWith('.') ? scope.symbol : fullName(name, scope, 'symbol'),
    definitionCount: scope.definitionCount + Number(!name.startsWith('$$')),
  };
}

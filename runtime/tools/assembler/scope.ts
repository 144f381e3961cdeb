// What a name means at some point of the source: macros, sections, and the symbols that local names belong to.
import type { Line } from './source.js';

/** One expansion of a macro or one round of a repeat, to which its labels are private. */
export interface Expansion {
  readonly id: number;
  readonly outer?: Expansion;
  /** Constants that LOCAL has made private too. */
  locals?: Set<string>;
}

/** AS's scope for symbols, between SECTION and ENDSECTION. */
export interface Section {
  readonly name: string;
  /** Goes before the names that it holds: `outer.inner.`. */
  readonly prefix: string;
  readonly outer?: Section;
  /** Where PUBLIC has sent a name instead; undefined is outside all sections. */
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
  /** How many definitions have passed, not counting those of `$$name`. */
  readonly definitionCount: number;
  readonly expansion?: Expansion;
  readonly section?: Section;
  /** How many nameless labels have passed that `-` and `+` can reach. */
  readonly backwardLabels: number;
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

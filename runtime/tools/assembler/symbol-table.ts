// Definitions by key, and what one pass took from the pass before.
import type { Value } from './evaluate.js';
import type { Line } from './source.js';

export interface Definition {
  /** As first written, and complete: `main.loop`. */
  readonly name: string;
  readonly kind: 'label' | 'constant' | 'variable';
  readonly value: Value;
  readonly line: Line;
  readonly column: number;
}

export class SymbolTable {
  readonly definitions = new Map<string, Definition>();
  private readonly earlier: ReadonlyMap<string, Definition>;
  /** The keys that were asked for before they were defined. */
  private readonly assumed = new Set<string>();

  constructor(previous?: SymbolTable) {
    this.earlier = previous?.definitions ?? new Map();
  }

  /** The first of these keys that is defined, in this pass or else in the one before. */
  find(keys: readonly string[]): Definition | undefined {
    for (const key of keys) {
      const definition = this.definitions.get(key);
      if (definition) return definition;
      this.assume(key);
      if (this.earlier.has(key)) return this.earlier.get(key);
    }
    return undefined;
  }

  assume(key: string): void {
    this.assumed.add(key);
  }

  /** A symbol that has not turned out as this pass assumed. Without one, another pass would give the same result. */
  findUnstable(): Definition | undefined {
    for (const key of this.assumed) {
      const [before, now] = [this.earlier.get(key), this.definitions.get(key)];
      if (before?.value !== now?.value || !before !== !now) return now ?? before;
    }
    return undefined;
  }
}

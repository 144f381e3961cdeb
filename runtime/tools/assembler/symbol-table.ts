// Stores the definitions of one pass by key. A forward reference gets its value from the previous pass, and is recorded
// so that the assembler can tell whether another pass is needed.
import type { Value } from './evaluate.js';
import type { Line } from './source.js';

export interface Definition {
  /** The full name, such as `main.loop`, in the letter case of its definition. */
  readonly name: string;
  readonly kind: 'label' | 'constant' | 'variable';
  readonly value: Value;
  readonly line: Line;
  readonly column: number;
}

export class SymbolTable {
  readonly definitions = new Map<string, Definition>();
  private readonly earlier: ReadonlyMap<string, Definition>;
  /** The keys that were looked up before they were defined: the forward references. */
  private readonly assumed = new Set<string>();

  constructor(previous?: SymbolTable) {
    this.earlier = previous?.definitions ?? new Map();
  }

  /** The definition of the first key that is defined in this pass or in the previous pass. */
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

  /**
   * Finds a symbol whose value differs from the one that a forward reference used. If none does, this pass is the last.
   */
  findUnstable(): Definition | undefined {
    for (const key of this.assumed) {
      const [before, now] = [this.earlier.get(key), this.definitions.get(key)];
      if (before?.value !== now?.value || !before !== !now) return now ?? before;
    }
    return undefined;
  }
}

import type { SymbolInfo } from '../../memory/image.js';
import type { WorkBudget } from './work-budget.js';
import type { Value } from './evaluate.js';
import { fullName, isLocal, type LocalRule, OUTERMOST, type Scope, scopeAfter } from './scope.js';
import { type Definition, SymbolTable } from './symbol-table.js';

const PRIVATE = ' ';
/** What a search may take without counting towards the limit, and what a key costs beside its characters. */
const [FREE_SEARCH, KEY_COST] = [256, 32];

/** The symbols of one pass. A name that is not defined yet has the value that the pass before gave it. */
export class Symbols {
  scope = OUTERMOST;
  hasLocals = false;
  /** A local name was found only under its label, so AS would refuse the source. */
  usedLabelFallback = false;
  private readonly table: SymbolTable;
  /** Under AS's rule, the local names again, as they are called under their labels. */
  private readonly aliases: SymbolTable;
  /** The key in `aliases` of each one in `table`. */
  private readonly aliasKeys = new Map<string, string>();
  /** Aliases that several symbols would share. */
  private readonly ambiguous = new Set<string>();
  /** The expansions that have private names, in this pass and the one before. No other is searched. */
  private readonly owners = new Set<number>();
  private readonly earlierOwners: ReadonlySet<number>;
  /** Searches have passed over expansions up to this one. */
  private lastSkipped = -1;

  constructor(
    private readonly caseSensitive: boolean,
    private readonly rule: LocalRule,
    private readonly workBudget: WorkBudget,
    previous?: Symbols,
  ) {
    this.table = new SymbolTable(previous?.table);
    this.aliases = new SymbolTable(previous?.aliases);
    this.earlierOwners = previous?.owners ?? new Set();
  }

  keyOf(name: string): string {
    return this.caseSensitive ? name : name.toUpperCase();
  }

  find(name: string, scope = this.scope): Definition | undefined {
    const definition = this.table.find(this.keysFor(name, scope, this.rule));
    if (definition || this.rule === 'label' || !/\.|\$\$/.test(name)) return definition;
    const alias = this.aliases.find(this.keysFor(name, scope, 'label'));
    this.usedLabelFallback ||= alias !== undefined;
    return alias;
  }

  /** Whether a line above has defined it. */
  isDefined(name: string, scope = this.scope): boolean {
    return this.keysFor(name, scope, this.rule).some((key) => this.table.definitions.has(key));
  }

  /** Gives the key that it is kept under, or the definition that forbids this one. */
  define(definition: Definition, isLineLabel: boolean): string | Definition {
    const { scope, table } = this;
    const { key, name, isPrivate } = this.resolveDefinition(definition.name, isLineLabel, this.rule);
    const existing = table.definitions.get(key);
    const isFree = !existing || (existing.kind === 'variable' && definition.kind === 'variable');
    if (isFree) table.definitions.set(key, { ...definition, name });
    if (isPrivate) this.noteOwner(key);
    if (isLocal(definition.name)) {
      this.hasLocals = true;
      if (isFree && this.rule === 'symbol') this.defineAlias(key, definition, isLineLabel);
    }
    this.scope = scopeAfter(definition.name, scope, isFree && definition.kind === 'label' && !isPrivate);
    return isFree ? key : existing;
  }

  /** `-` can be reached from below, `+` from above and `/` from both sides. */
  defineNameless(definition: Definition): void {
    const { definitions } = this.table;
    let { backwardLabels, forwardLabels } = this.scope;
    if (definition.name !== '+') definitions.set(`-${PRIVATE}${backwardLabels++}`, definition);
    if (definition.name !== '-') definitions.set(`+${PRIVATE}${forwardLabels++}`, definition);
    this.scope = { ...this.scope, backwardLabels, forwardLabels, definitionCount: this.scope.definitionCount + 1 };
  }

  /** Gives a value to a constant that had none when it was defined. */
  complete(key: string, value: Value): void {
    const update = ({ definitions }: SymbolTable, at = ''): void => {
      const definition = definitions.get(at);
      if (definition) definitions.set(at, { ...definition, value });
    };
    update(this.table, key);
    update(this.aliases, this.aliasKeys.get(key));
  }

  findUnstable(): Definition | undefined {
    return this.table.findUnstable() ?? this.aliases.findUnstable();
  }

  withoutValue(): Definition[] {
    return [...this.table.definitions.values()].filter(({ value }) => value === undefined);
  }

  *names(): Iterable<string> {
    for (const { name } of this.table.definitions.values()) yield name;
  }

  /** The numbers whose names hold outside any macro. A local name goes under its label, where it is unique there. */
  exported(): Map<string, SymbolInfo> {
    const symbols = new Map<string, SymbolInfo>();
    for (const [key, { name, kind, value }] of this.table.definitions) {
      if (key.includes(PRIVATE) || typeof value !== 'number') continue;
      const symbol = { value, kind: kind === 'label' ? kind : 'constant' } as const;
      const alias = this.aliases.definitions.get(this.aliasKeys.get(key) ?? '');
      if (alias) symbols.set(alias.name, symbol);
      // A second name for an address would make listings depend on the order of the names.
      if (!alias || (kind !== 'label' && !name.includes('$$'))) symbols.set(name, symbol);
    }
    return symbols;
  }

  private resolveDefinition(
    written: string,
    isLineLabel: boolean,
    rule: LocalRule,
  ): { key: string; name: string; isPrivate: boolean } {
    const { expansion, section } = this.scope;
    const name = fullName(written, this.scope, rule);
    const plainKey = this.keyOf(name);
    const isPrivate = expansion !== undefined && (isLineLabel || expansion.locals?.has(plainKey) === true);
    const prefix = (section?.exports.has(plainKey) ? section.exports.get(plainKey) : section)?.prefix ?? '';
    const key = isPrivate ? plainKey + PRIVATE + expansion.id : this.keyOf(prefix) + plainKey;
    this.spend(key.length);
    return { key, name: prefix + name, isPrivate };
  }

  private defineAlias(original: string, definition: Definition, isLineLabel: boolean): void {
    const { definitions } = this.aliases;
    const { key, name } = this.resolveDefinition(definition.name, isLineLabel, 'label');
    if (definitions.has(key) && !this.aliasKeys.has(original)) this.ambiguous.add(key);
    this.aliasKeys.set(original, key);
    if (this.ambiguous.has(key)) definitions.delete(key);
    else definitions.set(key, { ...definition, name });
  }

  private noteOwner(key: string): void {
    const id = this.scope.expansion?.id ?? 0;
    // A search that passed over this expansion may have meant one of its names.
    if (id <= this.lastSkipped && !this.earlierOwners.has(id)) this.table.assume(key);
    this.owners.add(id);
  }

  /** From the innermost meaning outwards. */
  private keysFor(name: string, scope: Scope, rule: LocalRule): string[] {
    if (name[0] === '-') return [`-${PRIVATE}${scope.backwardLabels - name.length}`];
    if (name[0] === '+') return [`+${PRIVATE}${scope.forwardLabels + name.length - 1}`];
    const key = this.keyOf(fullName(name, scope, rule));
    const keys: string[] = [];
    let cost = 0;
    for (let expansion = scope.expansion; expansion; expansion = expansion.outer, cost++) {
      const { id } = expansion;
      if (this.owners.has(id) || this.earlierOwners.has(id)) keys.push(key + PRIVATE + id);
      else if (id > this.lastSkipped) this.lastSkipped = id;
    }
    for (let section = scope.section; section; section = section.outer) keys.push(this.keyOf(section.prefix) + key);
    keys.push(key);
    this.spend(keys.reduce((sum, { length }) => sum + length + KEY_COST, cost));
    return keys;
  }

  private spend(cost: number): void {
    this.workBudget.spend(cost - FREE_SEARCH, 'searching scopes for names');
  }
}

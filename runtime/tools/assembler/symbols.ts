// Defines and resolves names by the scope rules: local names, nameless labels, macro expansions and sections.
// symbol-table.ts stores the definitions.
import type { SymbolInfo } from '../../memory/image.js';
import type { WorkBudget } from './work-budget.js';
import type { Value } from './evaluate.js';
import { fullName, isLocal, type LocalRule, OUTERMOST, type Scope, scopeAfter } from './scope.js';
import { type Definition, SymbolTable } from './symbol-table.js';

/** Separates a private name from its expansion's id in a key. No name can contain a space. */
const PRIVATE = ' ';
/** In steps of the work budget: the part of each search that is free, and the fixed cost of each key. */
const [FREE_SEARCH, KEY_COST] = [256, 32];

/** The symbols of one pass. A name that is not defined yet has its value from the previous pass. */
export class Symbols {
  scope = OUTERMOST;
  hasLocals = false;
  /** A local name was found only under the last label, and not by AS's rule. AS would refuse this source. */
  usedLabelFallback = false;
  private readonly table: SymbolTable;
  /** When AS's rule is in use, this holds each local name a second time, qualified by the last label. */
  private readonly aliases: SymbolTable;
  /** Maps a key in `table` to its key in `aliases`. */
  private readonly aliasKeys = new Map<string, string>();
  /** Aliases that several symbols would share. */
  private readonly ambiguous = new Set<string>();
  /** The ids of the expansions that define private names. A search skips all other expansions. */
  private readonly owners = new Set<number>();
  /** The `owners` of the previous pass. */
  private readonly earlierOwners: ReadonlySet<number>;
  /** The highest id of an expansion that a search has skipped. */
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

  /** Whether an earlier line has defined the name. */
  isDefined(name: string, scope = this.scope): boolean {
    return this.keysFor(name, scope, this.rule).some((key) => this.table.definitions.has(key));
  }

  /** Returns the key of the new symbol, or the existing definition that conflicts with it. */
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

  /** Later lines can refer to a `-` label, earlier lines to a `+` label, and both to a `/` label. */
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

  /**
   * The numeric symbols that are visible outside macros. A local name is listed under its label if it is unique there.
   */
  exported(): Map<string, SymbolInfo> {
    const symbols = new Map<string, SymbolInfo>();
    for (const [key, { name, kind, value }] of this.table.definitions) {
      if (key.includes(PRIVATE) || typeof value !== 'number') continue;
      const symbol = { value, kind: kind === 'label' ? kind : 'constant' } as const;
      const alias = this.aliases.definitions.get(this.aliasKeys.get(key) ?? '');
      if (alias) symbols.set(alias.name, symbol);
      // A label gets only one name, because two names for an address would make listings depend on their order.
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
    // An earlier search skipped this expansion and may have missed this name, so force another pass.
    if (id <= this.lastSkipped && !this.earlierOwners.has(id)) this.table.assume(key);
    this.owners.add(id);
  }

  /** The keys that a name may refer to, from the innermost scope outwards. */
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

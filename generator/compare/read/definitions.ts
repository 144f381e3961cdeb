// The symbol table for reading a C header or an assembler include. It follows conditionals and macros, and evaluates
// each definition.
import { Confidence, limitDepth, limitItems, type Entry, type Quantity } from '../entry.js';
import { evaluate, tokenize } from './expression.js';
import { isSelfContained, Macros } from './macros.js';

const MAX_PASSES = 16;

interface Definition {
  readonly name: string;
  readonly at: number;
  /** The innermost undecided branch of a conditional that holds the definition. */
  readonly branch?: object;
  /** What the declaration says, apart from the number. */
  readonly declared?: Partial<Quantity>;
  readonly tokens: readonly string[];
  readonly leadingZeroIsOctal: boolean;
  quantity?: Quantity;
}

/** True, false, or undefined if it depends on something outside the file. */
type Truth = boolean | undefined;

interface Conditional {
  /** Whether an earlier branch was taken. */
  readonly taken: Truth;
  /** Whether the present branch is taken. */
  readonly holds: Truth;
  /** For `ifndef`, the name that is tested. */
  readonly guard?: string;
}

const either = (a: Truth, b: Truth): Truth => (a === false ? b : b === true ? b : a);

/** The names that a file defines. If the file does not decide a conditional, all its branches are read. */
export class Definitions {
  private readonly macros = new Macros();
  private readonly all = new Set<Definition>();
  private readonly latest = new Map<string, Definition>();
  private readonly open: Conditional[] = [];

  constructor(private readonly ignoresCase: boolean) {}

  private get isSkipping(): boolean {
    return this.open.some(({ holds }) => holds === false);
  }

  /** Follows `if`, `ifdef`, `ifndef`, `elif`, `elseif`, `else` or `endif`. Returns false for any other keyword. */
  conditional(keyword: string, operand: string, at: number): boolean {
    const [name = ''] = tokenize(operand);
    if (keyword === 'endif') this.open.pop();
    else if (keyword === 'if') this.open.push({ taken: false, holds: this.test(operand, at) });
    else if (keyword === 'ifdef') this.open.push({ taken: false, holds: this.isDefined(name) });
    else if (keyword === 'ifndef') this.open.push({ taken: false, holds: this.isDefined(name) && false, guard: name });
    else if (/^el(se|if|seif)$/.test(keyword)) this.nextBranch(keyword === 'else' || this.test(operand, at));
    else if (/^if(n?b|n?c|eq|ne|n?exist|n?used)$/.test(keyword)) this.open.push({ taken: false, holds: undefined });
    else return false;
    limitDepth(this.open.length, at);
    return true;
  }

  define(name: string, at: number, text: string, leadingZeroIsOctal: boolean, declared?: Partial<Quantity>): void {
    if (this.isSkipping) return;
    // `ifndef X` followed by a definition of X is an include guard or a default value, so count the branch as taken.
    if (this.open.at(-1)?.guard === name) this.open[this.open.length - 1] = { taken: false, holds: true };
    const branch = this.open.filter(({ holds }) => holds === undefined).at(-1);
    const definition: Definition = { name, at, branch, declared, tokens: tokenize(text), leadingZeroIsOctal };
    definition.quantity = this.valueOf(definition);
    this.latest.set(this.keyOf(name), definition);
    limitItems(this.all.add(definition).size, at);
  }

  defineMacro(name: string, at: number, text: string, parameters?: readonly string[]): void {
    if (this.isSkipping) return;
    if (!parameters) this.define(name, at, text, true);
    const body = tokenize(text);
    const quantity = parameters ? undefined : this.latest.get(this.keyOf(name))?.quantity;
    // A macro that is a plain number is replaced by its value, so that a long chain of `(PREVIOUS + 1)` stays short.
    if (quantity && quantity.confidence < Confidence.address && isSelfContained(body)) this.macros.delete(name);
    else limitItems(this.macros.set(name, { parameters, body }).size, at);
  }

  undefine(name: string): void {
    const definition = this.latest.get(this.keyOf(name));
    if (!definition || this.isSkipping) return;
    this.all.delete(definition);
    this.latest.delete(this.keyOf(name));
    this.macros.delete(name);
  }

  /** Call this after the whole file is read. It also evaluates definitions that use a name which is defined later. */
  entries(): Entry[] {
    let pending = [...this.all].filter(({ quantity }) => !quantity);
    for (let pass = 0, before = Infinity; pass < MAX_PASSES && pending.length < before; pass++) {
      before = pending.length;
      for (const definition of pending) definition.quantity = this.valueOf(definition, true);
      pending = pending.filter(({ quantity }) => !quantity).reverse();
    }
    return [...this.all]
      .filter(({ tokens }) => tokens.length > 0)
      .map(({ name, at, branch, quantity, declared }) => ({
        name,
        at,
        branch,
        confidence: Confidence.number,
        ...quantity,
        ...declared,
      }));
  }

  private keyOf(name: string): string {
    return this.ignoresCase ? name.toUpperCase() : name;
  }

  private nextBranch(holds: Truth): void {
    const previous = this.open.pop();
    if (!previous) return;
    const taken = either(previous.taken, previous.holds);
    this.open.push({ taken, holds: taken || holds === false ? false : taken === false ? holds : undefined });
  }

  private isCertain(definition?: Definition): boolean {
    return definition !== undefined && (!definition.branch || this.open.some((branch) => branch === definition.branch));
  }

  private isDefined(name: string): true | undefined {
    return this.isCertain(this.latest.get(this.keyOf(name))) || undefined;
  }

  private test(condition: string, at: number): Truth {
    const text = condition.replace(/\bdefined\s*(?:\(\s*(\w+)\s*\)|(\w+))/g, (_, inBrackets, bare) =>
      this.isDefined(inBrackets ?? bare) ? '1' : 'defined',
    );
    const tokens = tokenize(text);
    const doubtful = tokens.map((token) => this.latest.get(this.keyOf(token))).some((d) => d && !this.isCertain(d));
    const quantity = doubtful ? undefined : this.valueOf({ name: '', at, tokens, leadingZeroIsOctal: false });
    return quantity && quantity.value !== 0;
  }

  private valueOf({ tokens, at, leadingZeroIsOctal }: Definition, guessesWrappers = false): Quantity | undefined {
    const valueOf = (name: string): Quantity | undefined => this.latest.get(this.keyOf(name))?.quantity;
    return evaluate(this.macros.expand(tokens, at), { leadingZeroIsOctal, guessesWrappers, valueOf }, at);
  }
}

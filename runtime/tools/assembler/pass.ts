// The state of one pass over the source, and the helpers that directives use. run-pass.ts drives the pass.
import { relativesWith } from '../../machine/diagnostics/relatives.js';
import type { CpuRegister } from '../../../generated/support/cpu-description.js';
import { hex } from '../../../common/hex.js';
import type { Problem } from '../../../common/problem.js';
import { didYouMean } from '../../../common/suggest.js';
import { WorkBudget } from './work-budget.js';
import { type Environment, evaluate, evaluateNumber, type Value } from './evaluate.js';
import { type Expression, parseExpression, type ParseContext } from './expression.js';
import { LIMITS } from './limits.js';
import { LineError } from './line-error.js';
import type { InstructionSet } from './instruction-set.js';
import { InputStack } from './input-stack.js';
import { Output } from './output.js';
import { locate, Problems } from './problems.js';
import type { LocalRule, Scope } from './scope.js';
import type { Line } from './source.js';
import type { SourceCache } from './source-cache.js';
import type { Statement } from './statement.js';
import type { Definition } from './symbol-table.js';
import { Symbols } from './symbols.js';
import type { Syntax } from './syntax.js';
import { type Argument, quoted, type Token } from './tokens.js';
import { kindOfDirective, kindOfMnemonic } from './keywords.js';

/** The settings that all passes share. */
export interface Settings {
  readonly syntax: Syntax;
  /** The user has not chosen a syntax, so the default is used. */
  readonly syntaxAssumed: boolean;
  readonly localRule: LocalRule;
  readonly instructionSet: InstructionSet;
  readonly directives: ReadonlyMap<string, Directive>;
  /** The predefined names, in upper case. A definition in the source overrides them. */
  readonly predefined: ReadonlyMap<string, number>;
  /** The symbols from `-D` or the `defines` option. Unlike the predefined names, IFDEF sees them. */
  readonly defines: readonly (readonly [string, number])[];
  readonly sources: SourceCache;
}

export interface Macro {
  readonly name: string;
  readonly parameters: readonly { readonly name: string; readonly default: string }[];
  readonly body: readonly Line[];
  /** The macro's labels are global, and not private to each expansion. */
  readonly globalLabels: boolean;
  readonly line: Line;
}

/** A statement that has a mnemonic, a directive or a macro name. */
export type Command = Statement & { readonly head: Token };

export type Directive = (pass: Pass, command: Command) => void;

/** A spelling suggestion searches all names, so only the first few errors get one. */
const MAX_SUGGESTIONS = 20;
const MAX_CANDIDATES = 10_000;

export class Pass implements Environment {
  readonly symbols: Symbols;
  readonly output: Output;
  readonly problems = new Problems();
  readonly workBudget = new WorkBudget();
  readonly input = new InputStack();
  readonly macros = new Map<string, Macro>();
  /** The length of each instruction, in order. */
  readonly lengths: number[] = [];
  /** Constants that had no value when they were defined. */
  readonly incomplete: { key: string; expression: Expression; here: number; scope: Scope }[] = [];
  line: Line = { file: '', line: 1, text: '', rawBytes: false };
  entry?: number;
  /** The operand of the CPU directive, in upper case. */
  cpuName?: string;
  /** RELAXED is on. AS would then read 017 as octal. */
  relaxed = false;
  expansions = 0;
  private readonly defines: ReadonlyMap<string, number>;
  private suggestions = 0;

  constructor(
    readonly settings: Settings,
    previous?: Pass,
    /** The minimum length of each instruction. It stops an instruction from alternating between two encodings. */
    readonly minLengths: readonly number[] = [],
  ) {
    this.symbols = new Symbols(settings.syntax.caseSensitive, settings.localRule, this.workBudget, previous?.symbols);
    this.output = new Output(2 ** settings.instructionSet.cpu.addressBits);
    this.defines = new Map(settings.defines.map(([name, value]) => [this.symbols.keyOf(name), value]));
  }

  get here(): number {
    return this.output.here;
  }

  get parseContext(): ParseContext {
    return { syntax: this.settings.syntax, rawBytes: this.line.rawBytes };
  }

  statementOf(line: Line): Statement {
    const { sources, instructionSet, directives } = this.settings;
    return sources.statementOf(line, (word) => {
      if (this.macros.has(word)) return 'alone';
      if (instructionSet.mnemonics.has(word)) return kindOfMnemonic(word, instructionSet);
      return directives.has(word) ? kindOfDirective(word) : undefined;
    });
  }

  report(
    error: LineError | (() => LineError),
    severity: Problem['severity'] = 'error',
    related?: Problem['related'],
  ): void {
    this.problems.add({ severity, line: this.line, error, related });
  }

  /** Looks up a symbol or a predefined name. Undefined if there is no such name. */
  find(name: string, scope?: Scope): { readonly value: Value } | undefined {
    const definition = this.symbols.find(name, scope);
    if (typeof definition?.value === 'string') this.workBudget.spend(definition.value.length, 'copying strings');
    if (definition) return definition;
    const word = name.toUpperCase();
    const value =
      this.defines.get(this.symbols.keyOf(name)) ?? this.settings.predefined.get(word) ?? this.asBuiltIn(word);
    return value === undefined ? undefined : { value };
  }

  lookUp(name: string, column: number): Value {
    const found = this.find(name);
    if (!found) this.report(() => this.undefinedSymbol(name, column));
    return found?.value;
  }

  isDefined(name: string): boolean {
    return this.symbols.isDefined(name) || this.defines.has(this.symbols.keyOf(name));
  }

  notePower(column: number): void {
    if (!this.settings.syntaxAssumed) return;
    const hint = 'exclusive or is !; to silence this, name the syntax: as, asm900 or libasm';
    this.report(new LineError('ambiguous', column, '^ raises to a power, as in AS', hint), 'warning');
  }

  parse(argument: Argument): Expression {
    return parseExpression(argument, this.parseContext);
  }

  value(argument: Argument): Value {
    return evaluate(this.parse(argument), this);
  }

  number(argument: Argument): number | undefined {
    return evaluateNumber(this.parse(argument), this);
  }

  /** `what` names the number in a message. */
  numberWithin(argument: Argument, min: number, max: number, what: string): number | undefined {
    const value = this.number(argument);
    if (value === undefined || (value >= min && value <= max)) return value;
    throw new LineError('out-of-range', argument.column, `${what} is ${min} to ${max}, and this is ${value}`);
  }

  address(argument: Argument): number | undefined {
    const [address, { space }] = [this.number(argument), this.output];
    if (address === undefined || (address >= 0 && address < space)) return address;
    throw new LineError(
      'out-of-range',
      argument.column,
      `${hex(address)} is no address; the last one is ${hex(space - 1)}`,
    );
  }

  /**
   * Defines a symbol and returns its key, or undefined if it was not added. A line's label is private to a macro
   * expansion.
   */
  define(
    { type, text: name, column }: Token,
    kind: Definition['kind'],
    value: Value,
    isLineLabel = true,
  ): string | undefined {
    const definition = { name, kind, value, line: this.line, column };
    if (type !== 'name') return void this.symbols.defineNameless(definition);
    if (name.length > LIMITS.nameLength) {
      this.report(new LineError('limit', column, `a name may have ${LIMITS.nameLength} characters at most`));
      return undefined;
    }
    if (this.settings.instructionSet.registers.has(name.toUpperCase())) {
      const hint = 'wherever a register can stand, the name means the register';
      this.report(new LineError('ambiguous', column, `${name} is also the name of a register`, hint), 'warning');
    }
    const result = this.symbols.define(definition, isLineLabel);
    if (typeof result === 'string') return result;
    // Include files often repeat each other's constants, so an equal value is not an error.
    if (kind === 'constant' && result.kind === 'constant' && result.value === value) return undefined;
    const spelling = result.name.toUpperCase() === name.toUpperCase() && result.name !== name;
    const hint = spelling ? 'letter case does not count, except in the asm900 syntax' : undefined;
    this.report(new LineError('duplicate-symbol', column, `${name} is defined twice`, hint), 'error', [
      { ...locate(result.line, result.column), message: 'it is first defined here' },
    ]);
    return undefined;
  }

  /** Calls `onSymbolDependence` if a symbol could hide the register, in which case the result must not be cached. */
  findRegister(name: string, text: string, onSymbolDependence: () => void): CpuRegister | undefined {
    const { registers, registerAliases } = this.settings.instructionSet;
    const alias = registerAliases.get(name);
    if (!alias) return registers.get(name);
    onSymbolDependence();
    return this.find(text) ? undefined : alias;
  }

  suggest(name: string, ...lists: Iterable<string>[]): string | undefined {
    if (this.suggestions++ >= MAX_SUGGESTIONS) return undefined;
    const names = lists.flatMap((list) => {
      const first: string[] = [];
      for (const each of list) if (first.push(each) === MAX_CANDIDATES) break;
      return first;
    });
    return didYouMean(name, names);
  }

  /** The built-in symbols that AS's include files test. MOMPASS is always 2, because only the last pass has effects. */
  private asBuiltIn(word: string): Value {
    if (word === 'MOMPASS') return 2;
    if (word === 'MOMCPUNAME') return this.cpuName;
    return word === 'MOMCPU' && /^[\dA-F]{1,8}$/.test(this.cpuName ?? '') ? Number(`0x${this.cpuName}`) : undefined;
  }

  private undefinedSymbol(name: string, column: number): LineError {
    if (/^[+-]/.test(name))
      return new LineError('undefined-symbol', column, `there is no nameless label for ${name} to reach`);
    const hint = /^[A-F][\dA-F]*H$/i.test(name)
      ? `a hex number starts with a digit: 0${name}`
      : (otherChipHint(name) ?? this.suggest(name, this.symbols.names(), this.settings.predefined.keys()));
    return new LineError('undefined-symbol', column, `${quoted(name)} is not defined`, hint);
  }
}

function otherChipHint(name: string): string | undefined {
  const others = relativesWith((register) => register === name.toUpperCase());
  return others && `${others}; is this source for another chip?`;
}

/** Returns a directive's arguments, and throws if there are too few or too many. */
export function argumentsOf({ word, head, args }: Command, min: number, max = min): readonly Argument[] {
  if (args.length >= min && args.length <= max) return args;
  const count = max === Infinity ? `at least ${min}` : min === max ? String(min || 'no') : `${min} to ${max}`;
  const column = args.at(max)?.column ?? head.column;
  throw new LineError(
    'syntax',
    column,
    `${word} takes ${count} operand${(max === Infinity ? min : max) === 1 ? '' : 's'}`,
  );
}

// Expands macros and repeats: substitutes the arguments into the body, and pushes the lines onto the input stack.
import { LIMITS } from './limits.js';
import { FatalLineError, LineError } from './line-error.js';
import type { InputFrame } from './input-stack.js';
import type { Command, Macro, Pass } from './pass.js';
import { type Argument, endOf, textOf, tokenize } from './tokens.js';

export interface Substitution {
  readonly text: string;
  /** The text that replaces the parameter inside a string, if it differs from `text`. */
  readonly inString?: string;
}

/** The key is the parameter's name, as `Symbols.keyOf` gives it. */
export type Substitutions = ReadonlyMap<string, Substitution>;

export function argumentText({ settings }: Pass, text: string): Substitution {
  return {
    text,
    ...(settings.syntax.capitalizesArguments && { inString: text.replace(/[a-z]+/g, (part) => part.toUpperCase()) }),
  };
}

// An escape such as \n is matched as a whole, so that a parameter named n does not replace its letter.
const REPLACEABLE = /\\(\w+)\\(?!\\)|\\.|\w+/g;

/** As in AS, a parameter is replaced inside strings too, and between underscores: `wait_count`. */
function substitute(text: string, substitutions: Substitutions, pass: Pass, column: number): string {
  const strings = /['"]/.test(text) ? tokenize(text).filter(({ type }) => type === 'string') : [];
  let { length } = text;
  let passed = 0;
  return text.replace(REPLACEABLE, (word, enclosed: string | undefined, offset: number) => {
    while (passed < strings.length && endOf(strings[passed]) <= offset + 1) passed++;
    const isQuoted = passed < strings.length && strings[passed].column <= offset;
    const find = (name: string): string | undefined => {
      const found = substitutions.get(pass.symbols.keyOf(name));
      return (isQuoted ? found?.inString : undefined) ?? found?.text;
    };
    const whole = find(enclosed ?? word);
    const result =
      whole ??
      (word.includes('_')
        ? word
            .split('_')
            .map((part) => find(part) ?? part)
            .join('_')
        : word);
    length += result.length - word.length;
    if (length > LIMITS.lineLength)
      throw new FatalLineError('limit', column, `this expands to a line of more than ${LIMITS.lineLength} characters`);
    return result;
  });
}

/** Pushes one expansion of a body onto the input stack. */
export function expand(
  pass: Pass,
  { name, body, globalLabels }: Pick<Macro, 'name' | 'body' | 'globalLabels'>,
  substitutions: Substitutions,
  column: number,
  { kind, onEnd }: Pick<InputFrame, 'kind' | 'onEnd'>,
): void {
  const calledFrom = pass.line;
  let characters = 0;
  const lines = body.map(({ file, line, text: written, rawBytes }) => {
    const text = substitutions.size > 0 ? substitute(written, substitutions, pass, column) : written;
    pass.input.checkExpansion(0, column, (characters += text.length));
    return { file, line, text, rawBytes: rawBytes || calledFrom.rawBytes, calledFrom };
  });
  const outer = pass.input.top.expansion;
  const expansion = globalLabels ? outer : { id: pass.expansions++, outer };
  pass.input.push({ kind, name, lines, expansion, onEnd }, column);
}

/** Splits `name=text`. */
export function namedPart(
  { tokens, column }: Argument,
  line: string,
): readonly [name: string, text: string] | undefined {
  if (tokens.at(0)?.type !== 'name' || tokens.at(1)?.text !== '=') return undefined;
  return [tokens[0].text, textOf({ tokens: tokens.slice(2), column }, line)];
}

/** The steps of the work budget for each parameter that a call omits. */
const PARAMETER_COST = 16;

export function callMacro(pass: Pass, macro: Macro, { head, args }: Command): void {
  const { symbols, line } = pass;
  const texts = args.map((argument) => textOf(argument, line.text));
  const keys = macro.parameters.map(({ name }) => symbols.keyOf(name));
  const substitutions = new Map<string, Substitution>([
    ['ALLARGS', { text: texts.join(',') }],
    ['ARGCOUNT', { text: String(args.length) }],
    ...macro.parameters.map((parameter, index) => [keys[index], { text: parameter.default }] as const),
  ]);
  pass.workBudget.spend(PARAMETER_COST * (keys.length - args.length - 1), 'macro parameters');
  const named = new Set(keys);
  const takesAny = args.length > keys.length && macro.body.some(({ text }) => /ALLARGS|ARGCOUNT/i.test(text));
  args.forEach((argument, index) => {
    const [name = '', text = ''] = namedPart(argument, line.text) ?? [];
    if (named.has(symbols.keyOf(name))) substitutions.set(symbols.keyOf(name), argumentText(pass, text));
    else if (index < keys.length) {
      if (texts[index] !== '') substitutions.set(keys[index], argumentText(pass, texts[index]));
    } else if (!takesAny) {
      throw new LineError(
        'syntax',
        argument.column,
        `${macro.name} takes ${keys.length} argument${keys.length === 1 ? '' : 's'}`,
      );
    }
  });
  expand(pass, macro, substitutions, head.column, { kind: 'macro' });
}

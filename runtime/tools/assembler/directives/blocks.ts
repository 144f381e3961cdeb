// The directives that have a body up to ENDM: MACRO, REPT, IRP, IRPC and WHILE, with EXITM and LOCAL.
import { LIMITS } from '../limits.js';
import { FatalLineError, LineError } from '../line-error.js';
import { argumentText, expand, namedPart, type Substitution, type Substitutions } from '../macros.js';
import { argumentsOf, type Command, type Directive, type Macro, type Pass } from '../pass.js';
import { locate } from '../problems.js';
import type { Line } from '../source.js';
import { type Argument, nameOf, textOf } from '../tokens.js';

const OPENERS = ['MACRO', 'REPT', 'IRP', 'IRPC', 'WHILE'];
const CLOSERS = ['ENDM', 'ENDR'];

/** Consumes the lines up to the matching ENDM, and returns them. */
export function takeBody(pass: Pass, { word, head }: Command): Line[] {
  const frame = pass.input.top;
  const start = frame.position;
  let depth = 1;
  while (frame.position < frame.lines.length) {
    const line = frame.lines[frame.position++];
    const inner = pass.statementOf(line).word;
    depth += Number(OPENERS.includes(inner)) - Number(CLOSERS.includes(inner));
    pass.output.rows.push({ line });
    if (depth === 0) return frame.lines.slice(start, frame.position - 1);
  }
  throw new LineError('unbalanced', head.column, `this ${word} has no ENDM`);
}

export const opensBlock = (word: string): boolean => OPENERS.includes(word);

/** Consumes the body, and removes AS's options in braces, such as {GLOBALSYMBOLS}, from the arguments. */
function takeBlock(pass: Pass, command: Command): Pick<Macro, 'body' | 'globalLabels'> & { command: Command } {
  const isOption = ({ tokens }: Argument): boolean => tokens.at(0)?.text === '{';
  const globalLabels = command.args.some(
    (argument) => isOption(argument) && /^globalsymbols$/i.test(argument.tokens[1]?.text),
  );
  return {
    body: takeBody(pass, command),
    globalLabels,
    command: { ...command, args: command.args.filter((argument) => !isOption(argument)) },
  };
}

const macro: Directive = (pass, written) => {
  const { body, globalLabels, command } = takeBlock(pass, written);
  const { label, head, args } = command;
  if (!label) throw new LineError('syntax', head.column, 'a macro needs a name before MACRO');
  const parameters = args.map((argument) => {
    const [name, text] = namedPart(argument, pass.line.text) ?? [nameOf(argument).text, ''];
    return { name, default: text };
  });
  const key = label.text.toUpperCase();
  const earlier = pass.macros.get(key);
  if (earlier) {
    pass.report(new LineError('duplicate-symbol', label.column, `the macro ${label.text} is defined twice`), 'error', [
      { ...locate(earlier.line, 1), message: 'it is first defined here' },
    ]);
  } else pass.macros.set(key, { name: label.text, parameters, body, globalLabels, line: pass.line });
};

/** Returns the substitutions for an iteration, or undefined after the last iteration. */
type Iterations = (iteration: number) => Substitutions | undefined;

const NONE: Substitutions = new Map();

const repeat =
  (plan: (pass: Pass, command: Command, lines: number) => Iterations): Directive =>
  (pass, written) => {
    const { command, body, globalLabels } = takeBlock(pass, written);
    const iterations = plan(pass, command, Math.max(1, body.length));
    const { line } = pass;
    const repeated = { name: command.word, body, globalLabels };
    let iteration = 0;
    const onEnd = (): void => {
      pass.line = line;
      const substitutions = iterations(iteration++);
      if (substitutions) expand(pass, repeated, substitutions, command.head.column, { kind: 'repeat', onEnd });
    };
    onEnd();
  };

function each(pass: Pass, parameter: Argument, texts: readonly Substitution[]): Iterations {
  const key = pass.symbols.keyOf(nameOf(parameter).text);
  return (iteration) => (iteration < texts.length ? new Map([[key, texts[iteration]]]) : undefined);
}

const exitMacro: Directive = ({ input }, { head }) => {
  if (input.top.kind === 'file') throw new LineError('unbalanced', head.column, 'EXITM belongs in a macro or repeat');
  input.frames.pop();
};

const local: Directive = ({ input, symbols }, command) => {
  const { expansion } = input.top;
  if (!expansion) throw new LineError('unbalanced', command.head.column, 'LOCAL belongs in a macro or repeat');
  for (const argument of command.args) (expansion.locals ??= new Set()).add(symbols.keyOf(nameOf(argument).text));
};

const stray: Directive = (_, { word, head }) => {
  throw new LineError('unbalanced', head.column, `${word} has no MACRO or REPT`);
};

export const BLOCK_DIRECTIVES: Readonly<Record<string, Directive>> = {
  MACRO: macro,
  REPT: repeat((pass, command, lines) => {
    const [argument] = argumentsOf(command, 1);
    const count = pass.number(argument) ?? 0;
    pass.input.checkExpansion(count * lines, argument.column);
    return (iteration) => (iteration < count ? NONE : undefined);
  }),
  WHILE: repeat((pass, command) => {
    const [condition] = argumentsOf(command, 1);
    return (iteration) => {
      if (iteration > LIMITS.loops)
        throw new FatalLineError('limit', condition.column, `WHILE may go round ${LIMITS.loops} times at most`);
      return pass.number(condition) ? NONE : undefined;
    };
  }),
  IRP: repeat((pass, command) => {
    const [parameter, ...items] = argumentsOf(command, 1, Infinity);
    return each(
      pass,
      parameter,
      items.map((item) => argumentText(pass, textOf(item, pass.line.text))),
    );
  }),
  IRPC: repeat((pass, command) => {
    const [parameter, characters] = argumentsOf(command, 2);
    const text = pass.value(characters) ?? '';
    if (typeof text !== 'string') throw new LineError('bad-string', characters.column, 'IRPC takes a string');
    return each(
      pass,
      parameter,
      [...text].map((character) => ({ text: character.replace(/['"\\]/, '\\$&') })),
    );
  }),
  EXITM: exitMacro,
  LOCAL: local,
  ENDM: stray,
  ENDR: stray,
};

// Conditional assembly: the IF and SWITCH families of directives.
import { LineError } from '../line-error.js';
import type { Conditional } from '../input-stack.js';
import { argumentsOf, type Command, type Directive, type Pass } from '../pass.js';
import { nameOf } from '../tokens.js';

/** Returns undefined while a symbol's value is not known. No branch is then assembled. */
type Test = (pass: Pass, command: Command) => boolean | undefined;

const isTrue: Test = (pass, command) => {
  const value = pass.number(argumentsOf(command, 1)[0]);
  return value === undefined ? undefined : value !== 0;
};
const isDefined: Test = (pass, command) => pass.isDefined(nameOf(argumentsOf(command, 1)[0]).text);
const isBlank: Test = (_, { args }) => args.every(({ tokens }) => tokens.length === 0);
const not =
  (test: Test): Test =>
  (pass, command) =>
    !test(pass, command);

function choose(conditional: Conditional, test: Test, pass: Pass, command: Command): void {
  conditional.active = false;
  if (conditional.done) return;
  // Set this first, so that every branch is skipped if the test throws.
  conditional.done = true;
  const result = test(pass, command);
  conditional.active = result === true;
  conditional.done = result !== false;
}

export const CLOSERS = { IF: 'ENDIF', SWITCH: 'ENDCASE' } as const;

function begin(word: Conditional['word'], { input, line }: Pass, { head }: Command): Conditional {
  const conditional = { word, line, column: head.column, active: false, done: !input.active, hadElse: false };
  input.top.conditionals.push(conditional);
  return conditional;
}

const open =
  (test: Test): Directive =>
  (pass, command) =>
    choose(begin('IF', pass, command), test, pass, command);

const openSwitch: Directive = (pass, command) => {
  const conditional = begin('SWITCH', pass, command);
  if (!conditional.done) conditional.selector = pass.value(argumentsOf(command, 1)[0]);
};

const matches: Test = (pass, command) => {
  const { selector } = innermost('SWITCH', pass, command);
  const values = argumentsOf(command, 1, Infinity).map((argument) => pass.value(argument));
  return selector === undefined || values.includes(undefined) ? undefined : values.includes(selector);
};

function innermost(opener: Conditional['word'], { input }: Pass, { word, head }: Command): Conditional {
  const conditional = input.top.conditionals.at(-1);
  if (conditional?.word !== opener) throw new LineError('unbalanced', head.column, `${word} has no ${opener}`);
  return conditional;
}

const nextBranch =
  (opener: Conditional['word'], test: Test): Directive =>
  (pass, command) => {
    const { word, head, args } = command;
    const conditional = innermost(opener, pass, command);
    if (conditional.hadElse) throw new LineError('unbalanced', head.column, `${word} cannot follow the last branch`);
    // AS treats ELSEIF without a condition as ELSE.
    conditional.hadElse = args.length === 0 && word !== 'CASE';
    choose(conditional, conditional.hadElse ? () => true : test, pass, command);
  };

const close =
  (opener: Conditional['word']): Directive =>
  (pass, command) => {
    innermost(opener, pass, command);
    pass.input.top.conditionals.pop();
  };

/** These directives also run inside a skipped branch, to keep track of the nesting. */
export const CONDITIONALS: Readonly<Record<string, Directive>> = {
  IF: open(isTrue),
  IFDEF: open(isDefined),
  IFNDEF: open(not(isDefined)),
  IFB: open(isBlank),
  IFNB: open(not(isBlank)),
  ELSEIF: nextBranch('IF', isTrue),
  ELSE: nextBranch('IF', isTrue),
  ENDIF: close('IF'),
  SWITCH: openSwitch,
  CASE: nextBranch('SWITCH', matches),
  ELSECASE: nextBranch('SWITCH', matches),
  ENDCASE: close('SWITCH'),
};

import { Fault } from '../line-error.js';
import type { Branching } from '../input-stack.js';
import { argumentsOf, type Command, type Directive, type Pass } from '../pass.js';
import { nameOf } from '../tokens.js';

/** Undefined while a symbol is not known; no branch is then assembled. */
type Test = (pass: Pass, command: Command) => boolean | undefined;

const holds: Test = (pass, command) => {
  const value = pass.number(argumentsOf(command, 1)[0]);
  return value === undefined ? undefined : value !== 0;
};
const isDefined: Test = (pass, command) => pass.isDefined(nameOf(argumentsOf(command, 1)[0]).text);
const isBlank: Test = (_, { args }) => args.every(({ tokens }) => tokens.length === 0);
const not =
  (test: Test): Test =>
  (pass, command) =>
    !test(pass, command);

function choose(branching: Branching, test: Test, pass: Pass, command: Command): void {
  branching.active = false;
  if (branching.done) return;
  // A test that fails with a fault leaves every branch skipped.
  branching.done = true;
  const result = test(pass, command);
  branching.active = result === true;
  branching.done = result !== false;
}

export const CLOSERS = { IF: 'ENDIF', SWITCH: 'ENDCASE' } as const;

function begin(word: Branching['word'], { feed, line }: Pass, { head }: Command): Branching {
  const branching = { word, line, column: head.column, active: false, done: !feed.active, hadElse: false };
  feed.top.branchings.push(branching);
  return branching;
}

const open =
  (test: Test): Directive =>
  (pass, command) =>
    choose(begin('IF', pass, command), test, pass, command);

const openSwitch: Directive = (pass, command) => {
  const branching = begin('SWITCH', pass, command);
  if (!branching.done) branching.selector = pass.value(argumentsOf(command, 1)[0]);
};

const matches: Test = (pass, command) => {
  const { selector } = innermost('SWITCH', pass, command);
  const values = argumentsOf(command, 1, Infinity).map((argument) => pass.value(argument));
  return selector === undefined || values.includes(undefined) ? undefined : values.includes(selector);
};

function innermost(opener: Branching['word'], { feed }: Pass, { word, head }: Command): Branching {
  const branching = feed.top.branchings.at(-1);
  if (branching?.word !== opener) throw new Fault('unbalanced', head.column, `${word} has no ${opener}`);
  return branching;
}

const nextBranch =
  (opener: Branching['word'], test: Test): Directive =>
  (pass, command) => {
    const { word, head, args } = command;
    const branching = innermost(opener, pass, command);
    if (branching.hadElse) throw new Fault('unbalanced', head.column, `${word} cannot follow the last branch`);
    // AS takes ELSEIF without a condition for ELSE.
    branching.hadElse = args.length === 0 && word !== 'CASE';
    choose(branching, branching.hadElse ? () => true : test, pass, command);
  };

const close =
  (opener: Branching['word']): Directive =>
  (pass, command) => {
    innermost(opener, pass, command);
    pass.feed.top.branchings.pop();
  };

/** These are followed in skipped lines too. */
export const CONDITIONALS: Readonly<Record<string, Directive>> = {
  IF: open(holds),
  IFDEF: open(isDefined),
  IFNDEF: open(not(isDefined)),
  IFB: open(isBlank),
  IFNB: open(not(isBlank)),
  ELSEIF: nextBranch('IF', holds),
  ELSE: nextBranch('IF', holds),
  ENDIF: close('IF'),
  SWITCH: openSwitch,
  CASE: nextBranch('SWITCH', matches),
  ELSECASE: nextBranch('SWITCH', matches),
  ENDCASE: close('SWITCH'),
};

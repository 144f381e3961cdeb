// The main loop of a pass: it reads each line, and hands it to a directive, a macro or the instruction encoder.
import { BLOCK_DIRECTIVES, opensBlock, takeBody } from './directives/blocks.js';
import { COMPATIBILITY_DIRECTIVES, warnOfOctal } from './directives/compatibility.js';
import { CLOSERS, CONDITIONALS } from './directives/conditionals.js';
import { DATA_DIRECTIVES } from './directives/data.js';
import { reportOpenSections, SECTION_DIRECTIVES } from './directives/sections.js';
import { STRUCTURE_DIRECTIVES } from './directives/structure.js';
import { encode, type ParsedInstruction, parseInstruction } from './encode.js';
import { evaluate, evaluateNumber, type Value } from './evaluate.js';
import { FatalLineError, LineError } from './line-error.js';
import { callMacro } from './macros.js';
import { parseOperand } from './operand.js';
import type { Command, Directive, Pass } from './pass.js';
import type { SourceFile } from './source.js';
import { DEFINERS, type Statement } from './statement.js';
import { quoted } from './tokens.js';

export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map(
  Object.entries({
    ...COMPATIBILITY_DIRECTIVES,
    ...DATA_DIRECTIVES,
    ...CONDITIONALS,
    ...BLOCK_DIRECTIVES,
    ...STRUCTURE_DIRECTIVES,
    ...SECTION_DIRECTIVES,
  }),
);

function readInstruction(pass: Pass, command: Command): ParsedInstruction {
  if (command.instruction) return command.instruction;
  const { instructionSet } = pass.settings;
  let isCacheable = true;
  const operands = command.args.map((argument) =>
    parseOperand(argument, pass.parseContext, (word, text) =>
      pass.findRegister(word, text, () => (isCacheable = false)),
    ),
  );
  // A label may have a register's name, if no register is possible in that position: JR L.
  const last = command.args.at(-1);
  if (last && operands.at(-1)?.kind === 'register' && instructionSet.candidates(command.word, operands).length === 0) {
    isCacheable = false;
    if (pass.find(last.tokens[0].text))
      operands[operands.length - 1] = parseOperand(last, pass.parseContext, () => undefined);
  }
  const instruction = parseInstruction(instructionSet, command.head, operands);
  if (isCacheable) command.instruction = instruction;
  return instruction;
}

function assembleInstruction(pass: Pass, command: Command): void {
  const { output, lengths, minLengths, settings } = pass;
  const index = lengths.push(0) - 1;
  const { bytes, states, error, warning } = encode(
    readInstruction(pass, command),
    ({ value }) => value && evaluateNumber(value, pass),
    pass.here,
    settings.instructionSet.cpu,
    minLengths[index],
  );
  if (error) pass.report(error);
  else lengths[index] = bytes.length;
  if (warning) pass.report(warning, 'warning');
  output.row.states = states;
  output.store(bytes, command.head.column);
}

function unknownHead(pass: Pass, { label, hasColon, head, word, args }: Command): LineError {
  const { mnemonics } = pass.settings.instructionSet;
  const suggest = (name: string): string | undefined =>
    pass.suggest(name, mnemonics.keys(), DIRECTIVES.keys(), pass.macros.keys());
  // "LF A,B" in the first column is parsed as the label LF and the mnemonic A, so the error is about the label.
  if (label && !hasColon && (head.type !== 'name' || args.at(0)?.tokens.length === 0)) {
    return new LineError(
      'unknown-mnemonic',
      label.column,
      `${quoted(label.text)} is no instruction, directive or macro`,
      suggest(label.text),
    );
  }
  if (head.type !== 'name')
    return new LineError('syntax', head.column, `a label or an instruction is expected here, not ${quoted(head.text)}`);
  const next = args.at(0)?.tokens.at(0)?.text.toUpperCase() ?? '';
  const hint =
    !label && [mnemonics, DIRECTIVES, pass.macros].some((known) => known.has(next))
      ? 'a label needs a colon, unless it starts the line'
      : suggest(word);
  return new LineError(
    'unknown-mnemonic',
    head.column,
    `${quoted(head.text)} is no instruction, directive or macro`,
    hint,
  );
}

const isCommand = (statement: Statement): statement is Command => statement.head !== undefined;

function execute(pass: Pass, statement: Statement): void {
  const { label, word, args } = statement;
  if (!pass.input.active) {
    if (!isCommand(statement)) return;
    if (Object.hasOwn(CONDITIONALS, word)) CONDITIONALS[word](pass, statement);
    else if (opensBlock(word)) takeBody(pass, statement);
    return;
  }
  const macro = pass.macros.get(word);
  // SET is also an instruction, which has two operands.
  const isInstruction =
    pass.settings.instructionSet.mnemonics.has(word) && !(DIRECTIVES.has(word) && label && args.length === 1);
  const ownsLabel = word === 'MACRO' || (!macro && !isInstruction && (DEFINERS.has(word) || word === 'ORG'));
  if (label && !ownsLabel) {
    pass.define(label, 'label', pass.here);
    pass.output.row.address = pass.output.address;
  }
  if (!isCommand(statement)) return;
  if (pass.relaxed) warnOfOctal(pass, statement);
  const directive = DIRECTIVES.get(word);
  if (macro) callMacro(pass, macro, statement);
  else if (isInstruction) assembleInstruction(pass, statement);
  else if (directive) directive(pass, statement);
  else pass.report(() => unknownHead(pass, statement));
}

function step(pass: Pass): void {
  const { input, symbols } = pass;
  const frame = input.top;
  if (symbols.scope.expansion !== frame.expansion) symbols.scope = { ...symbols.scope, expansion: frame.expansion };
  if (frame.position < frame.lines.length) {
    const line = (pass.line = frame.lines[frame.position++]);
    pass.output.begin(line);
    execute(pass, pass.statementOf(line));
    return;
  }
  for (const { line, column, word } of frame.conditionals) {
    pass.problems.add({
      severity: 'error',
      line,
      error: new LineError('unbalanced', column, `this ${word} has no ${CLOSERS[word]}`),
    });
  }
  input.frames.pop();
  frame.onEnd?.();
}

/**
 * Evaluates the constants that had forward references, last first. A chain of such constants then needs only one pass.
 */
function completeConstants(pass: Pass): void {
  for (const { key, expression, here, scope } of pass.incomplete.toReversed()) {
    const lookUp = (name: string): Value => pass.find(name, scope)?.value;
    try {
      pass.symbols.complete(key, evaluate(expression, { here, lookUp, isDefined: (name) => pass.isDefined(name) }));
    } catch (error) {
      // The next pass reports this error at its own line.
      if (!(error instanceof LineError)) throw error;
    }
  }
}

/** Returns the fatal error that ended the pass early, if there was one. */
export function runPass(pass: Pass, source: SourceFile): FatalLineError | undefined {
  pass.input.push({ kind: 'file', name: source.name, lines: pass.settings.sources.linesOf(source) }, 1);
  while (pass.input.frames.length > 0) {
    try {
      step(pass);
    } catch (error) {
      if (!(error instanceof LineError)) throw error;
      if (error instanceof FatalLineError) return error;
      pass.report(error);
    }
  }
  reportOpenSections(pass);
  completeConstants(pass);
  return undefined;
}

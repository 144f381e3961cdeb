// The directives that define symbols, set the address, include files, end the source and print messages.
import { decodeText } from '../../../../common/decode-text.js';
import { evaluate } from '../evaluate.js';
import { FatalLineError, LineError } from '../line-error.js';
import { argumentsOf, type Command, type Directive, type Pass } from '../pass.js';
import type { SourceFile } from '../source.js';
import type { Definition } from '../symbol-table.js';
import { type Argument, textOf } from '../tokens.js';

const definition =
  (kind: Definition['kind']): Directive =>
  (pass, command) => {
    const { label, head, word } = command;
    if (!label) throw new LineError('syntax', head.column, `${word} needs a name before it`);
    const { scope } = pass.symbols;
    let key, expression, value;
    try {
      expression = pass.parse(argumentsOf(command, 1)[0]);
      value = evaluate(expression, pass);
    } finally {
      // Define the name even after an error, so that the lines that use it report no further errors.
      key = pass.define(label, kind, value, false);
    }
    if (typeof value === 'number') pass.output.row.value = value;
    if (value === undefined && key && kind !== 'variable') {
      pass.incomplete.push({ key, expression, here: pass.here, scope });
    }
  };

const origin: Directive = (pass, command) => {
  const address = pass.address(argumentsOf(command, 1)[0]);
  if (address !== undefined) pass.output.moveTo(address);
  pass.output.phase = 0;
  if (command.label) pass.define(command.label, 'label', pass.here);
};

const phase: Directive = (pass, command) => {
  const { output } = pass;
  output.phase = (pass.address(argumentsOf(command, 1)[0]) ?? output.address) - output.address;
};

function fileOf(pass: Pass, argument: Argument): SourceFile {
  // The name is not parsed as a string, because a backslash in a path is not an escape.
  const name = textOf(argument, pass.line.text).replace(/^["'<](.*)["'>]$/, '$1');
  if (name === '') throw new LineError('syntax', argument.column, 'a file name is missing here');
  return pass.settings.sources.read(name, pass.line.file, argument.column);
}

const include: Directive = (pass, command) => {
  const { input, settings } = pass;
  const [argument] = argumentsOf(command, 1);
  const file = fileOf(pass, argument);
  const open = input.frames.filter(({ kind }) => kind === 'file').map(({ name }) => name);
  // A file may include itself once, because it may have an IFNDEF guard.
  if (open.indexOf(file.name) !== open.lastIndexOf(file.name)) {
    const cycle = [...open.slice(open.lastIndexOf(file.name)), file.name].join(' -> ');
    throw new FatalLineError('include-cycle', argument.column, `${file.name} includes itself: ${cycle}`);
  }
  input.push(
    { kind: 'file', name: file.name, lines: settings.sources.linesOf(file), expansion: input.top.expansion },
    argument.column,
  );
};

const includeBytes: Directive = (pass, command) => {
  const args = argumentsOf(command, 1, 3);
  const { content } = fileOf(pass, args[0]);
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  const within = (argument: Argument | undefined, max: number, what: string): number | undefined =>
    argument && pass.numberWithin(argument, 0, max, what);
  const start = within(args.at(1), bytes.length, 'an offset in this file') ?? 0;
  const length = within(args.at(2), bytes.length - start, 'a length from there') ?? bytes.length - start;
  pass.output.checkSize(length, args[0].column);
  pass.output.store(bytes.subarray(start, start + length), args[0].column);
};

const end: Directive = (pass, command) => {
  const argument = argumentsOf(command, 0, 1).at(0);
  if (argument) pass.entry = pass.address(argument);
  pass.input.frames.length = 0;
};

function messageOf(pass: Pass, { args, word }: Command): string {
  const parts = args.map((argument) => pass.value(argument) ?? '?').join(' ');
  return decodeText(Uint8Array.from(parts, (character) => character.charCodeAt(0))) || word;
}

const message =
  (severity: 'error' | 'warning' | 'info'): Directive =>
  (pass, command) =>
    pass.report(new LineError('user-message', command.head.column, messageOf(pass, command)), severity);

export const STRUCTURE_DIRECTIVES: Readonly<Record<string, Directive>> = {
  EQU: definition('constant'),
  '=': definition('constant'),
  SET: definition('variable'),
  EVAL: definition('variable'),
  ':=': definition('variable'),
  LABEL: definition('label'),
  ORG: origin,
  PHASE: phase,
  DEPHASE: ({ output }) => void (output.phase = 0),
  INCLUDE: include,
  $INCLUDE: include,
  BINCLUDE: includeBytes,
  END: end,
  MESSAGE: message('info'),
  WARNING: message('warning'),
  ERROR: message('error'),
  FATAL: message('error'),
};

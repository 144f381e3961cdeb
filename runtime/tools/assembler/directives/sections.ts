// The SECTION directive, which has two meanings: a region of memory in asm900, and a scope for symbols in AS.
import { LIMITS } from '../limits.js';
import { FatalLineError, LineError } from '../line-error.js';
import { argumentsOf, type Command, type Directive, type Pass } from '../pass.js';
import type { Section } from '../scope.js';
import { type Argument, nameOf } from '../tokens.js';

/** asm900's `name SECTION CODE LARGE ABS=0xFF0000`. Without an address, a ROM section follows the previous one. */
function placeSection(pass: Pass, name: string, args: readonly Argument[]): void {
  const { output } = pass;
  const tokens = args.flatMap((argument) => argument.tokens);
  const words = tokens.map(({ text }) => text.toUpperCase());
  const valueOf = (attribute: string): Argument | undefined => {
    const at = words.indexOf(attribute);
    const token = at >= 0 && words[at + 1] === '=' ? tokens.at(at + 2) : undefined;
    return token && { tokens: [token], column: token.column };
  };
  const [absolute, alignment] = [valueOf('ABS'), valueOf('ALIGN')];
  const address = output.enterSection(name, words.includes('CODE') || words.includes('ROMDATA'));
  if (absolute) output.moveTo(pass.address(absolute) ?? 0);
  else if (address === undefined) output.unplacedSection = name;
  else {
    const step = (alignment && pass.numberWithin(alignment, 1, output.space, 'a boundary')) ?? 1;
    output.moveTo(Math.ceil(address / step) * step);
  }
}

function* outwardsFrom(section: Section | undefined): Generator<Section> {
  for (; section; section = section.outer) yield section;
}

function openScope({ symbols, line }: Pass, command: Command): void {
  const { text, column } = nameOf(argumentsOf(command, 1)[0]);
  const outer = symbols.scope.section;
  const prefix = `${outer?.prefix ?? ''}${text}.`;
  if (prefix.length > LIMITS.sectionPath) {
    throw new FatalLineError(
      'limit',
      column,
      `the names of nested sections may add up to ${LIMITS.sectionPath} characters`,
    );
  }
  symbols.scope = { ...symbols.scope, section: { name: text, prefix, outer, exports: new Map(), line, column } };
}

const closeScope: Directive = ({ symbols }, command) => {
  const { section } = symbols.scope;
  if (!section) throw new LineError('unbalanced', command.head.column, 'ENDSECTION has no SECTION');
  symbols.scope = { ...symbols.scope, section: section.outer };
  for (const { text, column } of argumentsOf(command, 0, 1).map(nameOf)) {
    if (symbols.keyOf(text) !== symbols.keyOf(section.name))
      throw new LineError('unbalanced', column, `the section that is open is ${section.name}`);
  }
};

/**
 * `PUBLIC name`, `PUBLIC name:PARENT` or `PUBLIC name:section`. Outside a section it is for a linker, and is ignored.
 */
const makePublic: Directive = ({ symbols }, { args }) => {
  const { section } = symbols.scope;
  if (!section) return;
  for (const { tokens, column } of args) {
    const qualified = tokens.at(1)?.text === ':';
    const name = nameOf({ tokens: qualified ? tokens.slice(0, 1) : tokens, column });
    const target = qualified ? nameOf({ tokens: tokens.slice(2), column }) : undefined;
    let destination: Section | undefined;
    if (target?.text.toUpperCase() === 'PARENT') destination = section.outer;
    else if (target) {
      destination = [...outwardsFrom(section)].find((each) => symbols.keyOf(each.name) === symbols.keyOf(target.text));
      if (!destination) throw new LineError('syntax', target.column, `no section called ${target.text} is open`);
    }
    section.exports.set(symbols.keyOf(name.text), destination);
  }
};

export function reportOpenSections({ symbols, problems }: Pass): void {
  for (const { line, column } of outwardsFrom(symbols.scope.section)) {
    problems.add({
      severity: 'error',
      line,
      error: new LineError('unbalanced', column, 'this SECTION has no ENDSECTION'),
    });
  }
}

export const SECTION_DIRECTIVES: Readonly<Record<string, Directive>> = {
  SECTION: (pass, command) =>
    command.label ? placeSection(pass, command.label.text, command.args) : openScope(pass, command),
  ENDSECTION: closeScope,
  PUBLIC: makePublic,
  GLOBAL: ({ symbols }, { head }) => {
    if (symbols.scope.section)
      throw new LineError('unsupported', head.column, 'GLOBAL is not supported in a SECTION', 'use PUBLIC');
  },
};

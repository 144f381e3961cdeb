// The rules in which the supported assemblers differ, and the facts about mnemonics that the CPU's spec does not hold.
import { type Precedence, precedenceOf } from '../../../common/expression-parser.js';
import type { LocalRule } from './scope.js';

export const SYNTAX_NAMES = ['as', 'asm900', 'libasm'] as const;

/** The assembler whose rules apply where they differ: Macroassembler AS, Toshiba's asm900, or libasm. */
export type SyntaxName = (typeof SYNTAX_NAMES)[number];

export interface Syntax {
  readonly caseSensitive: boolean;
  readonly localRule: LocalRule;
  readonly leadingZeroIsOctal: boolean;
  /** Whether a macro argument becomes upper case inside a string, so that `IF "reg"="XWA"` also matches xwa. */
  readonly capitalizesArguments: boolean;
  /** Whether `\101` in a string is octal, as in C, or decimal. */
  readonly escapesAreOctal: boolean;
  /** How tightly each binary operator binds. */
  readonly precedence: Precedence;
  /** How tightly a unary `+` or `-` binds. */
  readonly signPrecedence: number;
  readonly caret: 'power' | 'xor';
}

const ranked = (...loosestFirst: string[]): Precedence => precedenceOf(loosestFirst.map((group) => group.split(' ')));

const AS_PRECEDENCE = ranked('= == <> != < <= > >=', '!!', '||', '&&', '+ -', '* / # %', '^', '!', '|', '&', '<< >>');
const C_PRECEDENCE = ranked('||', '!!', '&&', '|', '^ !', '&', '= == <> !=', '< <= > >=', '<< >>', '+ -', '* / # %');

const likeC = {
  localRule: 'label',
  precedence: C_PRECEDENCE,
  signPrecedence: Infinity,
  caret: 'xor',
  escapesAreOctal: true,
  capitalizesArguments: false,
} as const;

export const SYNTAXES: Readonly<Record<SyntaxName, Syntax>> = {
  as: {
    caseSensitive: false,
    localRule: 'symbol',
    leadingZeroIsOctal: false,
    escapesAreOctal: false,
    capitalizesArguments: true,
    precedence: AS_PRECEDENCE,
    signPrecedence: AS_PRECEDENCE.get('-') ?? 0,
    caret: 'power',
  },
  asm900: { caseSensitive: true, leadingZeroIsOctal: true, ...likeC },
  libasm: { caseSensitive: false, leadingZeroIsOctal: false, ...likeC },
};

/** Toshiba's mnemonics that stand for the shortest of several operations. */
export const GENERIC_MNEMONICS: Readonly<Record<string, readonly string[]>> = {
  J: ['JR', 'JRL', 'JP'],
  CAL: ['CALR', 'CALL'],
};

/** Operations whose operands may be written in either order. */
export const SYMMETRIC_OPERATIONS: readonly string[] = ['EX'];

/** What to suggest when a target is out of reach. */
export const FARTHER_OPERATIONS: Readonly<Record<string, string>> = {
  JR: 'JRL',
  JRL: 'JP',
  CALR: 'CALL',
  LDAR: 'LDA',
  DJNZ: 'SUB and JRL NZ',
};

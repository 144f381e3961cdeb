import type { InstructionSet } from './instruction-set.js';

/**
 * How a word in the first column shows that it is no label. One that may stand `alone` needs nothing more, and the
 * others need operands. A `minor` directive is more often a label when a whole instruction follows it: `error ret`.
 */
export type KeywordKind = 'alone' | 'operands' | 'ambiguous';

/** Undefined for a word that is no mnemonic, directive or macro. */
export type KeywordFinder = (word: string) => KeywordKind | undefined;

const ALONE = new Set('END ELSE ELSEIF ENDIF IFB IFNB ELSECASE ENDCASE ENDM ENDR EXITM DEPHASE ENDSECTION'.split(' '));
const AMBIGUOUS = new Set(
  'ERROR FATAL WARNING MESSAGE SAVE RESTORE LIST PAGE READ SHIFT PHASE SWITCH MAX MIN'.split(' '),
);

export const kindOfDirective = (word: string): KeywordKind =>
  ALONE.has(word) || word.startsWith('$') ? 'alone' : AMBIGUOUS.has(word) ? 'ambiguous' : 'operands';

export const kindOfMnemonic = (word: string, set: InstructionSet): KeywordKind =>
  set.candidates(word, []).length > 0 ? 'alone' : 'operands';

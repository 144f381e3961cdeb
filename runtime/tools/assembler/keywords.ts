import type { InstructionSet } from './instruction-set.js';

/**
 * How a word in the first column shows that it is no label. One that may stand `alone` needs nothing more, and the
 * others need operands. A `minor` directive is more often a label when a whole instruction follows it: `error ret`.
 */
export type Role = 'alone' | 'operands' | 'minor';

/** Undefined for a word that is no mnemonic, directive or macro. */
export type RoleFinder = (word: string) => Role | undefined;

const ALONE = new Set('END ELSE ELSEIF ENDIF IFB IFNB ELSECASE ENDCASE ENDM ENDR EXITM DEPHASE ENDSECTION'.split(' '));
const MINOR = new Set('ERROR FATAL WARNING MESSAGE SAVE RESTORE LIST PAGE READ SHIFT PHASE SWITCH MAX MIN'.split(' '));

export const roleOfDirective = (word: string): Role =>
  ALONE.has(word) || word.startsWith('$') ? 'alone' : MINOR.has(word) ? 'minor' : 'operands';

export const roleOfMnemonic = (word: string, set: InstructionSet): Role =>
  set.candidates(word, []).length > 0 ? 'alone' : 'operands';

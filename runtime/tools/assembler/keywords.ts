// Classifies mnemonics and directives, so that statement.ts can decide whether a word in the first column is a label.
import type { InstructionSet } from './instruction-set.js';

/**
 * When a keyword in the first column is a keyword and not a label. `alone`: even with nothing after it. `operands`:
 * only if operands follow. `ambiguous`: like `operands`, but it is a label if an instruction follows, as in `error
 * ret`.
 */
type KeywordKind = 'alone' | 'operands' | 'ambiguous';

/** Returns undefined for a word that is not a mnemonic, a directive or a macro. */
export type KeywordFinder = (word: string) => KeywordKind | undefined;

const ALONE = new Set('END ELSE ELSEIF ENDIF IFB IFNB ELSECASE ENDCASE ENDM ENDR EXITM DEPHASE ENDSECTION'.split(' '));
const AMBIGUOUS = new Set(
  'ERROR FATAL WARNING MESSAGE SAVE RESTORE LIST PAGE READ SHIFT PHASE SWITCH MAX MIN'.split(' '),
);

export const kindOfDirective = (word: string): KeywordKind =>
  ALONE.has(word) || word.startsWith('$') ? 'alone' : AMBIGUOUS.has(word) ? 'ambiguous' : 'operands';

export const kindOfMnemonic = (word: string, set: InstructionSet): KeywordKind =>
  set.candidates(word, []).length > 0 ? 'alone' : 'operands';

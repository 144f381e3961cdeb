// The options of `disassembleImage`, as users of the library see them.
import type { ChipDescription } from '../../../generated/support/chip-description.js';

/** The options of `disassembleImage`. */
export interface DisassemblyOptions {
  /** More addresses at which code starts, beside the vectors: for example the targets of a jump table. */
  readonly entries?: readonly number[];
  /**
   * If true (the default), only bytes that control flow reaches from the vectors and entries are code. If false, all
   * bytes that decode as instructions are code.
   */
  readonly follow?: boolean;
  /** The chip whose instruction set, vectors and register names are used. It may be a name; the default is the TMP91C829. */
  readonly chip?: ChipDescription | string;
}

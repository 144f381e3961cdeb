// The options and the result of `assemble`, as users of the library see them.
import type { Problem } from '../../../common/problem.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { Image, SourceLine, SymbolInfo } from '../../memory/image.js';
import type { IncludeReader } from './source.js';
import type { SyntaxName } from './syntax.js';

/** The options of `assemble`. */
export interface AssembleOptions {
  /** The source's file name, as messages and `Assembly.lines` show it. */
  readonly file?: string;
  /** Which assembler's rules apply where assemblers disagree. The default is `as`, for Macroassembler AS. */
  readonly syntax?: SyntaxName;
  /** Symbols to predefine, as `-D` does. If the source defines the same name, the source's value is used. */
  readonly defines?: Readonly<Record<string, number>>;
  /** Reads the files that INCLUDE and BINCLUDE name. Without this function, those directives are errors. */
  readonly include?: IncludeReader;
  /** The chip whose instruction set and register names are used. It may be a name; the default is the TMP91C829. */
  readonly chip?: ChipDescription | string;
}

/** An assembled program: an image that a machine can load, with its debug information. */
export interface Assembly extends Image {
  /** The program's labels and constants, by name. */
  readonly symbols: ReadonlyMap<string, SymbolInfo>;
  /** The source line of each instruction and each line of data, by the address at which it runs. */
  readonly lines: ReadonlyMap<number, SourceLine>;
  /** The assembler's warnings, and the output of the source's MESSAGE and WARNING directives. */
  readonly warnings: readonly Problem[];
  /** The listing: every source line with its address, bytes and states, and then the symbols. */
  readonly listing: string;
}

import { type Command, Option } from 'commander';
import { SYNTAX_NAMES, type SyntaxName } from '../runtime/entries/images.js';
import { collect } from './arguments.js';

export interface SourceOptions {
  readonly syntax?: SyntaxName;
  readonly define?: readonly string[];
  readonly includeDir?: readonly string[];
}

/** The options of every command that assembles. */
export function addSourceOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--syntax <name>', "whose rules hold where assemblers disagree; AS's by default").choices(
        SYNTAX_NAMES,
      ),
    )
    .option('-D, --define <name=number>', 'give the source a symbol, 1 by default; repeatable', collect)
    .option('-I, --include-dir <folder>', 'look for included files here too; repeatable', collect);
}

import { checkIncluded } from './arguments.js';
import { LIMITS } from './limits.js';
import { FatalFault, Fault } from './line-error.js';
import { type IncludeReader, type Line, linesOf, type SourceFile } from './source.js';
import { DEFINERS, parseStatement, type Statement } from './statement.js';
import type { RoleFinder } from './keywords.js';

/** A parsed line takes up to a hundred times its length, so in a huge source the rest are parsed again in each pass. */
const KEPT = { statements: 250_000, characters: 4_000_000 };

/** Reads each file and parses each text once, however many passes there are. */
export class Sources {
  private readonly files = new Map<string, SourceFile | string>();
  private readonly lines = new Map<string, readonly Line[]>();
  /** By the line's text; the second is for lines in a legacy code page. */
  private readonly statements = [new Map<string, Statement>(), new Map<string, Statement>()];
  private lineCount = 0;
  private keptCharacters = 0;

  constructor(private readonly reader?: IncludeReader) {}

  read(name: string, from: string, column: number): SourceFile {
    const key = JSON.stringify([name, from]);
    const file = this.files.get(key) ?? this.tryReading(name, from);
    this.files.set(key, file);
    if (typeof file === 'string') throw new Fault('cannot-include', column, file);
    return file;
  }

  linesOf(file: SourceFile): readonly Line[] {
    let lines = this.lines.get(file.name);
    if (lines) return lines;
    lines = linesOf(file, LIMITS.sourceLines - this.lineCount);
    this.lines.set(file.name, lines);
    this.lineCount += lines.length;
    return lines;
  }

  statementOf({ text, rawBytes }: Line, roleOf: RoleFinder): Statement {
    const statements = this.statements[Number(rawBytes)];
    let statement = statements.get(text);
    if (statement) return statement;
    if (text.length > LIMITS.lineLength)
      throw new FatalFault('limit', 1, `a line may hold ${LIMITS.lineLength} characters at most`);
    statement = parseStatement(text, roleOf);
    // Without a colon, a label may turn out to be the call of a macro that is yet to be defined.
    const { label, hasColon, word } = statement;
    const isFinal = !label || hasColon || DEFINERS.has(word);
    if (isFinal && statements.size < KEPT.statements && this.keptCharacters < KEPT.characters) {
      statements.set(text, statement);
      this.keptCharacters += text.search(/;|$/);
    }
    return statement;
  }

  private tryReading(name: string, from: string): SourceFile | string {
    if (!this.reader) return `cannot read ${name}: assemble() needs the option "include" for that`;
    try {
      return checkIncluded(this.reader(name, from)) ?? `cannot find ${name}`;
    } catch (error) {
      if (error instanceof Error && error.name === 'InputError') return error.message;
      throw error;
    }
  }
}

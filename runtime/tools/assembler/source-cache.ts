import { checkIncluded } from './arguments.js';
import { LIMITS } from './limits.js';
import { FatalLineError, LineError } from './line-error.js';
import { type IncludeReader, type Line, linesOf, type SourceFile } from './source.js';
import { DEFINERS, parseStatement, type Statement } from './statement.js';
import type { KeywordFinder } from './keywords.js';

/** A parsed line takes up to a hundred times its length, so in a huge source the rest are parsed again in each pass. */
const MAX_CACHED = { statements: 250_000, characters: 4_000_000 };

/** Reads each file and parses each text once, however many passes there are. */
export class SourceCache {
  private readonly files = new Map<string, SourceFile | string>();
  private readonly lines = new Map<string, readonly Line[]>();
  /** By the line's text; the second is for lines in a legacy code page. */
  private readonly statements = [new Map<string, Statement>(), new Map<string, Statement>()];
  private lineCount = 0;
  private cachedCharacters = 0;

  constructor(private readonly reader?: IncludeReader) {}

  read(name: string, from: string, column: number): SourceFile {
    const key = JSON.stringify([name, from]);
    const file = this.files.get(key) ?? this.tryReading(name, from);
    this.files.set(key, file);
    if (typeof file === 'string') throw new LineError('cannot-include', column, file);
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

  statementOf({ text, rawBytes }: Line, keywordKindOf: KeywordFinder): Statement {
    const statements = this.statements[Number(rawBytes)];
    let statement = statements.get(text);
    if (statement) return statement;
    if (text.length > LIMITS.lineLength)
      throw new FatalLineError('limit', 1, `a line may hold ${LIMITS.lineLength} characters at most`);
    statement = parseStatement(text, keywordKindOf);
    // Without a colon, a label may turn out to be the call of a macro that is yet to be defined.
    const { label, hasColon, word } = statement;
    const isFinal = !label || hasColon || DEFINERS.has(word);
    if (isFinal && statements.size < MAX_CACHED.statements && this.cachedCharacters < MAX_CACHED.characters) {
      statements.set(text, statement);
      this.cachedCharacters += text.search(/;|$/);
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

// Caches files, lines and parsed statements, so that each is read or parsed once for all passes.
import { checkIncluded } from './arguments.js';
import { LIMITS } from './limits.js';
import { FatalLineError, LineError } from './line-error.js';
import { type IncludeReader, type Line, linesOf, type SourceFile } from './source.js';
import { DEFINERS, parseStatement, type Statement } from './statement.js';
import type { KeywordFinder } from './keywords.js';

/**
 * A parsed line needs up to 100 times the memory of its text. Lines beyond these limits are parsed again in each pass.
 */
const MAX_CACHED = { statements: 250_000, characters: 4_000_000 };

export class SourceCache {
  private readonly files = new Map<string, SourceFile | string>();
  private readonly lines = new Map<string, readonly Line[]>();
  /** Statements by the line's text. The second map is for lines in a legacy code page. */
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
    // A label without a colon is not cached, because a macro with that name may be defined later.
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

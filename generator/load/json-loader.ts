// A JSON parser that remembers the line and column of every value. It is also the `Reporter` for what it has parsed: it
// turns the place that a check reports into a `Problem`. Spec files and board files are both read with it.
import { printParseErrorCode, visit } from 'jsonc-parser';
import type { Details, Place, Reporter } from '../../common/reporter.js';
import { decodeJson } from '../../common/decode-text.js';
import type { Problem, SourceLocation } from '../../common/problem.js';
import { isJsonObject } from '../../common/json.js';

export const MAX_FILE_BYTES = 16 * 1024 * 1024;
const MAX_NESTING = 32;
/** The limit on the size of all files of a spec together, since a spec may name one file many times. */
const MAX_TOTAL_BYTES = 4 * MAX_FILE_BYTES;
/** The limit on the number of JSON values in all files of a spec together. */
const MAX_VALUES = 500_000;

interface TextFile {
  readonly name: string;
  readonly lines: readonly string[];
}

/** Lines and columns count from 0 here, as in the parser. */
interface Position {
  readonly file: TextFile;
  readonly line: number;
  readonly column: number;
}

interface NodePositions {
  readonly start: Position;
  readonly members: Map<string, { readonly key: Position; readonly value: Position }>;
}

const SYNTAX_MESSAGES: Readonly<Record<string, string>> = {
  InvalidSymbol: 'this is not JSON; names and text go in double quotes, and so do hex numbers',
  InvalidNumberFormat: 'this is not a number',
  PropertyNameExpected: 'a key in double quotes is expected here; the last member takes no comma',
  ValueExpected: 'a value is expected here',
  ColonExpected: 'a colon is expected here',
  CommaExpected: 'a comma is expected before this; a hex number goes in double quotes',
  CloseBraceExpected: 'a closing } is expected here',
  CloseBracketExpected: 'a closing ] is expected here',
  EndOfFileExpected: 'the file should end before this',
  InvalidCommentToken: 'JSON has no comments',
  UnexpectedEndOfString: 'this text has no closing quote',
  InvalidEscapeCharacter: 'this text has a backslash that starts no escape; write it twice',
  InvalidCharacter: 'this text holds a control character; write it as an escape',
};

/** Ends the parse of a file after an error that has been reported. */
class ParseAborted extends Error {}

const locationOf = ({ file, line, column }: Position): SourceLocation => ({
  file: file.name,
  line: line + 1,
  column: column + 1,
  sourceLine: file.lines[line],
});

/** Shared by all loaders, so that one loader can reuse a file that another has parsed. */
const parsedPositions = new WeakMap<object, NodePositions>();

export class JsonLoader implements Reporter {
  readonly problems: Problem[] = [];
  private readonly copyPositions = new Map<object, NodePositions>();
  protected bytesRead = 0;
  protected values = 0;

  /** Whether a limit on all files together has been passed, so that no further file should be read. */
  protected get isExhausted(): boolean {
    return !this.hasRoomFor(0, 0);
  }

  /** Whether the limits on all files together allow so many more bytes and values. */
  protected hasRoomFor(bytes: number, values: number): boolean {
    return this.bytesRead + bytes <= MAX_TOTAL_BYTES && this.values + values <= MAX_VALUES;
  }

  get hasErrors(): boolean {
    return this.problems.some(({ severity }) => severity === 'error');
  }

  /** Returns the file's top-level object. If the file has none, it reports a problem and returns undefined. */
  parse(name: string, content: Uint8Array | string): Record<string, unknown> | undefined {
    const tooLarge = content.length > MAX_FILE_BYTES;
    const text = tooLarge ? '' : decodeJson(content);
    const start = { file: { name, lines: text.split('\n') }, line: 0, column: 0 };
    try {
      if (tooLarge) this.abort('file-too-large', start, `the file may hold ${MAX_FILE_BYTES >> 20} MB at most`);
      if ((this.bytesRead += content.length) > MAX_TOTAL_BYTES)
        this.abort('file-too-large', start, `all files together may hold ${MAX_TOTAL_BYTES >> 20} MB at most`);
      if (text.trim() === '') this.abort('json-syntax', start, 'the file is empty');
      const root = this.parseValue(text, start.file);
      if (!isJsonObject(root)) {
        this.abort('wrong-type', start, 'the file must hold one object, in { }');
      }
      return root;
    } catch (error) {
      if (error instanceof ParseAborted) return undefined;
      throw error;
    }
  }

  /** Gives a merged or expanded copy the position of its original. */
  placeLike(copy: object, original: object): void {
    this.copyPositions.set(copy, { start: this.positionsOf(original).start, members: new Map() });
  }

  /** Gives one member of a copy the position of a member of the original. */
  placeMemberLike(copy: object, key: string | number, original: object, originalKey: string | number = key): void {
    const member = this.positionsOf(original).members.get(String(originalKey));
    if (member) this.positionsOf(copy).members.set(String(key), member);
  }

  /** The file, line and column of a place. For a member that is missing, it is the position of its object. */
  locate([node, key, part]: Place): SourceLocation {
    const { start, members } = this.positionsOf(node);
    const member = key === undefined ? undefined : members.get(String(key));
    return locationOf(member?.[part ?? 'value'] ?? start);
  }

  error(code: string, at: Place, message: string, details?: Details): void {
    this.report('error', code, at, message, details);
  }

  warning(code: string, at: Place, message: string, details?: Details): void {
    this.report('warning', code, at, message, details);
  }

  info(code: string, at: Place, message: string, details?: Details): void {
    this.report('info', code, at, message, details);
  }

  private report(severity: Problem['severity'], code: string, at: Place, message: string, details: Details = {}): void {
    const related = details.related?.map((other) => ({
      ...('file' in other.at ? other.at : this.locate(other.at)),
      message: other.message,
    }));
    this.problems.push({ code, severity, message, ...this.locate(at), related, hint: details.hint });
  }

  private positionsOf(node: object): NodePositions {
    const positions = this.copyPositions.get(node) ?? parsedPositions.get(node);
    if (!positions) throw new Error('This object does not come from a spec file');
    return positions;
  }

  private abort(code: string, at: Position, message: string): never {
    this.problems.push({ code, severity: 'error', message, ...locationOf(at) });
    throw new ParseAborted();
  }

  private parseValue(text: string, file: TextFile): unknown {
    const roots: unknown[] = [];
    const open: object[] = [];
    let key = { name: '', at: { file, line: 0, column: 0 } };

    const add = (value: unknown, at: Position): void => {
      if (++this.values > MAX_VALUES)
        this.abort('too-many-items', at, `all files together may hold ${MAX_VALUES} values at most`);
      const parent = open.at(-1);
      if (!parent) roots.push(value);
      else if (Array.isArray(parent)) {
        this.positionsOf(parent).members.set(String(parent.push(value) - 1), { key: at, value: at });
      } else this.addMember(parent, key.name, value, key.at, at);
    };
    const begin = (node: object, at: Position): void => {
      if (open.length >= MAX_NESTING) this.abort('nesting-too-deep', at, `nesting is limited to ${MAX_NESTING} levels`);
      const parent = open.at(-1);
      // An object that is the value of a key gets the key's position, so that a message points at its name.
      const start = parent && !Array.isArray(parent) ? key.at : at;
      parsedPositions.set(node, { start, members: new Map() });
      add(node, start);
      open.push(node);
    };

    visit(
      text,
      {
        onObjectBegin: (_offset, _length, line, column) => begin({}, { file, line, column }),
        onArrayBegin: (_offset, _length, line, column) => begin([], { file, line, column }),
        onObjectEnd: () => void open.pop(),
        onArrayEnd: () => void open.pop(),
        onObjectProperty: (name, _offset, _length, line, column) => void (key = { name, at: { file, line, column } }),
        onLiteralValue: (value, _offset, _length, line, column) => add(value, { file, line, column }),
        onError: (code, _offset, _length, line, column) => {
          const message = SYNTAX_MESSAGES[printParseErrorCode(code)] ?? 'this is not JSON';
          this.abort('json-syntax', { file, line, column }, message);
        },
      },
      { disallowComments: true },
    );
    return roots[0];
  }

  private addMember(parent: object, name: string, value: unknown, key: Position, at: Position): void {
    const { members } = this.positionsOf(parent);
    const earlier = members.get(name);
    if (earlier) {
      this.problems.push({
        code: 'duplicate-key',
        severity: 'error',
        message: `"${name}" is given twice`,
        ...locationOf(key),
        related: [{ ...locationOf(earlier.key), message: 'it is first given here' }],
        hint: 'rename or remove one of them',
      });
    } else if (name in Object.prototype) {
      const message = `"${name}" cannot be a key, since every JavaScript object has it already`;
      this.problems.push({ code: 'invalid-name', severity: 'error', message, ...locationOf(key) });
    } else {
      members.set(name, { key, value: at });
      (parent as Record<string, unknown>)[name] = value;
    }
  }
}

// The slow, careful JSON parser: it finds the line and column of every value, and explains what is wrong with a file.
// `JsonLoader` calls it only when it has a problem to report.
import { createRequire } from 'node:module';
import type { Problem, SourceLocation } from '../../common/problem.js';

export const MAX_NESTING = 32;
/** The limit on the number of JSON values in all files of a spec together. */
export const MAX_VALUES = 500_000;

/** Lines and columns count from 0 here, as in the parser. */
interface Position {
  readonly line: number;
  readonly column: number;
}

/** Where a value and its key stand in the text. An item of a list has no key, and gives its own position twice. */
export interface Positions {
  readonly key: Position;
  readonly value: Position;
  readonly members?: Map<string, Positions>;
}

export interface Scan {
  /** Missing if an error ended the scan. */
  readonly root?: unknown;
  readonly positions: Positions;
  /** The number of values that were read. */
  readonly values: number;
  readonly problems: readonly Problem[];
  locate(position: Position): SourceLocation;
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

const START: Position = { line: 0, column: 0 };

/** Ends the scan of a file after an error that has been reported. */
class ScanAborted extends Error {}

class Scanner implements Scan {
  root?: unknown;
  positions: Positions = { key: START, value: START };
  values = 0;
  readonly problems: Problem[] = [];
  private readonly lines: readonly string[];
  /** The objects and lists that have begun and not yet ended, from the outermost. */
  private readonly open: { readonly node: object; readonly members: Map<string, Positions> }[] = [];
  private key = { name: '', at: START };

  constructor(
    private readonly file: string,
    private readonly text: string,
    private readonly valuesLeft: number,
  ) {
    this.lines = text.split('\n');
  }

  locate({ line, column }: Position): SourceLocation {
    return { file: this.file, line: line + 1, column: column + 1, sourceLine: this.lines[line] };
  }

  scan(): void {
    const parser = createRequire(import.meta.url)('jsonc-parser') as typeof import('jsonc-parser');
    parser.visit(
      this.text,
      {
        onObjectBegin: (_offset, _length, line, column) => this.begin({}, { line, column }),
        onArrayBegin: (_offset, _length, line, column) => this.begin([], { line, column }),
        onObjectEnd: () => void this.open.pop(),
        onArrayEnd: () => void this.open.pop(),
        onObjectProperty: (name, _offset, _length, line, column) => void (this.key = { name, at: { line, column } }),
        onLiteralValue: (value, _offset, _length, line, column) => this.add(value, { line, column }),
        onError: (code, _offset, _length, line, column) => {
          const message = SYNTAX_MESSAGES[parser.printParseErrorCode(code)] ?? 'this is not JSON';
          this.abort('json-syntax', { line, column }, message);
        },
      },
      { disallowComments: true },
    );
  }

  private begin(node: object, at: Position): void {
    if (this.open.length >= MAX_NESTING)
      this.abort('nesting-too-deep', at, `nesting is limited to ${MAX_NESTING} levels`);
    const parent = this.open.at(-1)?.node;
    const members = new Map<string, Positions>();
    // An object that is the value of a key gets the key's position, so that a message points at its name.
    this.add(node, parent && !Array.isArray(parent) ? this.key.at : at, members);
    this.open.push({ node, members });
  }

  private add(value: unknown, at: Position, members?: Map<string, Positions>): void {
    if (++this.values > this.valuesLeft)
      this.abort('too-many-items', at, `all files together may hold ${MAX_VALUES} values at most`);
    const parent = this.open.at(-1);
    if (!parent) {
      this.root = value;
      this.positions = { key: at, value: at, members };
    } else if (Array.isArray(parent.node)) {
      parent.members.set(String(parent.node.push(value) - 1), { key: at, value: at, members });
    } else if (this.acceptsKey(parent.members)) {
      parent.members.set(this.key.name, { key: this.key.at, value: at, members });
      (parent.node as Record<string, unknown>)[this.key.name] = value;
    }
  }

  private acceptsKey(siblings: ReadonlyMap<string, Positions>): boolean {
    const { name, at } = this.key;
    const earlier = siblings.get(name);
    if (earlier) {
      this.problems.push({
        code: 'duplicate-key',
        severity: 'error',
        message: `"${name}" is given twice`,
        ...this.locate(at),
        related: [{ ...this.locate(earlier.key), message: 'it is first given here' }],
        hint: 'rename or remove one of them',
      });
    } else if (name in Object.prototype) {
      const message = `"${name}" cannot be a key, since every JavaScript object has it already`;
      this.problems.push({ code: 'invalid-name', severity: 'error', message, ...this.locate(at) });
    } else return true;
    return false;
  }

  private abort(code: string, at: Position, message: string): never {
    this.problems.push({ code, severity: 'error', message, ...this.locate(at) });
    this.root = undefined;
    throw new ScanAborted();
  }
}

/** @param valuesLeft How many values the file may hold. */
export function scanJson(file: string, text: string, valuesLeft = MAX_VALUES): Scan {
  const scanner = new Scanner(file, text, valuesLeft);
  try {
    scanner.scan();
  } catch (error) {
    if (!(error instanceof ScanAborted)) throw error;
  }
  return scanner;
}

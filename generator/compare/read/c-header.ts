// Reads the names and numbers of a C header: macros, constants, enums, variables placed at an address, and table rows.
import { Confidence, type Entry } from '../entry.js';
import { Definitions } from './definitions.js';
import { bytesOfType } from './expression.js';
import { codeOf, linesOf, readDirective } from './source-text.js';

const MAX_STATEMENT_LENGTH = 1000;

const NAME = String.raw`(?<name>\b[A-Za-z_]\w*)`;
const PLACED = String.raw`\b_*(?:io|at)_*\s*\((?<value>[^()]+)\)`;

/** Declarations that put a variable at an address. */
const PLACEMENTS = [
  new RegExp(String.raw`${PLACED}[\w\s]*?${NAME}\s*$`, 'd'),
  new RegExp(String.raw`${NAME}\s+${PLACED}\s*$`, 'd'),
  new RegExp(String.raw`${NAME}\s*@(?<value>[^]+)`, 'd'),
];
const INITIALISED = new RegExp(String.raw`^(?=[^=]*\b(?:const|constexpr|sfr)\b)[^=()]*?${NAME}\s*=(?<value>[^]+)`, 'd');
const ENUMERATOR = new RegExp(String.raw`^\s*${NAME}\s*(?:=(?<value>[^]+))?$`, 'd');
const EXTERN = /^\s*extern\b([\w\s]+)\b(\w+)\s*$/;
const TABLE_ROWS = [
  new RegExp(String.raw`^(?<value>[^",]+),\s*"${NAME}"`, 'd'),
  new RegExp(String.raw`^\s*"${NAME}"\s*,(?<value>[^",]+)`, 'd'),
];

/** Reads the C declarations that can name an address. It is given the header one line at a time. */
class Declarations {
  /** The size of each `extern` variable, whose address is defined somewhere else. */
  readonly bytes = new Map<string, number | undefined>();
  private text = '';
  private start = 0;
  private opener = '';
  /** Inside an enum, the expression for the next member if that member has no initialiser. */
  private nextValue?: string;

  constructor(private readonly definitions: Definitions) {}

  addLine(line: string, at: number): void {
    for (const { 0: piece, index } of line.matchAll(/[{};,]|[^{};,\s]+/g)) {
      if ('{};'.includes(piece) || (piece === ',' && this.nextValue !== undefined)) this.finish(piece);
      else if (this.text === '') [this.text, this.start] = [piece, at + index];
      else if (this.text.length <= MAX_STATEMENT_LENGTH) this.text = this.text.padEnd(at + index - this.start) + piece;
    }
  }

  private finish(closer: string): void {
    if (this.text.length > MAX_STATEMENT_LENGTH) this.text = '';
    if (this.nextValue !== undefined) this.readEnumerator();
    else if (closer === ';') this.readVariable();
    else if (closer === '}' && this.opener === '{') this.read(TABLE_ROWS, { confidence: Confidence.address });
    if (closer !== ',') this.nextValue = closer === '{' && /\benum\b/.test(this.text) ? '0' : undefined;
    [this.text, this.opener] = ['', closer];
  }

  private readEnumerator(): void {
    const name = this.read([ENUMERATOR]);
    if (name) this.nextValue = `${name} + 1`;
  }

  private readVariable(): void {
    if (
      this.read(PLACEMENTS, { confidence: Confidence.address, bytes: bytesOfType(this.text) }) ??
      this.read([INITIALISED])
    )
      return;
    const [, type, name] = EXTERN.exec(this.text) ?? [];
    if (name) this.bytes.set(name, bytesOfType(type));
  }

  private read(patterns: readonly RegExp[], declared?: Partial<Entry>): string | undefined {
    for (const pattern of patterns) {
      const { groups, indices } = pattern.exec(this.text) ?? {};
      if (!groups || !indices?.groups?.name) continue;
      const at = this.start + indices.groups.name[0];
      this.definitions.define(groups.name, at, groups.value ?? this.nextValue, true, declared);
      return groups.name;
    }
    return undefined;
  }
}

export function readCHeader(text: string): Entry[] {
  const definitions = new Definitions(false);
  const declarations = new Declarations(definitions);
  for (const [line, at] of linesOf(codeOf(text, 'c'))) {
    if (line.startsWith('#')) readDirective(definitions, line, at);
    else declarations.addLine(line, at);
  }
  return definitions.entries().map((entry) => ({ ...entry, bytes: entry.bytes ?? declarations.bytes.get(entry.name) }));
}

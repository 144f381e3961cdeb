// One JSON file, and the origin of each of its values. Most files have no problem to report, so they are read with the
// fast `JSON.parse`, and lines and columns are found only when a message needs them.
import type { Problem, SourceLocation } from '../../common/problem.js';
import { MAX_NESTING, type Positions, type Scan, scanJson } from './json-scanner.js';

/** Where a value was written, as a path from the top of its file. */
export interface Origin {
  readonly file: JsonFile;
  /** Missing for the top-level value. */
  readonly parent?: Origin;
  readonly key: string;
}

/** The origins of an object or a list, and of its members. */
export interface NodeOrigins {
  readonly own: Origin;
  readonly members: Map<string, Origin>;
}

/** Shared by all loaders, so that one loader can reuse a file that another has parsed. */
export const parsedOrigins = new WeakMap<object, NodeOrigins>();

/** `JSON.parse` cannot stop at a limit, so a longer text could take too much memory. */
const MAX_FAST_LENGTH = 1 << 20;

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;

/** In valid JSON, each colon outside a string follows a key. */
const countKeys = (text: string): number => text.replace(STRING, '').replace(/[^:]+/g, '').length;

export class JsonFile {
  /** The top-level value. Missing if an error ended the parse. */
  readonly root: unknown;
  readonly problems: readonly Problem[] = [];
  /** The number of values that were read. */
  values = 0;
  private keys = 0;
  private scan: Scan | undefined;

  /** @param valuesLeft How many values the file may hold. */
  constructor(
    readonly name: string,
    private readonly text: string,
    valuesLeft: number,
  ) {
    this.root = this.parseFast();
    if (this.root !== undefined && this.values <= valuesLeft) return;
    this.scan = scanJson(name, text, valuesLeft);
    this.root = this.scan.root;
    this.problems = this.scan.problems;
    this.noteOrigins(this.root, { file: this, key: '' }, 0);
    this.values = this.scan.values;
  }

  locate(origin: Origin, part: 'key' | 'value'): SourceLocation {
    const scan = (this.scan ??= scanJson(this.name, this.text));
    const positionsOf = ({ parent, key }: Origin): Positions =>
      (parent && positionsOf(parent).members?.get(key)) ?? scan.positions;
    return scan.locate(positionsOf(origin)[part]);
  }

  /** Returns undefined for any text in which the scanner may find a problem. */
  private parseFast(): unknown {
    if (this.text.length > MAX_FAST_LENGTH) return undefined;
    try {
      const root: unknown = JSON.parse(this.text);
      // `JSON.parse` silently drops a duplicate key, so compare the number of keys with that in the text.
      return this.noteOrigins(root, { file: this, key: '' }, 0) && this.keys === countKeys(this.text)
        ? root
        : undefined;
    } catch {
      return undefined;
    }
  }

  /** Also counts the keys and values. Returns false at a key or a depth that the scanner refuses. */
  private noteOrigins(value: unknown, own: Origin, depth: number): boolean {
    this.values++;
    if (typeof value !== 'object' || value === null) return true;
    if (depth >= MAX_NESTING) return false;
    const members = new Map<string, Origin>();
    parsedOrigins.set(value, { own, members });
    for (const key in value) {
      const origin = { file: this, parent: own, key };
      members.set(key, origin);
      if (key in Object.prototype || !this.noteOrigins(value[key as keyof object], origin, depth + 1)) return false;
    }
    if (!Array.isArray(value)) this.keys += members.size;
    return true;
  }
}

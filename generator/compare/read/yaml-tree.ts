// Parses YAML or JSON into a tree whose scalars keep their text and their offset in the file.
import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { limitDepth, MapError } from '../entry.js';

// These limits are lower than for other formats, since the YAML parser is many times slower.
const MAX_LENGTH = 2 * 1024 * 1024;
const MAX_TOKENS = 1_000_000;

/** A scalar, kept as text so that a notation such as `0140H` can still be read as a number. */
export interface Text {
  readonly text: string;
  readonly at: number;
}

/** An item of a list has no key. */
export type Member = readonly [key: Text | undefined, value: Tree];
export type Tree = Text | readonly Member[];

export const isText = (tree?: Tree): tree is Text => tree !== undefined && 'text' in tree;

export const memberOf = (members: readonly Member[], keys: readonly string[]): Tree | undefined =>
  members.find(([key]) => key && keys.includes(key.text.toLowerCase()))?.[1];

/** Returns one tree for each YAML document in the text. */
export function parseYaml(text: string, uncompared: Set<string>): Tree[] {
  if (text.length > MAX_LENGTH) {
    throw new MapError('file-too-large', 0, `a YAML map may hold ${MAX_LENGTH >> 20} MB at most`);
  }
  // Loaded here, so that importing the generator does not wait for it.
  const yaml = createRequire(import.meta.url)('yaml') as typeof Yaml;
  const anchors = new Map<string, Text>();

  function treeOf(node: unknown): Tree {
    if (yaml.isAlias(node)) {
      if (!anchors.has(node.source)) uncompared.add('what aliases of mappings and lists stand for');
      return anchors.get(node.source) ?? [];
    }
    if (yaml.isSeq(node)) return node.items.map((item) => [undefined, treeOf(item)]);
    if (yaml.isMap(node)) return node.items.map(({ key, value }) => [[treeOf(key)].find(isText), treeOf(value)]);
    if (!yaml.isScalar(node)) return [];
    const written = String(node.value).trim();
    // Spreadsheets write 768 as 768.0.
    const scalar = { text: written.replace(/^(\d+)\.0$/, '$1'), at: node.range?.[0] ?? 0 };
    if (node.anchor) anchors.set(node.anchor, scalar);
    return scalar;
  }

  const refuse = (at: number, message: string): never => {
    throw new MapError('map-syntax', at, `bad YAML or JSON: ${message}`);
  };

  // Parse one token at a time, so that too deep nesting is refused before any code recurses into it.
  function* tokens(): Iterable<Yaml.CST.Token> {
    const parser = new yaml.Parser();
    let count = 0;
    // Text from a web page has no-break spaces, which YAML does not count as spaces.
    for (const lexeme of new yaml.Lexer().lex(text.replaceAll('\xa0', ' '))) {
      yield* parser.next(lexeme);
      limitDepth(parser.stack.length, parser.offset);
      if (++count > MAX_TOKENS)
        throw new MapError('too-many-items', parser.offset, `a YAML map may have ${MAX_TOKENS} tokens at most`);
    }
    yield* parser.end();
  }

  // The parser creates an Error for every mistake. Only the first is reported, so skip the cost of stack traces.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return Array.from(new yaml.Composer({ schema: 'failsafe', uniqueKeys: false }).compose(tokens()), (document) => {
      for (const { pos, message } of document.errors) refuse(pos[0], message);
      return treeOf(document.contents);
    });
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

import type * as Xml from '@rgrove/parse-xml';
import { createRequire } from 'node:module';
import { limitDepth, MapError } from '../entry.js';

export interface Element {
  readonly tag: string;
  readonly at: number;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  /** Its own, trimmed. */
  readonly text: string;
  /** By tag. */
  readonly children: ReadonlyMap<string, readonly Element[]>;
}

const NO_CHILDREN: Element['children'] = new Map();

const MARKUP = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<[^<>!?][^<>]*>/g;

/** Elements, attributes and comments. Each takes a few hundred bytes once it is parsed. */
const MAX_NODES = 1_000_000;

/** The parser recurses and builds the whole tree, so this comes first. */
function limitSize(text: string): void {
  let nodes = 0;
  for (const { index } of text.matchAll(/<[^/]|=\s*["']/g)) {
    if (++nodes > MAX_NODES)
      throw new MapError('too-many-items', index, `XML may have ${MAX_NODES} elements and attributes at most`);
  }
  let depth = 0;
  for (const { 0: tag, index } of text.matchAll(MARKUP)) {
    if (tag.startsWith('</')) depth--;
    else if (!tag.startsWith('<!') && !tag.endsWith('/>')) limitDepth(++depth, index);
  }
}

export function parseXml(text: string): Element {
  // Loaded here, so that importing the generator does not wait for it.
  const xml = createRequire(import.meta.url)('@rgrove/parse-xml') as typeof Xml;
  const start = text.indexOf('<');

  function elementOf(source: Xml.XmlElement): Element {
    const children = new Map<string, Element[]>();
    let ownText = '';
    for (const node of source.children) {
      if (node instanceof xml.XmlText) ownText += node.text;
      if (!(node instanceof xml.XmlElement)) continue;
      const child = elementOf(node);
      if (!children.get(child.tag)?.push(child)) children.set(child.tag, [child]);
    }
    const { name, attributes } = source;
    return {
      tag: name.replace(/^.*:/, ''),
      at: start + source.start,
      attributes,
      text: ownText.trim(),
      children: children.size > 0 ? children : NO_CHILDREN,
    };
  }

  limitSize(text);
  try {
    // With a surrogate anywhere, the parser takes quadratic time over its offsets.
    const narrow = text.slice(start).replace(/[\ud800-\udfff]/g, '?');
    const { root } = xml.parseXml(narrow, { includeOffsets: true, ignoreUndefinedEntities: true });
    return elementOf(root as Xml.XmlElement);
  } catch (error) {
    if (error instanceof RangeError) limitDepth(Infinity, start);
    if (!(error instanceof xml.XmlError)) throw error;
    throw new MapError('map-syntax', start + error.pos, `bad XML: ${error.message.replace(/ \(line \d[^]*/, '')}`);
  }
}

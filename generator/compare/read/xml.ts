// Parses XML into a small tree whose elements know their offsets in the text.
import type * as Xml from '@rgrove/parse-xml';
import { createRequire } from 'node:module';
import { limitDepth, MapError } from '../entry.js';

export interface Element {
  readonly tag: string;
  readonly at: number;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  /** The element's own text, without that of its children, trimmed. */
  readonly text: string;
  /** The child elements, by tag. */
  readonly children: ReadonlyMap<string, readonly Element[]>;
}

const NO_CHILDREN: Element['children'] = new Map();

const MARKUP = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<[^<>!?][^<>]*>/g;

/** The limit on elements, attributes and comments together. Each takes a few hundred bytes once it is parsed. */
const MAX_NODES = 1_000_000;

/** Refuses XML that is too large or too deep. This runs before the parser, which recurses and builds the whole tree. */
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
    // If the text has any surrogate pair, the parser takes quadratic time to work out offsets.
    const narrow = text.slice(start).replace(/[\ud800-\udfff]/g, '?');
    const { root } = xml.parseXml(narrow, { includeOffsets: true, ignoreUndefinedEntities: true });
    return elementOf(root as Xml.XmlElement);
  } catch (error) {
    if (error instanceof RangeError) limitDepth(Infinity, start);
    if (!(error instanceof xml.XmlError)) throw error;
    throw new MapError('map-syntax', start + error.pos, `bad XML: ${error.message.replace(/ \(line \d[^]*/, '')}`);
  }
}

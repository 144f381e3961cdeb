// Formats data directives and trailing comments, for both the listing and the source output.
import { hex } from '../../../common/hex.js';
import type { Item } from './program-map.js';

/** The data directive that assembles to exactly the item's bytes. */
export function dataText(item: Item): string {
  const { bytes } = item;
  if (item.kind === 'vector') return `DL ${hex(item.vector.value, 2 * bytes.length)}`;
  if (item.kind === 'fill') return `DB ${bytes.length} DUP (${hex(bytes[0])})`;
  if (item.kind === 'text') return `DB "${String.fromCharCode(...bytes)}"`;
  return `DB ${Array.from(bytes, (byte) => hex(byte)).join(',')}`;
}

export const withComment = (text: string, notes: readonly string[], column: number): string =>
  notes.length === 0 ? text : `${text.padEnd(column - 1)} ; ${notes.join(', ').replace(/\p{Cc}/gu, '?')}`;

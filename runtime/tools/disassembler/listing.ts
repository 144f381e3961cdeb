import { hex } from '../../../common/hex.js';
import { endOf } from '../images/image-bytes.js';
import { AddressNames } from './address-names.js';
import { dataText, withComment } from './data-text.js';
import { formatInstruction } from './instruction-text.js';
import { type Item, LONGEST_DATA, type ProgramMap } from './program-map.js';

const COMMENT_COLUMN = 32;
const BYTES_WIDTH = 3 * LONGEST_DATA - 1;

function bytesColumn({ bytes }: Item): string {
  const cut = bytes.length > LONGEST_DATA;
  const pairs = Array.from(bytes.subarray(0, LONGEST_DATA - Number(cut)), (byte) => hex(byte).slice(2));
  return (pairs.join(' ') + (cut ? ' ..' : '')).padEnd(BYTES_WIDTH);
}

/** Lines of address, bytes and text. The numbers stay in the text, and their names are in a comment. */
export function* listingLines(map: ProgramMap): Generator<string> {
  const { chip, image, labels } = map;
  const names = new AddressNames(map);

  function notesOn(item: Item): string[] {
    if (item.kind === 'instruction') return names.touchedBy(item.instruction);
    if (item.kind !== 'vector') return [];
    const handler = labels.get(item.vector.target ?? -1);
    return [`${item.vector.name} vector${handler === undefined ? '' : `: ${handler}`}`];
  }

  let next: number | undefined;
  for (const item of map.items()) {
    const label = labels.get(item.address);
    if (next !== undefined && item.address !== next) yield '';
    if (label !== undefined) yield `${label}:`;
    const text = item.kind === 'instruction' ? formatInstruction(item.instruction, { cpu: chip.cpu }) : dataText(item);
    const source = image.lines?.get(item.address);
    const notes = [...notesOn(item), ...(source ? [`${source.file}:${source.line}`] : [])];
    yield `${hex(item.address, 6).slice(2)}  ${bytesColumn(item)}  ${withComment(text, notes, COMMENT_COLUMN)}`;
    next = endOf(item);
  }
}

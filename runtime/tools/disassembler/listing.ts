// The default output of `tlcs900 disasm`: a listing with addresses and bytes.
import { hexBytes, hexDigits } from '../../../common/hex-text.js';
import { endOf } from '../images/image-bytes.js';
import { AddressNames } from './address-names.js';
import { dataText, withComment } from './data-text.js';
import { formatInstruction } from './instruction-text.js';
import { type Item, MAX_DATA_LENGTH, type ProgramMap } from './program-map.js';

const COMMENT_COLUMN = 32;
const BYTES_WIDTH = 3 * MAX_DATA_LENGTH - 1;

function bytesColumn({ bytes }: Item): string {
  const cut = bytes.length > MAX_DATA_LENGTH;
  return (hexBytes(bytes.subarray(0, MAX_DATA_LENGTH - Number(cut))) + (cut ? ' ..' : '')).padEnd(BYTES_WIDTH);
}

/** Yields lines of address, bytes and text. Operands show numbers, and the comment gives their names. */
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
    yield `${hexDigits(item.address, 6)}  ${bytesColumn(item)}  ${withComment(text, notes, COMMENT_COLUMN)}`;
    next = endOf(item);
  }
}

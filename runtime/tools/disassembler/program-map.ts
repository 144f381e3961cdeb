// Divides an image into instructions, vectors and data, and chooses the labels. listing.ts and source.ts print the
// result.
import { chip as defaultChip } from '../../../generated/chip.js';
import type { Instruction } from '../../../generated/cpu/index.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import { descriptionOf } from '../../api/chips/catalogue.js';
import type { Image, Segment } from '../../memory/image.js';
import { hexDigits } from '../../../common/hex-text.js';
import { bytesAt, runLength } from '../images/image-bytes.js';
import { ControlFlow, type Reference } from './control-flow.js';
import { decodeBytes } from './instruction-text.js';
import type { DisassemblyOptions } from './types.js';
import { type Vector, vectorsOf } from './vector-table.js';

/** The part of the image that one output line shows. */
export type Item = Segment &
  (
    | { readonly kind: 'instruction'; readonly instruction: Instruction }
    | { readonly kind: 'vector'; readonly vector: Vector }
    | { readonly kind: 'fill' | 'text' | 'data' }
  );

const LABEL_PREFIXES: Readonly<Record<Reference, string>> = { call: 'sub', jump: 'loc', data: 'data' };
const MIN_FILL_LENGTH = 16;
const MIN_TEXT_LENGTH = 5;
const MAX_TEXT_LENGTH = 48;
export const MAX_DATA_LENGTH = 8;

// Quotes and backslashes are written as numbers, because assemblers disagree on how to escape them.
const isPlain = (byte: number): boolean => /[ !#-&(-[\]-~]/.test(String.fromCharCode(byte));

function textLength(bytes: Uint8Array): number {
  const end = bytes.subarray(0, MAX_TEXT_LENGTH).findIndex((byte) => !isPlain(byte));
  return end < 0 ? Math.min(bytes.length, MAX_TEXT_LENGTH) : end;
}

export class ProgramMap {
  readonly chip: ChipDescription;
  readonly labels = new Map<number, string>();
  private readonly flow: ControlFlow;
  private readonly vectors = new Map<number, Vector>();
  private readonly follow: boolean;

  constructor(
    readonly image: Image,
    { entries = [], follow = false, chip: which = defaultChip }: DisassemblyOptions,
  ) {
    const chip = (this.chip = descriptionOf(which));
    this.follow = follow;
    this.flow = new ControlFlow(image, chip.cpu);
    const starts = image.entry === undefined ? entries : [image.entry, ...entries];
    for (const entry of starts) this.flow.follow(entry);
    for (const [address, { isData }] of image.lines ?? []) if (!isData) this.flow.follow(address);
    // A small program may have code in the unused part of the vector table.
    for (const vector of vectorsOf(image, chip)) {
      if (this.flow.hasCode(vector.address, chip.cpu.vectors.entrySize)) continue;
      this.vectors.set(vector.address, vector);
      if (vector.target !== undefined) this.flow.follow(vector.target);
    }
    this.nameLabels(starts);
  }

  /** Whether any entry point is known. */
  get hasEntry(): boolean {
    return [...this.labels.keys()].some((address) => this.flow.startsInstruction(address));
  }

  *items(): Generator<Item> {
    for (const { address: start, bytes } of this.image.segments) {
      let isData = this.follow;
      for (let offset = 0, boundary = 0; offset < bytes.length;) {
        if (boundary <= offset) boundary = offset + 1;
        const line = this.image.lines?.get(start + offset);
        if (line) isData = this.follow || line.isData === true;
        while (boundary < bytes.length && !this.startsItem(start + boundary)) boundary++;
        const item = this.itemAt(start + offset, bytes.subarray(offset, boundary), isData);
        yield item;
        offset += item.bytes.length;
      }
    }
  }

  private startsItem(address: number): boolean {
    const { flow, vectors, labels, image } = this;
    return (
      flow.startsInstruction(address) || vectors.has(address) || labels.has(address) || !!image.lines?.has(address)
    );
  }

  /**
   * `free` holds the bytes before the next known item. Only a vector or a reached instruction may extend past them.
   * `isData` says whether bytes that control flow does not reach are data.
   */
  private itemAt(address: number, free: Uint8Array, isData: boolean): Item {
    const rest = bytesAt(this.image, address);
    const vector = this.vectors.get(address);
    if (vector) return { kind: 'vector', address, bytes: rest.subarray(0, this.chip.cpu.vectors.entrySize), vector };

    const reached = this.flow.startsInstruction(address);
    const fill = runLength(free);
    if (!reached && fill >= MIN_FILL_LENGTH) return { kind: 'fill', address, bytes: free.subarray(0, fill) };
    if (!reached && isData) return this.dataAt(address, free);
    const instruction = decodeBytes(reached ? rest : free, address, 0, this.chip.cpu);
    if (!instruction) return { kind: 'data', address, bytes: free.subarray(0, 1) };
    return { kind: 'instruction', address, bytes: rest.subarray(0, instruction.length), instruction };
  }

  private dataAt(address: number, free: Uint8Array): Item {
    const text = textLength(free);
    if (text >= MIN_TEXT_LENGTH) return { kind: 'text', address, bytes: free.subarray(0, text) };
    const startsOther = (bytes: Uint8Array): boolean =>
      textLength(bytes) >= MIN_TEXT_LENGTH || runLength(bytes.subarray(0, MIN_FILL_LENGTH)) === MIN_FILL_LENGTH;
    let length = 1;
    while (length < Math.min(free.length, MAX_DATA_LENGTH) && !startsOther(free.subarray(length))) length++;
    return { kind: 'data', address, bytes: free.subarray(0, length) };
  }

  private nameLabels(entries: readonly number[]): void {
    const taken = new Set<string>();
    const label = (address: number, name: string): void => {
      if (this.labels.has(address) || taken.has(name.toUpperCase())) return;
      if (bytesAt(this.image, address, 1).length === 0) return;
      this.labels.set(address, name);
      taken.add(name.toUpperCase());
    };
    const numbered = (address: number, reference: Reference): void =>
      label(address, `${LABEL_PREFIXES[reference]}_${hexDigits(address, 6)}`);

    for (const [name, { value, kind }] of this.image.symbols ?? []) if (kind === 'label') label(value, name);
    for (const { name, target } of this.vectors.values()) if (target !== undefined) label(target, `on_${name}`);
    for (const entry of entries) numbered(entry, 'call');
    for (const [address, reference] of this.flow.references) numbered(address, reference);
  }
}

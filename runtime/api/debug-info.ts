// Looks up the symbols and source lines of the loaded images, for error messages, the debugger, traces and profiles.
import { hex } from '../../common/hex.js';
import { InputError } from '../../common/input-error.js';
import { didYouMean } from '../../common/suggest.js';
import type { Image, SourceLine } from '../memory/image.js';
import { parseNumber } from '../../common/units.js';

/** Converts between addresses and the labels and source lines of a set of images. */
export class DebugInfo {
  private readonly labels: { readonly name: string; readonly address: number }[];

  constructor(readonly images: readonly Image[]) {
    // `labelBefore` finds the last entry for an address. Reversing makes that the label that was defined first.
    this.labels = images
      .flatMap(({ symbols }) => [...(symbols ?? [])])
      .filter(([, { kind }]) => kind === 'label')
      .map(([name, { value }]) => ({ name, address: value }))
      .reverse()
      .sort((a, b) => a.address - b.address);
  }

  get symbolNames(): string[] {
    return this.images.flatMap(({ symbols }) => [...(symbols?.keys() ?? [])]);
  }

  /** Returns a symbol's value. An exact match is preferred; otherwise letter case is ignored. */
  findSymbol(name: string): number | undefined {
    const exact = (spelling = ''): number | undefined =>
      this.images.findLast(({ symbols }) => symbols?.has(spelling))?.symbols?.get(spelling)?.value;
    return exact(name) ?? exact(this.symbolNames.find((other) => other.toUpperCase() === name.toUpperCase()));
  }

  /** Like `findSymbol`, but throws an `InputError` if there is no such symbol. */
  symbolValue(name: string): number {
    const value = this.findSymbol(name);
    if (value !== undefined) return value;
    const names = this.symbolNames;
    const advice = names.length === 0 ? 'only assembled images have symbols' : didYouMean(name, names);
    throw new InputError(`there is no symbol '${name}'${advice ? `; ${advice}` : ''}`);
  }

  /** The nearest label at or before `address`, unless a gap in the image lies between them. */
  labelBefore(address: number): { readonly name: string; readonly address: number } | undefined {
    let count = 0;
    for (let limit = this.labels.length; count < limit;) {
      const middle = (count + limit) >> 1;
      if (this.labels[middle].address <= address) count = middle + 1;
      else limit = middle;
    }
    if (count === 0) return undefined;
    const label = this.labels[count - 1];
    const joined = ({ segments }: Image): boolean =>
      segments.some((segment) => segment.address <= label.address && address <= segment.address + segment.bytes.length);
    return label.address === address || this.images.some(joined) ? label : undefined;
  }

  /** Converts user input to an address. The input is a number, a number as text, or a symbol in any letter case. */
  addressOf(place: number | string, addressBits: number): number {
    const isName = (text: string): boolean => this.symbolNames.length > 0 && !/^\d/.test(text);
    const address = typeof place !== 'string' ? place : isName(place) ? this.symbolValue(place) : parseNumber(place);
    if (!Number.isInteger(address)) throw new InputError(`${address} is not an address`);
    if (address >= 0 && address < 2 ** addressBits) return address;
    throw new InputError(`${hex(address)} is past the ${addressBits}-bit address space`);
  }

  /** Names an address by the nearest label before it: `main` or `main+0x04`. */
  symbolAt(address: number): string | undefined {
    const label = this.labelBefore(address);
    return label && (label.address === address ? label.name : `${label.name}+${hex(address - label.address)}`);
  }

  lineAt(address: number): SourceLine | undefined {
    return this.images.find(({ lines }) => lines?.has(address))?.lines?.get(address);
  }

  /** Formats an address as `0xFF0012 (main+0x04, blink.asm:12)`, leaving out the parts that are not known. */
  describe(address: number): string {
    const line = this.lineAt(address);
    const known = [this.symbolAt(address), line && `${line.file}:${line.line}`].filter(Boolean);
    return hex(address, 6) + (known.length > 0 ? ` (${known.join(', ')})` : '');
  }
}

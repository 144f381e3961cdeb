import { hex } from '../../common/hex.js';
import { InputError } from '../../common/input-error.js';
import { didYouMean } from '../../common/suggest.js';
import type { Image, SourceLine } from '../memory/image.js';
import { parseNumber } from '../../common/units.js';

/** Turns addresses into what a programmer calls them, from the symbols and source lines of loaded images. */
export class DebugInfo {
  private readonly labels: { readonly name: string; readonly address: number }[];

  constructor(readonly images: readonly Image[]) {
    // Reversed, so that of several labels at one address the search finds the first.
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

  /** Letter case counts only among symbols that differ in nothing else. */
  findSymbol(name: string): number | undefined {
    const exact = (spelling = ''): number | undefined =>
      this.images.findLast(({ symbols }) => symbols?.has(spelling))?.symbols?.get(spelling)?.value;
    return exact(name) ?? exact(this.symbolNames.find((other) => other.toUpperCase() === name.toUpperCase()));
  }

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

  /** The address that a user means by a number, or by a symbol in any letter case. */
  addressOf(place: number | string, addressBits: number): number {
    const isName = (text: string): boolean => this.symbolNames.length > 0 && !/^\d/.test(text);
    const address = typeof place !== 'string' ? place : isName(place) ? this.symbolValue(place) : parseNumber(place);
    if (!Number.isInteger(address)) throw new InputError(`${address} is not an address`);
    if (address >= 0 && address < 2 ** addressBits) return address;
    throw new InputError(`${hex(address)} is past the ${addressBits}-bit address space`);
  }

  /** `main` or `main+0x04`. */
  symbolAt(address: number): string | undefined {
    const label = this.labelBefore(address);
    return label && (label.address === address ? label.name : `${label.name}+${hex(address - label.address)}`);
  }

  lineAt(address: number): SourceLine | undefined {
    return this.images.find(({ lines }) => lines?.has(address))?.lines?.get(address);
  }

  /** `0xFF0012 (main+0x04, blink.asm:12)`, or as much of it as is known. */
  describe(address: number): string {
    const line = this.lineAt(address);
    const known = [this.symbolAt(address), line && `${line.file}:${line.line}`].filter(Boolean);
    return hex(address, 6) + (known.length > 0 ? ` (${known.join(', ')})` : '');
  }
}

export interface Range {
  readonly address: number;
  readonly length: number;
}

export const overlaps = (range: Range, address: number, length: number): boolean =>
  address < range.address + range.length && range.address < address + length;

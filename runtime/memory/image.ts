// The types of a firmware image. The assembler and the image readers produce one, and a machine loads it.

/** A run of bytes at consecutive addresses. */
export interface Segment {
  /** The address of the first byte. */
  readonly address: number;
  /** The contents, lowest address first. */
  readonly bytes: Uint8Array;
}

/** Firmware, ready to load. */
export interface Image {
  /** The bytes to load. The segments are in address order and do not overlap. */
  readonly segments: readonly Segment[];
  /** The start address that the file gives, if any. The chip still starts from its reset vector. */
  readonly entry?: number;
  /** The labels and constants, by name. */
  readonly symbols?: ReadonlyMap<string, SymbolInfo>;
  /** The source line of each instruction and data directive, by the address at which it runs. */
  readonly lines?: ReadonlyMap<number, SourceLine>;
}

/** A label or a constant of an image. */
export interface SymbolInfo {
  /** A label's address, or a constant's value. */
  readonly value: number;
  /** A label names an address in the program. A constant is any other named number. */
  readonly kind: 'label' | 'constant';
}

/** The line of source that an instruction or a data directive was assembled from. */
export interface SourceLine {
  /** The name of the source file. */
  readonly file: string;
  /** The line's number in the file, counted from 1. */
  readonly line: number;
  /** The line as it is written in the file. */
  readonly text: string;
  /** True if the line is a data directive, not an instruction. */
  readonly isData?: boolean;
}

export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
}

/** Firmware, ready to load. */
export interface Image {
  /** In address order, without overlaps. */
  readonly segments: readonly Segment[];
  /** The start address that the file gives, if any. The chip still starts from its reset vector. */
  readonly entry?: number;
  readonly symbols?: ReadonlyMap<string, SymbolInfo>;
  /** The source line of each instruction and data directive, by its address. */
  readonly lines?: ReadonlyMap<number, SourceLine>;
}

export interface SymbolInfo {
  readonly value: number;
  /** A label names a place; a constant is any other number. */
  readonly kind: 'label' | 'constant';
}

export interface SourceLine {
  readonly file: string;
  readonly line: number;
  readonly text: string;
  /** Set on a data directive. */
  readonly isData?: boolean;
}

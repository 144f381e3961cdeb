// The types of the CPU's registers, sizes and flags. Both the encodings and the decoded instructions build on them.

/** An operand's size in bytes. */
export type Size = 1 | 2 | 4;

/** A flag in the status register. */
export type FlagName = 'S' | 'Z' | 'H' | 'V' | 'N' | 'C';

/**
 * What an instruction does to a flag: `-` keeps it, `0` and `1` force it, `*` sets it from the result, `V` from
 * overflow, `P` from parity, and `X` leaves it undefined.
 */
export type FlagRule = '-' | '0' | '1' | '*' | 'V' | 'P' | 'X';

/** A byte, word or long of the register file. */
export interface CpuRegister {
  /** The register's name, such as `XWA` or `RA0`. */
  readonly name: string;
  /** The full, 8-bit register code. */
  readonly code: number;
  /** The register's size in bytes. */
  readonly size: Size;
  /** Whether the register is always the same storage, or lies in the current or the previous bank. */
  readonly bank: 'fixed' | 'current' | 'previous';
  /**
   * The index of the 32-bit register that holds this one. The register file holds every bank in turn, and then the
   * dedicated registers. A `fixed` register counts from the start of the file, and the others from the start of their
   * bank.
   */
  readonly slot: number;
  /** The position of this register's lowest bit in that 32-bit register. */
  readonly shift: number;
}

/** A register that only LDC reaches. */
export interface ControlRegister {
  /** The register's name, such as `DMAS0`. */
  readonly name: string;
  /** The byte that selects the register in an LDC instruction. */
  readonly code: number;
  /** The register's size in bytes. */
  readonly size: Size;
  /** Set by the decoder if the CPU has no control register with this code and size. `name` is then the code in hex. */
  readonly unassigned?: boolean;
}

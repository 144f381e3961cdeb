/** An operand's size in bytes. */
export type Size = 1 | 2 | 4;

export type FlagName = 'S' | 'Z' | 'H' | 'V' | 'N' | 'C';

/** `-` kept, `0` and `1` forced, `*` from the operation, `V` overflow, `P` parity, `X` undefined. */
export type FlagRule = '-' | '0' | '1' | '*' | 'V' | 'P' | 'X';

/** A byte, word or long of the register file. */
export interface CpuRegister {
  readonly name: string;
  /** The full register code. */
  readonly code: number;
  readonly size: Size;
  readonly bank: 'fixed' | 'current' | 'previous';
  /**
   * The 32-bit register that holds it. The file is every bank in turn, then the dedicated registers;
   * a `fixed` register counts from the start of the file, the others from the start of their bank.
   */
  readonly slot: number;
  /** Position of its lowest bit in that register. */
  readonly shift: number;
}

/** A register that only LDC reaches. */
export interface ControlRegister {
  readonly name: string;
  readonly code: number;
  readonly size: Size;
  /** Set by the decoder if the CPU lists no register with this code and size. The name is then the code. */
  readonly unassigned?: boolean;
}

// An encoder for the small part of WebAssembly's binary format that the translator needs.

export const Op = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  load32: 0x28,
  load8: 0x2d,
  load16: 0x2f,
  store32: 0x36,
  store8: 0x3a,
  store16: 0x3b,
  const: 0x41,
  const64: 0x42,
  isZero: 0x45,
  equal: 0x46,
  notEqual: 0x47,
  less: 0x48,
  below: 0x49,
  greaterOrEqual: 0x4e,
  notEqual64: 0x52,
  greaterOrEqual64: 0x59,
  leadingZeros: 0x67,
  countOnes: 0x69,
  add: 0x6a,
  subtract: 0x6b,
  multiply: 0x6c,
  divide: 0x6e,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shiftLeft: 0x74,
  shiftRightSigned: 0x75,
  shiftRight: 0x76,
  rotateRight: 0x78,
  add64: 0x7c,
  subtract64: 0x7d,
  multiply64: 0x7e,
  shiftLeft64: 0x86,
  shiftRight64: 0x87,
  wrap64: 0xa7,
  extendTo64: 0xac,
  signExtend8: 0xc0,
  signExtend16: 0xc1,
} as const;

export const Type = { i32: 0x7f, i64: 0x7e, none: 0x40 } as const;

export const LOAD = { 1: Op.load8, 2: Op.load16, 4: Op.load32 } as const;
export const STORE = { 1: Op.store8, 2: Op.store16, 4: Op.store32 } as const;

/** A growing buffer of WebAssembly bytes. */
export class Code {
  private buffer = new Uint8Array(1024);
  private length = 0;

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  op(byte: number): this {
    if (this.length === this.buffer.length) this.reserve(1);
    this.buffer[this.length++] = byte;
    return this;
  }

  /** An instruction with an index or a depth. */
  opWith(byte: number, operand: number): this {
    return this.op(byte).unsigned(operand);
  }

  constant(value: number): this {
    return this.op(Op.const).signed(value);
  }

  constant64(value: number): this {
    return this.op(Op.const64).signed(value);
  }

  /** A load or store at a constant offset from the address on the stack, with no promise of alignment. */
  access(byte: number, offset: number): this {
    return this.op(byte).op(0).unsigned(offset);
  }

  /** Appends a number as unsigned LEB128. */
  unsigned(value: number): this {
    for (; value > 0x7f; value >>>= 7) this.op((value & 0x7f) | 0x80);
    return this.op(value);
  }

  /** Appends a number as signed LEB128. */
  signed(value: number): this {
    for (; value < -0x40 || value >= 0x40; value = Math.floor(value / 0x80)) this.op((value & 0x7f) | 0x80);
    return this.op(value & 0x7f);
  }

  /** Appends the number of bytes, and then the bytes. */
  sized(bytes: ArrayLike<number>): this {
    return this.unsigned(bytes.length).append(bytes);
  }

  append(bytes: ArrayLike<number>): this {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  name(text: string): this {
    return this.sized(Array.from(text, (letter) => letter.charCodeAt(0)));
  }

  private reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    const larger = new Uint8Array((this.length + more) * 2);
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

export interface Signature {
  readonly parameters: readonly number[];
  readonly results: readonly number[];
}

export interface WasmFunction {
  readonly name: string;
  /** An index into the module's signatures. */
  readonly signature: number;
  /** The function's locals, as runs of one type. */
  readonly locals: readonly (readonly [count: number, type: number])[];
  readonly code: Code;
}

interface WasmModule {
  readonly signatures: readonly Signature[];
  /**
   * The imported functions, whose indexes come before those of `functions`. They are imported from `env`, as are
   * `memory` and, with `importsTable`, `table`.
   */
  readonly imports: readonly { readonly name: string; readonly signature: number }[];
  readonly importsTable: boolean;
  /** Each function is exported under its name. */
  readonly functions: readonly WasmFunction[];
}

const Section = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 } as const;
const Kind = { function: 0, table: 1, memory: 2 } as const;
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
/** The limits of a shared memory of 0 to 65,536 pages. */
const SHARED_MEMORY = [0x03, 0x00, 0x80, 0x80, 0x04];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;

export function encodeModule({ signatures, imports, importsTable, functions }: WasmModule): Uint8Array<ArrayBuffer> {
  const module = new Code().append(HEADER);

  function section<Item>(
    id: number,
    items: readonly Item[],
    write: (out: Code, item: Item, index: number) => void,
  ): void {
    const out = new Code().unsigned(items.length);
    items.forEach((item, index) => write(out, item, index));
    module.op(id).sized(out.bytes);
  }

  section(Section.types, signatures, (out, { parameters, results }) =>
    out.op(FUNCTION_TYPE).sized(parameters).sized(results),
  );
  // The table's limits, `0, 0`, mean a minimum size of 0 and no maximum.
  const imported = [
    { name: 'memory', description: [Kind.memory, ...SHARED_MEMORY] },
    ...(importsTable ? [{ name: 'table', description: [Kind.table, FUNCTION_REFERENCE, 0, 0] }] : []),
    ...imports.map(({ name, signature }) => ({ name, description: [Kind.function, signature] })),
  ];
  section(Section.imports, imported, (out, { name, description }) => out.name('env').name(name).append(description));
  section(Section.functions, functions, (out, { signature }) => out.unsigned(signature));
  section(Section.exports, functions, (out, { name }, index) =>
    out.name(name).opWith(Kind.function, imports.length + index),
  );
  section(Section.code, functions, (out, { locals, code }) => {
    const head = new Code().unsigned(locals.length);
    for (const [count, type] of locals) head.unsigned(count).op(type);
    out
      .unsigned(head.bytes.length + code.bytes.length)
      .append(head.bytes)
      .append(code.bytes);
  });
  return module.bytes;
}

// The dispatcher chains regions: a small WebAssembly loop looks up each key that a region returns in the dispatch
// table, and calls the next region without a return to JavaScript. The table is a hash table with one entry a bucket.
import { ArenaOffset, DISPATCH_BUCKETS, BUCKET_BYTES } from '../../memory/arena.js';
import type { Entry, Region } from '../site.js';
import {
  COUNT_BITS,
  Scratch,
  HOST_CALLS,
  keyOf,
  NO_FUNCTION,
  BANK_KEY_FOLD,
  BANK_KEY_SHIFT,
  REGION_IMPORTS,
  signatureIndex,
  SIGNATURES,
  SINGLE_STEP,
  bucketOf,
  type HostCalls,
} from './abi.js';
import { tableKeyFor, tableKeyOf } from './banked-pages.js';
import { StatementEmitter } from './emit-statements.js';
import { packing, settling, unpacking } from './lazy-flags.js';
import { assign, type Statement } from './statements.js';
import { FROM_STATEMENT, Node } from './values.js';
import { Code, encodeModule, Op, Type, type WasmFunction } from './wasm.js';

/** The 32-bit words of one bucket of the dispatch table. */
const Bucket = { key: 0, states: 1, label: 2, index: 3 } as const;

/**
 * Builds `run(key, states, first)`, which calls one region after another. If a key has no block that fits in the time
 * left, it tries the key's single step. If there is none either, it returns the key. Unless `first` is `NO_FUNCTION`, it
 * is the index of a function that runs first and gives the key.
 */
function dispatchLoop(): WasmFunction {
  const [KEY, STATES, FIRST, BUCKET, TABLE_KEY, METER] = [0, 1, 2, 3, 4, 5];
  const out = new StatementEmitter(0, METER + 1, () => 0);
  const { code } = out;
  const get = (local: number): Code => code.opWith(Op.localGet, local);
  const read = (word: number): Code => get(BUCKET).access(Op.load32, ArenaOffset.dispatchTable + word * 4);
  const statesLeft = (): Code => get(METER).constant64(COUNT_BITS).op(Op.shiftRight64).op(Op.wrap64);

  /** Finds the bucket for the key in a local, and leaves 1 on the stack if the bucket holds another key. */
  const misses = (key: number): Code => {
    get(key);
    get(key).constant(BANK_KEY_FOLD.shift).op(Op.shiftRight).constant(BANK_KEY_FOLD.mask).op(Op.and).op(Op.xor);
    code.constant(DISPATCH_BUCKETS - 1).op(Op.and);
    code.constant(Math.log2(BUCKET_BYTES)).op(Op.shiftLeft).opWith(Op.localSet, BUCKET);
    return read(Bucket.key).opWith(Op.localGet, key).op(Op.notEqual);
  };
  const inLocal = (local: number): Node => Object.assign(new Node(FROM_STATEMENT, -1), { local });
  const findTableKey: Statement[] = [];
  assign(findTableKey, inLocal(TABLE_KEY), tableKeyFor(findTableKey, inLocal(KEY)));

  out.statements(packing());
  get(STATES).op(Op.extendTo64).constant64(COUNT_BITS).op(Op.shiftLeft64).opWith(Op.localSet, METER);
  get(FIRST).constant(NO_FUNCTION).op(Op.notEqual).op(Op.if).op(Type.none);
  get(METER).constant(0);
  get(FIRST).opWith(Op.callIndirect, signatureIndex('region')).op(0);
  code.opWith(Op.localSet, KEY).opWith(Op.localSet, METER).op(Op.end);
  code.op(Op.loop).op(Type.none).op(Op.block).op(Type.none);
  // Only a key that misses can be in a banked page, so other code does not pay for the page table.
  misses(KEY).op(Op.if).op(Type.none);
  out.statements(findTableKey);
  misses(TABLE_KEY).opWith(Op.brIf, 1).op(Op.end);
  statesLeft();
  read(Bucket.states).op(Op.less).opWith(Op.brIf, 0);
  get(METER);
  read(Bucket.label);
  read(Bucket.index).opWith(Op.callIndirect, signatureIndex('region')).op(0);
  code.opWith(Op.localSet, KEY).opWith(Op.localSet, METER).opWith(Op.br, 1).op(Op.end);
  const single = SINGLE_STEP << BANK_KEY_SHIFT;
  get(KEY).constant(single).op(Op.xor).opWith(Op.localTee, KEY);
  code.constant(single).op(Op.and).opWith(Op.brIf, 0).op(Op.end);

  out.statements(unpacking());
  code.constant(0);
  statesLeft().access(Op.store32, Scratch.statesLeft);
  code.constant(0);
  get(METER).op(Op.wrap64);
  code.constant(2 ** COUNT_BITS - 1).op(Op.and);
  code.access(Op.store32, Scratch.instructions);
  get(KEY).op(Op.end);
  const locals = [[2, Type.i32] as const, [1, Type.i64] as const, [out.values.localCount, Type.i32] as const];
  return { name: 'run', signature: signatureIndex('dispatcher'), locals, code };
}

/** Builds `settle()`, which materialises the lazy flags. */
function settle(): WasmFunction {
  const out = new StatementEmitter(0, 0, () => 0);
  out.statements(settling());
  const locals = [[out.values.localCount, Type.i32] as const];
  return { name: 'settle', signature: signatureIndex('settle'), locals, code: out.code.op(Op.end) };
}

/**
 * Regions call the host through these WebAssembly functions, because a module that imports a JavaScript function is
 * slow to instantiate.
 */
const forwarders = (): WasmFunction[] =>
  HOST_CALLS.map((name, index) => {
    const code = new Code();
    SIGNATURES[name].parameters.forEach((_, local) => code.opWith(Op.localGet, local));
    return { name, signature: signatureIndex(name), locals: [], code: code.opWith(Op.call, index).op(Op.end) };
  });

function compile(functions: readonly WasmFunction[], isDispatcher: boolean): WebAssembly.Module {
  const imports = (isDispatcher ? HOST_CALLS : REGION_IMPORTS).map((name) => ({
    name,
    signature: signatureIndex(name),
  }));
  return new WebAssembly.Module(
    encodeModule({ signatures: Object.values(SIGNATURES), imports, importsTable: isDispatcher, functions }),
  );
}

// The module holds no state, so all machines share it.
let dispatcherModule: WebAssembly.Module | undefined;

/** Holds the compiled regions, and keeps the dispatch table up to date. */
export class Dispatcher {
  private readonly dispatch: (key: number, states: number, first: number) => number;
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
  private readonly freeIndexes: number[] = [];
  private readonly buckets: Int32Array;
  private readonly regionImports: WebAssembly.Imports;

  constructor(memory: WebAssembly.Memory, host: HostCalls) {
    dispatcherModule ??= compile([settle(), dispatchLoop(), ...forwarders()], true);
    const { exports } = new WebAssembly.Instance(dispatcherModule, { env: { ...host, memory, table: this.table } });
    this.dispatch = exports.run as Dispatcher['dispatch'];
    this.regionImports = { env: { ...exports, memory } };
    this.buckets = new Int32Array(memory.buffer, ArenaOffset.dispatchTable, (DISPATCH_BUCKETS * BUCKET_BYTES) / 4);
  }

  run(entry: Entry, states: number): number {
    // Another key with the same hash, or another instruction at the same address, may have taken the bucket.
    this.link(entry);
    return this.dispatch(keyOf(entry.site.address, entry.bankKey), states, NO_FUNCTION);
  }

  /** Runs a function that `add` has compiled, and then the regions that follow it. */
  runFrom(index: number, states: number): number {
    return this.dispatch(0, states, index);
  }

  /** Compiles a function that has no dispatch key, and returns its index. */
  add(wasmFunction: WasmFunction): number {
    const { exports } = new WebAssembly.Instance(compile([wasmFunction], false), this.regionImports);
    const index = this.freeIndexes.pop() ?? this.grow();
    this.table.set(index, exports[wasmFunction.name]);
    return index;
  }

  /** Compiles the regions as one module. */
  install(regions: ReadonlyMap<Region, WasmFunction>): void {
    // An export needs a name of its own, and two versions of self-modifying code can start at one address.
    const functions = [...regions.values()].map((each, index) => ({ ...each, name: `${each.name}#${index}` }));
    const { exports } = new WebAssembly.Instance(compile(functions, false), this.regionImports);
    for (const [index, region] of [...regions.keys()].entries()) {
      region.index = this.freeIndexes.pop() ?? this.grow();
      this.table.set(region.index, exports[functions[index].name]);
      for (const entry of region.entries) this.link(entry);
    }
  }

  remove({ entries, index }: Region): void {
    for (const { site, bankKey } of entries) {
      const key = tableKeyOf(site, bankKey);
      if (this.buckets[wordOf(key)] === key) this.buckets[wordOf(key)] = 0;
    }
    this.table.set(index, null);
    this.freeIndexes.push(index);
  }

  /** Grows the function table. Returns one of the new indexes, and adds the others to the free list. */
  private grow(): number {
    const { table } = this;
    const first = table.grow(Math.max(table.length, 64));
    for (let index = table.length - 1; index > first; index--) this.freeIndexes.push(index);
    return first;
  }

  private link({ site, bankKey, states, label, region }: Entry): void {
    const { buckets } = this;
    const key = tableKeyOf(site, bankKey);
    const word = wordOf(key);
    buckets[word + Bucket.key] = key;
    buckets[word + Bucket.states] = states;
    buckets[word + Bucket.label] = label;
    buckets[word + Bucket.index] = region.index;
  }
}

const wordOf = (key: number): number => bucketOf(key) * (BUCKET_BYTES / 4);

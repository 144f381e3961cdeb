// The dispatcher compiles the regions' functions, and keeps the tables by which the dispatch loop finds them. The
// dispatch table is a hash table with one entry in each bucket.
import { ArenaOffset, DISPATCH_BUCKETS, BUCKET_BYTES } from '../../memory/arena.js';
import type { Entry, Region } from '../site.js';
import { Bucket, bucketOf, HOST_CALLS, REGION_IMPORTS, signatureIndex, SIGNATURES, type HostCalls } from './abi.js';
import { tableKeyOf } from './banked-pages.js';
import { sharedFunctions } from './dispatch-loop.js';
import { encodeModule, type WasmFunction } from './wasm.js';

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
  /** The dispatch loop (see `dispatch-loop.ts`). */
  readonly run: (states: number, first: number) => number;
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
  private readonly freeIndexes: number[] = [];
  private readonly buckets: Int32Array;
  private readonly regionImports: WebAssembly.Imports;

  constructor(memory: WebAssembly.Memory, host: HostCalls) {
    dispatcherModule ??= compile(sharedFunctions(), true);
    const { exports } = new WebAssembly.Instance(dispatcherModule, { env: { ...host, memory, table: this.table } });
    this.run = exports.run as Dispatcher['run'];
    this.regionImports = { env: { ...exports, memory } };
    this.buckets = new Int32Array(memory.buffer, ArenaOffset.dispatchTable, (DISPATCH_BUCKETS * BUCKET_BYTES) / 4);
  }

  /** Compiles a function that has no dispatch key, and returns its index. */
  add(wasmFunction: WasmFunction): number {
    const { exports } = new WebAssembly.Instance(compile([wasmFunction], false), this.regionImports);
    return this.addToTable(exports[wasmFunction.name]);
  }

  /** Compiles the regions as one module. */
  install(regions: ReadonlyMap<Region, WasmFunction>): void {
    // An export needs a name of its own, and two versions of self-modifying code can start at one address.
    const functions = [...regions.values()].map((each, index) => ({ ...each, name: `${each.name}#${index}` }));
    const { exports } = new WebAssembly.Instance(compile(functions, false), this.regionImports);
    for (const [index, region] of [...regions.keys()].entries()) {
      region.index = this.addToTable(exports[functions[index].name]);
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

  private addToTable(compiled: WebAssembly.ExportValue): number {
    const index = this.freeIndexes.pop() ?? this.grow();
    this.table.set(index, compiled);
    return index;
  }

  /** Grows the function table. Returns one of the new indexes, and adds the others to the free list. */
  private grow(): number {
    const { table } = this;
    const first = table.grow(Math.max(table.length, 64));
    for (let index = table.length - 1; index > first; index--) this.freeIndexes.push(index);
    return first;
  }

  /** Puts an entry into the dispatch table, in place of any other that has the same bucket. */
  link({ site, bankKey, states, label, region }: Entry): void {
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

// The arena is the one buffer that holds everything that translated code reads or writes: the CPU's state slots, the
// dispatch table, the bus's memory window, attributes and page tables, and the I/O registers. For the translator it is
// a WebAssembly memory.
import { PAGE_SIZE } from './memory.js';

const WASM_PAGE = 0x10000;
const ADDRESS_SPACE = 0x1000000;

/** The size of the dispatch table, a hash table that finds translated code by its address. */
export const DISPATCH_BUCKETS = 0x40000;
export const BUCKET_BYTES = 16;

/** The size of the `RegisterCache`. Translated code calls the machine for any further registers. */
export const REGISTER_LINES = 0x1000;
export const REGISTER_LINE_BYTES = 8;

/** The window and the attributes continue past the address space. From this offset, they hold the banked pages. */
export const BANKED_START = ADDRESS_SPACE + WASM_PAGE;
export const MAX_VIEWS = 0x8000;
/**
 * The layout of one view of a banked page, in the attributes. After the page's own attribute bytes come four zeros,
 * which send an access that crosses the page's end to the slow path. The word at `home` says where the page's bytes are
 * in the window.
 */
export const ViewLayout = { home: PAGE_SIZE + 4, size: PAGE_SIZE + 8 } as const;

/** One table stays empty, which leaves enough for 16 banks of code times 16 banks of data. */
export const MAX_PAGE_TABLES = 257;
/** A page table has a 16-bit entry for each page of the address space. */
export const PAGE_TABLE_BYTES = (ADDRESS_SPACE / PAGE_SIZE) * 2;

const dispatchTable = WASM_PAGE;
const window = dispatchTable + DISPATCH_BUCKETS * BUCKET_BYTES;
const attributes = window + BANKED_START + MAX_VIEWS * PAGE_SIZE;
const pageTables = attributes + BANKED_START + MAX_VIEWS * ViewLayout.size;
const registerLines = pageTables + MAX_PAGE_TABLES * PAGE_TABLE_BYTES;
const registers = registerLines + WASM_PAGE;
const end = registers + ADDRESS_SPACE;

/** Byte offsets in the arena. The state slots and the translator's scratch words share one page of host memory. */
export const ArenaOffset = {
  slots: 0,
  /** A word that holds the offset of the present mapping's page table, from `pageTables`. */
  pageTableBase: 0x3fc,
  /** The words that the interpreter's micro-ops work with, beside the state slots. */
  temporaries: 0x800,
  dispatchTable,
  window,
  attributes,
  pageTables,
  registerLines,
  registers,
} as const;

const ARENA_PAGES = end / WASM_PAGE;

/**
 * After an allocation has failed, this many new machines use the interpreter without trying again. The wait ends early
 * when an old WebAssembly memory is garbage-collected.
 */
const MACHINES_BEFORE_RETRY = 100;

/**
 * V8 reserves gigabytes of address space for each WebAssembly memory, and runs a full garbage collection before it
 * reports that no space is left. That takes too long to repeat for every machine.
 */
let machinesUntilRetry = 0;
const collected = new FinalizationRegistry(() => (machinesUntilRetry = 0));

function allocateMemory(): WebAssembly.Memory | undefined {
  if (machinesUntilRetry > 0) return void machinesUntilRetry--;
  try {
    // No other thread uses this memory. It is shared only because V8 counts the whole size of an unshared memory as in
    // use, and would then collect garbage after every second machine.
    const memory = new WebAssembly.Memory({ initial: ARENA_PAGES, maximum: ARENA_PAGES, shared: true });
    collected.register(memory, undefined);
    return memory;
  } catch {
    // The host has no WebAssembly, or no address space left. The interpreter can run on a plain buffer.
    machinesUntilRetry = MACHINES_BEFORE_RETRY;
    return undefined;
  }
}

/** Shared where possible, so that V8 does not count its whole size as in use. Most web pages cannot share. */
const allocateBuffer = (): ArrayBufferLike => new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(end);

/** Only the parts of the buffer that are used take up real memory. */
export class Arena {
  /** Undefined if the translator is not wanted, or if no WebAssembly memory could be allocated. */
  readonly memory: WebAssembly.Memory | undefined;
  readonly buffer: ArrayBufferLike;

  constructor(forTranslator: boolean) {
    this.memory = forTranslator ? allocateMemory() : undefined;
    this.buffer = this.memory?.buffer ?? allocateBuffer();
  }
}

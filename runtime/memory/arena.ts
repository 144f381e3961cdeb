const WASM_PAGE = 0x10000;
const ADDRESS_SPACE = 0x1000000;

/** The table that finds translated code by address. */
export const DISPATCH_BUCKETS = 0x40000;
export const BUCKET_BYTES = 16;

const dispatchTable = WASM_PAGE;
const window = dispatchTable + DISPATCH_BUCKETS * BUCKET_BYTES;
const attributes = window + ADDRESS_SPACE + WASM_PAGE;
const end = attributes + ADDRESS_SPACE + WASM_PAGE;

/** Byte offsets in the arena. The slots come first, and the translator's own lie in the same page of the host. */
export const ArenaOffset = { slots: 0, scratch: 0x400, dispatchTable, window, attributes } as const;

const ARENA_PAGES = end / WASM_PAGE;

/** After an allocation fails, so many new machines use the interpreter, unless an old memory is collected sooner. */
const MACHINES_BEFORE_RETRY = 100;

/**
 * V8 reserves gigabytes of address space for each WebAssembly memory, and collects all garbage before it says that
 * none is left. That takes too long to repeat for every machine.
 */
let machinesUntilRetry = 0;
const collected = new FinalizationRegistry(() => (machinesUntilRetry = 0));

function allocateMemory(): WebAssembly.Memory | undefined {
  if (machinesUntilRetry > 0) return void machinesUntilRetry--;
  try {
    // No other thread sees it. V8 would count unshared memory as all in use, and collect garbage for every two machines.
    const memory = new WebAssembly.Memory({ initial: ARENA_PAGES, maximum: ARENA_PAGES, shared: true });
    collected.register(memory, undefined);
    return memory;
  } catch {
    // No WebAssembly here, or no address space left for it: the interpreter needs neither.
    machinesUntilRetry = MACHINES_BEFORE_RETRY;
    return undefined;
  }
}

/** Shared, so that V8 does not count it as all in use. Most web pages have no SharedArrayBuffer. */
const allocateBuffer = (): ArrayBufferLike => new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(end);

/** The one buffer that holds all that translated code touches. Only the parts in use take up real memory. */
export class Arena {
  /** Undefined if code is not to be translated. */
  readonly memory: WebAssembly.Memory | undefined;
  readonly buffer: ArrayBufferLike;

  constructor(forTranslator: boolean) {
    this.memory = forTranslator ? allocateMemory() : undefined;
    this.buffer = this.memory?.buffer ?? allocateBuffer();
  }
}

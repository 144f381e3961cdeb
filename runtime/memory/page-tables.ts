// A mapping is one state of the memory map, such as "bank 3 is selected". Each mapping has a page table in the arena,
// which gives the view of each banked page. So a bank switch changes one word, however large the bank is.
import { ArenaOffset, MAX_PAGE_TABLES, PAGE_TABLE_BYTES } from './arena.js';
import { PAGE_BITS } from './memory.js';

const TABLE_LENGTH = PAGE_TABLE_BYTES / Uint16Array.BYTES_PER_ELEMENT;

interface Mapping {
  /** The index of the page table's first entry. */
  readonly base: number;
  /** How many of the MMU's direct pages, oldest first, are known to be right for this mapping. */
  checkedPages: number;
}

export class PageTables {
  current: Mapping = { base: 0, checkedPages: 0 };
  private readonly mappings = new Map<object, Map<number, Mapping>>();
  /** The first table serves until the first `select`. */
  private tablesInUse = 1;
  /** The indexes of the entries that are not 0. Clearing whole tables would make the host allocate them. */
  private filled: number[] = [];
  private readonly entries: Uint16Array;
  private readonly baseWord: Int32Array;

  constructor(buffer: ArrayBufferLike) {
    this.entries = new Uint16Array(buffer, ArenaOffset.pageTables, MAX_PAGE_TABLES * TABLE_LENGTH);
    this.baseWord = new Int32Array(buffer, ArenaOffset.pageTableBase, 1);
  }

  get isFull(): boolean {
    return this.tablesInUse === MAX_PAGE_TABLES;
  }

  /** The number of the view at an address. It is 0 if the page is direct, or has not been used in this mapping. */
  viewAt(address: number): number {
    return this.entries[this.current.base + (address >> PAGE_BITS)];
  }

  setView(address: number, view: number): void {
    const index = this.current.base + (address >> PAGE_BITS);
    this.entries[index] = view;
    this.filled.push(index);
  }

  /** Selects a mapping that has a table already. Returns false if this mapping has none. */
  select(setting: object, pins: number): boolean {
    const mapping = this.mappings.get(setting)?.get(pins);
    if (mapping) this.use(mapping);
    return mapping !== undefined;
  }

  /** Gives a mapping an empty table, and selects it. The tables must not be full. */
  add(setting: object, pins: number): void {
    this.use({ base: this.tablesInUse++ * TABLE_LENGTH, checkedPages: 0 });
    const byPins = this.mappings.get(setting) ?? new Map<number, Mapping>();
    this.mappings.set(setting, byPins.set(pins, this.current));
  }

  clear(): void {
    for (const index of this.filled) this.entries[index] = 0;
    this.filled = [];
    this.mappings.clear();
    this.tablesInUse = 1;
    this.use({ base: 0, checkedPages: 0 });
  }

  private use(mapping: Mapping): void {
    this.current = mapping;
    this.baseWord[0] = mapping.base * Uint16Array.BYTES_PER_ELEMENT;
  }
}

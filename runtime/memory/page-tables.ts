// A mapping is one state of the memory map, such as "bank 3 is selected". Each mapping has a page table in the arena,
// which gives the view of each banked page. So a bank switch changes one word, however large the bank is.
import { ArenaOffset, MAX_PAGE_TABLES, PAGE_TABLE_BYTES } from './arena.js';
import { PAGE_BITS } from './memory.js';

const TABLE_LENGTH = PAGE_TABLE_BYTES / Uint16Array.BYTES_PER_ELEMENT;

/** The first table stays empty. It serves every mapping that has not used a banked page. */
const EMPTY_TABLE = 0;
const MAX_MAPPINGS = 4096;

class Mapping {
  /** The index of the page table's first entry. */
  base = EMPTY_TABLE;
  /** How many of the page cache's direct pages, oldest first, are known to be right for this mapping. */
  checkedPages = 0;
  /** The mapping that followed this one the last time. It saves two look-ups. */
  successor: Mapping = this;

  constructor(
    readonly setting: object | undefined,
    readonly pins: number,
  ) {}
}

export class PageTables {
  current = new Mapping(undefined, 0);
  private readonly mappings = new Map<object, Map<number, Mapping>>();
  private mappingCount = 0;
  /** The mappings that have a table of their own. */
  private owners: Mapping[] = [];
  /** The indexes of the entries that are not 0. Clearing whole tables would make the host allocate them. */
  private filled: number[] = [];
  private readonly entries: Uint16Array;
  private readonly baseWord: Int32Array;

  constructor(buffer: ArrayBufferLike) {
    this.entries = new Uint16Array(buffer, ArenaOffset.pageTables, MAX_PAGE_TABLES * TABLE_LENGTH);
    this.baseWord = new Int32Array(buffer, ArenaOffset.pageTableBase, 1);
  }

  /** Whether `add` needs a `clear` first. */
  get isFull(): boolean {
    return this.mappingCount === MAX_MAPPINGS;
  }

  /** The number of the view at an address. It is 0 if the page is direct, or has no entry yet. */
  viewAt(address: number): number {
    return this.entries[this.current.base + (address >> PAGE_BITS)];
  }

  setView(address: number, view: number): void {
    const { current } = this;
    if (current.base === EMPTY_TABLE) {
      if (this.owners.length === MAX_PAGE_TABLES - 1) this.freeTables();
      current.base = this.owners.push(current) * TABLE_LENGTH;
      this.use(current);
    }
    const index = current.base + (address >> PAGE_BITS);
    this.entries[index] = view;
    this.filled.push(index);
  }

  /** Selects a mapping that has been added. Returns false if this one has not. */
  select(setting: object, pins: number): boolean {
    const { current } = this;
    const { successor } = current;
    const isAsBefore = successor.setting === setting && successor.pins === pins;
    const mapping = isAsBefore ? successor : this.mappings.get(setting)?.get(pins);
    if (!mapping) return false;
    if (!isAsBefore) current.successor = mapping;
    this.use(mapping);
    return true;
  }

  /** Adds a mapping, and selects it. */
  add(setting: object, pins: number): void {
    const byPins = this.mappings.get(setting) ?? new Map<number, Mapping>();
    this.use(new Mapping(setting, pins));
    this.mappings.set(setting, byPins.set(pins, this.current));
    this.mappingCount++;
  }

  clear(): void {
    this.freeTables();
    this.mappings.clear();
    this.mappingCount = 0;
    this.use(new Mapping(undefined, 0));
  }

  private freeTables(): void {
    for (const index of this.filled) this.entries[index] = 0;
    for (const owner of this.owners) owner.base = EMPTY_TABLE;
    this.filled = [];
    this.owners = [];
  }

  private use(mapping: Mapping): void {
    this.current = mapping;
    this.baseWord[0] = mapping.base * Uint16Array.BYTES_PER_ELEMENT;
  }
}

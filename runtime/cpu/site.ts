// A site is a decoded instruction at one address, with the profile that the interpreter has recorded for it and links
// to the translated code that was made from it. The translator specialises its code on that profile.
import type { MappedPage } from '../memory/window.js';
import type { BytePattern } from './byte-pattern.js';
import type { Flow } from './core.js';
import type { Executable } from './execute.js';
import type { MicroOp } from './micro-ops/micro-op.js';

/** One translated WebAssembly function, and the instructions that it was made from. */
export interface Region {
  readonly sites: readonly Site[];
  readonly entries: Entry[];
  /** The function's index in the dispatcher's function table. */
  index: number;
}

/** An entry point of a region: the start of one of its blocks. */
export interface Entry {
  readonly site: Site;
  /** The register bank that the code was translated for, plus `SINGLE_STEP` for single-stepping code. */
  readonly bankKey: number;
  readonly region: Region;
  /** The block's number in its region. */
  readonly label: number;
  /** The block may be entered only if at least this many states are left. */
  readonly states: number;
  /** The same site's entry for another bank key. */
  next: Entry | undefined;
}

/** The conditions under which a site is the instruction at its address. Both engines check them before it runs. */
export interface Presence {
  /** See `Site.place`. */
  readonly place: number;
  /** The views of banked pages that must be mapped. An instruction that straddles two pages may have two. */
  readonly views: readonly MappedPage[];
  /** What memory must hold, if the instruction is not write-protected. */
  readonly pattern: BytePattern | undefined;
  /** Whether the numbers in the executable's `instruction` may be out of date (see `live-operands.ts`). */
  readonly hasLiveOperands: boolean;
}

/** For `Site.target`: the instruction has not jumped yet. */
const NO_TARGET = -1;
/** For `Site.target`: the instruction has jumped to more than one address. */
const MANY_TARGETS = -2;

/** For `Site.signatureOf`: the access has not been made yet. */
export const UNSEEN = -1;
/** For `Site.signatureOf`: the access has had several signatures, or was not to plain memory. */
const POLYMORPHIC = 0;

const PAST_ALL_ADDRESSES = 1 << 29;

/** An instruction at its address, and what the interpreter has seen it do. */
export class Site {
  /** Whether the site is in the code cache. If it has no `presence`, it is then known to match memory. */
  valid = true;
  /** Whether an `HleHook` covers this address. */
  hooked = false;
  /** The site that followed this one the last time. It saves a look-up in the code cache. */
  successor: Site | undefined = undefined;
  /** The next older site at the same place. An instruction that runs into a banked page has one for each bank. */
  older: Site | undefined = undefined;
  /**
   * How often the instruction has been interpreted since it was last translated. It starts below 0 for self-modifying
   * code, which is not translated until the count reaches 0.
   */
  executionCount = 0;
  /** The entries of translated code at this site, as a linked list with at most one for each bank key. */
  entry: Entry | undefined = undefined;
  /** On a machine with no translator: the first micro-op for each register bank, once the instruction is hot. */
  microOps: (MicroOp | undefined)[] | undefined = undefined;
  /** The regions that include this instruction. */
  regions: readonly Region[] | undefined = undefined;
  /** How often the instruction has been interpreted just before an event, where a whole block may not fit. */
  nearEventCount = 0;
  /** Whether the instruction has ever continued at `nextAddress` without a jump. */
  fallsThrough = false;
  /** The one address that the instruction has jumped to, or else `NO_TARGET` or `MANY_TARGETS`. */
  target = NO_TARGET;
  /** The kind of jump that the instruction has made, or `next` if it has made none. */
  flow: Flow = 'next';
  /** The lowest address that the instruction has accessed. */
  minAddress = PAST_ALL_ADDRESSES;
  /** The highest address that the instruction has accessed. */
  maxAddress = 0;
  // The signatures are two fields, not an array, to keep sites small. Hardly any instruction makes a third access, so
  // all accesses after the first share one field.
  private firstAccess = UNSEEN;
  private laterAccess = UNSEEN;

  constructor(
    readonly address: number,
    readonly nextAddress: number,
    readonly executable: Executable,
    readonly presence: Presence | undefined,
    private readonly canTranslate: boolean,
  ) {}

  /** Where the attribute of the first byte is. It is the address, except in a banked page, where each view has its own. */
  get place(): number {
    return this.presence?.place ?? this.address;
  }

  get translatable(): boolean {
    return this.canTranslate && this.executionCount >= 0;
  }

  get hasPolymorphicAccess(): boolean {
    return this.firstAccess === POLYMORPHIC || this.laterAccess === POLYMORPHIC;
  }

  invalidate(): void {
    this.valid = false;
    this.successor = undefined;
  }

  entryFor(bankKey: number): Entry | undefined {
    let { entry } = this;
    while (entry !== undefined && entry.bankKey !== bankKey) entry = entry.next;
    return entry;
  }

  /** The signature (see `attributes.ts`) that one of the instruction's accesses has had. They count from 0. */
  signatureOf(access: number): number {
    return access === 0 ? this.firstAccess : this.laterAccess;
  }

  /** Records an access in the profile. Returns whether that changed the recorded signature. */
  noteAccess(access: number, address: number, signature: number): boolean {
    if (address < this.minAddress) this.minAddress = address;
    if (address > this.maxAddress) this.maxAddress = address;
    const known = this.signatureOf(access);
    if (known === signature || known === POLYMORPHIC) return false;
    const merged = known === UNSEEN ? signature : POLYMORPHIC;
    if (access === 0) this.firstAccess = merged;
    else this.laterAccess = merged;
    return true;
  }

  /** Widens the recorded addresses beyond any span of RAM, so that the next translation uses no range guard. */
  noteRangeGuardFailure(): void {
    this.maxAddress = PAST_ALL_ADDRESSES;
  }

  noteFlow(flow: Flow, target: number): void {
    if (flow === 'next') {
      this.fallsThrough = true;
      return;
    }
    this.flow = flow;
    this.target = this.target === NO_TARGET || this.target === target ? target : MANY_TARGETS;
  }
}

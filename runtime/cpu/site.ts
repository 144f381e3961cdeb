import type { Flow } from './core.js';
import type { Executable } from './execute.js';

/** A translated function, and the instructions that it was made from. */
export interface Region {
  readonly sites: readonly Site[];
  readonly entries: Entry[];
  /** Its place in the dispatcher's table. */
  index: number;
}

/** The start of a block, as a way into its region. */
export interface Entry {
  readonly site: Site;
  readonly bankKey: number;
  readonly region: Region;
  readonly label: number;
  /** It may be entered only if there is this much time. */
  readonly states: number;
  /** The same site's entry for another lane. */
  next: Entry | undefined;
}

/** For `Site.target`: it has not jumped yet, or has jumped to more than one place. */
const NO_TARGET = -1;
const MANY_TARGETS = -2;

/** For `Site.signatureOf`: the access has not been made yet, or has not always met the same kind of plain memory. */
export const UNSEEN = -1;
const POLYMORPHIC = 0;

const PAST_ALL_ADDRESSES = 1 << 29;

/** An instruction at its address, and what the interpreter has seen it do. The translator builds on the latter. */
export class Site {
  /** False once it is no longer what memory holds. */
  valid = true;
  /** Whether a `HleHook` covers it. */
  hooked = false;
  /** The site that ran next the last time, which saves looking it up. */
  successor: Site | undefined = undefined;
  /** Translated code that can be entered here: a list, with at most one for each lane. */
  entry: Entry | undefined = undefined;
  /** The translated code that has been made from it. */
  regions: readonly Region[] | undefined = undefined;
  /** How often it has been interpreted just before an event. */
  nearEventCount = 0;
  fallsThrough = false;
  target = NO_TARGET;
  /** How it jumps, once it has. */
  flow: Flow = 'next';
  /** The addresses that its accesses have lain between. */
  minAddress = PAST_ALL_ADDRESSES;
  maxAddress = 0;
  // Fields rather than an array, as there is a site for every instruction. Hardly any makes a third access.
  private firstAccess = UNSEEN;
  private laterAccess = UNSEEN;

  constructor(
    readonly address: number,
    readonly nextAddress: number,
    readonly executable: Executable,
    /** How often it has been interpreted since it was last translated. While negative, it is not to be translated. */
    public executionCount: number,
    private readonly canTranslate: boolean,
  ) {}

  get translatable(): boolean {
    return this.canTranslate && this.executionCount >= 0;
  }

  get hasPolymorphicAccess(): boolean {
    return this.firstAccess === POLYMORPHIC || this.laterAccess === POLYMORPHIC;
  }

  entryFor(bankKey: number): Entry | undefined {
    let { entry } = this;
    while (entry !== undefined && entry.bankKey !== bankKey) entry = entry.next;
    return entry;
  }

  signatureOf(access: number): number {
    return access === 0 ? this.firstAccess : this.laterAccess;
  }

  /** Gives whether the signature is news. */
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

  /** Its accesses are not to be expected in any one range of addresses. */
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

// The cache of decoded instructions (sites), by address. It drops a site when self-modifying code or a change of the
// memory map makes it out of date, and tells the translator to drop the code that was made from it.
import { decoderFor, type Instruction } from '../../generated/cpu/index.js';
import type { Undefined } from '../../generated/support/instruction.js';
import type { Bus } from '../memory/bus.js';
import { prepare, type Executable } from './execute.js';
import { fetchTime, type FetchTime } from './fetch-time.js';
import type { CpuLayout } from './layout.js';
import { SiteTable } from './site-table.js';
import { Site } from './site.js';

/** The cache is flushed when it holds about this many instructions, which is half a megabyte of code. */
const MAX_SITES = 230_000;

/** Longer instructions are not shared: they seldom occur twice, and their bytes would not fit a 32-bit key. */
const MAX_SHARED_LENGTH = 4;

/**
 * The execution count that a new site starts with. Each time that a translated instruction is modified, it must run
 * four times as often before it is translated again.
 */
const initialCountAfter = (invalidations: number): number =>
  invalidations === 0 ? 0 : -(4 ** Math.min(invalidations + 1, 6));

const canBeShared = (instruction: Instruction | Undefined): boolean =>
  instruction.operation !== undefined &&
  instruction.length <= MAX_SHARED_LENGTH &&
  !instruction.operands.some((operand) => operand.kind === 'target' && operand.relative);

const isSameTime = (a: FetchTime, b: FetchTime): boolean => a.straight === b.straight && a.jumping === b.jumping;

/** The translator, as the code cache sees it. */
export interface TranslationListener {
  /** Drops the translated code that includes a site, or all translated code if no site is given. */
  discard(site?: Site): void;
  /** These bytes have been decoded as an instruction. */
  noteCode(address: number, length: number): void;
}

/**
 * High-level emulation (HLE): JavaScript that replaces code which we do not have, such as a boot ROM. The engine
 * returns before it runs an address that the hook covers, so that the hook can take over.
 */
export interface HleHook {
  covers(address: number): boolean;
  /** Called when PC is at a covered address. Returns false if the CPU is to run the bytes there after all. */
  takeOver(address: number): boolean;
}

export class CodeCache {
  readonly breakpoints = new Set<number>();
  translations: TranslationListener | undefined;
  hleHook: HleHook | undefined;
  private readonly sites = new SiteTable();
  /**
   * Executables by their bytes. Most of a program is the same few instructions, and sharing their executables keeps
   * them in the host CPU's cache.
   */
  private readonly shared = new Map<number, Executable>();
  /** How often the translated instruction at each address has been modified. */
  private readonly invalidations = new Map<number, number>();
  /** The latest fetch time for each instruction length, so that executables can share the object. */
  private readonly fetchTimes: (FetchTime | undefined)[] = [];
  private readonly decode: ReturnType<typeof decoderFor>;
  /** The length of the longest instruction that has been decoded. */
  private maxLength = 0;

  constructor(
    private readonly layout: CpuLayout,
    private readonly bus: Bus,
    private readonly onOverwrite: (address: number) => void,
  ) {
    this.decode = decoderFor(layout.description);
  }

  /** The site at an address, if it has already been decoded. */
  find(address: number): Site | undefined {
    return this.sites.get(address);
  }

  /** The instruction at an address. It has no side effect, and adds nothing to the cache. */
  peekAt(address: number): Instruction | Undefined {
    const known = this.sites.get(address)?.executable.instruction;
    return known ?? this.decode((at) => this.bus.peek(at & this.layout.addressMask), address);
  }

  /** The site at an address, which is decoded if it is not in the cache. */
  siteAt(address: number): Site {
    return this.sites.get(address) ?? this.decodeAt(address);
  }

  /** Like `find`, but quicker if the same site followed `site` the last time. */
  findAfter(site: Site, address: number): Site | undefined {
    const { successor } = site;
    if (successor !== undefined && successor.address === address && successor.valid) return successor;
    return (site.successor = this.sites.get(address));
  }

  /** A store has changed this byte. Drops every site that includes it. */
  overwritten(address: number): void {
    for (let start = address; start > address - this.maxLength; start--) {
      const site = this.sites.get(start);
      if (!site || start + site.executable.instruction.length <= address) continue;
      this.onOverwrite(address);
      if (site.regions) this.invalidations.set(start, (this.invalidations.get(start) ?? 0) + 1);
      this.forget(start);
    }
  }

  /** Drops all sites and all translated code. */
  remapped(): void {
    this.sites.clear();
    this.shared.clear();
    this.invalidations.clear();
    this.translations?.discard();
  }

  /** Drops the site that starts at an address, and the translated code that includes it. */
  forget(address: number): void {
    const site = this.sites.get(address);
    if (!site) return;
    this.sites.remove(site);
    if (site.regions) this.translations?.discard(site);
  }

  private decodeAt(address: number): Site {
    const { bus, layout } = this;
    if (this.sites.weight >= MAX_SITES || this.shared.size >= MAX_SITES) this.remapped();
    const instruction = this.decode(bus.fetch, address);
    const { length } = instruction;
    const keep = bus.writeProtectCode(address, length);
    const hooked = this.hleHook?.covers(address) === true;
    const site = new Site(
      address,
      (address + length) & layout.addressMask,
      this.executableFor(instruction, keep && canBeShared(instruction)),
      initialCountAfter(this.invalidations.get(address) ?? 0),
      keep && instruction.operation !== undefined && !this.breakpoints.has(address) && !hooked,
    );
    site.valid = keep;
    site.hooked = hooked;
    if (keep) {
      this.translations?.noteCode(address, length);
      this.sites.add(site);
    }
    this.maxLength = Math.max(this.maxLength, length);
    return site;
  }

  private executableFor(instruction: Instruction | Undefined, share: boolean): Executable {
    const { bus, shared } = this;
    const { address, length } = instruction;
    const fetch = this.fetchTimeOf(instruction);
    if (!share) return prepare(instruction, fetch);
    // No instruction is a prefix of another, so padding the key with zeros cannot make two instructions equal.
    let bytes = 0;
    for (let index = 0; index < length; index++) bytes |= bus.fetch(address + index) << (index * 8);
    let executable = shared.get(bytes);
    if (!executable || !isSameTime(executable.fetch, fetch))
      shared.set(bytes, (executable = prepare(instruction, fetch)));
    return executable;
  }

  private fetchTimeOf({ address, length }: Instruction | Undefined): FetchTime {
    const fetch = fetchTime(this.bus.timingAt(address), length, this.layout.description.timing.busCycle);
    const known = this.fetchTimes[length];
    return known && isSameTime(known, fetch) ? known : (this.fetchTimes[length] = fetch);
  }
}

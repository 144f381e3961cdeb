import { decoderFor, type Instruction } from '../../generated/cpu/index.js';
import type { Undefined } from '../../generated/support/instruction.js';
import type { Bus } from '../memory/bus.js';
import { prepare, type Executable } from './execute.js';
import { fetchTime, type FetchTime } from './fetch-time.js';
import type { CpuLayout } from './layout.js';
import { SiteTable } from './site-table.js';
import { Site } from './site.js';

/** The cache starts afresh when it holds about this many instructions, which is half a megabyte of code. */
const MAX_SITES = 230_000;

/** Longer instructions are seldom the same twice, and their bytes would not fit a small integer. */
const MAX_SHARED_LENGTH = 4;

/** Each time that a translated instruction is rewritten, it must run four times as often before it is trusted again. */
const initialCountAfter = (invalidations: number): number =>
  invalidations === 0 ? 0 : -(4 ** Math.min(invalidations + 1, 6));

const canBeShared = (instruction: Instruction | Undefined): boolean =>
  instruction.operation !== undefined &&
  instruction.length <= MAX_SHARED_LENGTH &&
  !instruction.operands.some((operand) => operand.kind === 'target' && operand.relative);

const isSameTime = (a: FetchTime, b: FetchTime): boolean => a.straight === b.straight && a.jumping === b.jumping;

/** What is told of changes to code. */
export interface TranslationListener {
  /** Drops the code that was made from one instruction, or all code. */
  discard(site?: Site): void;
  /** These bytes have turned out to be an instruction. */
  noteCode(address: number, length: number): void;
}

/** A model of code that we do not have. The engine returns before it, so that the model can take over. */
export interface HleHook {
  covers(address: number): boolean;
  /** The CPU is at an address that it covers. False if the bytes there are to run after all. */
  takeOver(address: number): boolean;
}

/** Decoded instructions by address. */
export class CodeCache {
  readonly breakpoints = new Set<number>();
  translations: TranslationListener | undefined;
  hleHook: HleHook | undefined;
  private readonly sites = new SiteTable();
  /** By their bytes. Most of a program is the same few instructions, and sharing keeps those in the host's cache. */
  private readonly shared = new Map<number, Executable>();
  private readonly invalidations = new Map<number, number>();
  /** The latest for each length, to be shared. */
  private readonly fetchTimes: (FetchTime | undefined)[] = [];
  private readonly decode: ReturnType<typeof decoderFor>;
  private maxLength = 0;

  constructor(
    private readonly layout: CpuLayout,
    private readonly bus: Bus,
    private readonly onOverwrite: (address: number) => void,
  ) {
    this.decode = decoderFor(layout.description);
  }

  /** Only what has already been decoded. */
  find(address: number): Site | undefined {
    return this.sites.get(address);
  }

  /** The instruction that memory holds, with no side effect. */
  peekAt(address: number): Instruction | Undefined {
    const known = this.sites.get(address)?.executable.instruction;
    return known ?? this.decode((at) => this.bus.peek(at & this.layout.addressMask), address);
  }

  siteAt(address: number): Site {
    return this.sites.get(address) ?? this.decodeAt(address);
  }

  /** Like `find`, but quicker where the same site followed the last time. */
  findAfter(site: Site, address: number): Site | undefined {
    const { successor } = site;
    if (successor !== undefined && successor.address === address && successor.valid) return successor;
    return (site.successor = this.sites.get(address));
  }

  overwritten(address: number): void {
    for (let start = address; start > address - this.maxLength; start--) {
      const site = this.sites.get(start);
      if (!site || start + site.executable.instruction.length <= address) continue;
      this.onOverwrite(address);
      if (site.regions) this.invalidations.set(start, (this.invalidations.get(start) ?? 0) + 1);
      this.forget(start);
    }
  }

  remapped(): void {
    this.sites.clear();
    this.shared.clear();
    this.invalidations.clear();
    this.translations?.discard();
  }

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
    // No instruction is the start of another, so the zeros that fill the key up cannot make two alike.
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

// The sites of code that firmware keeps rewriting. An address keeps a site for each instruction that has been there,
// and the bytes in memory choose among them. Generated code can have hundreds at one address, so they are hashed by
// their first bytes.
import type { Instruction } from '../../generated/cpu/index.js';
import type { BytePattern } from './byte-pattern.js';
import { differOnlyInNumbers, mayHaveLiveOperands } from './live-operands.js';
import type { Site } from './site.js';

/** Beyond this many sites with one address and key, the oldest is given up. */
const MAX_SITES_PER_KEY = 16;

const longKey = (word: number): number => word & 0xffff;
/** For an instruction of one byte, or one whose second byte belongs to a live operand. */
const shortKey = (word: number): number => -1 - (word & 0xff);

const patternOf = ({ presence }: Site): BytePattern => presence?.pattern as BytePattern;

function keyOf(site: Site): number {
  const { low, lowMask } = patternOf(site);
  return longKey(lowMask) === longKey(-1) ? longKey(low) : shortKey(low);
}

/** The sites at one address. */
class Variants {
  readonly byKey = new Map<number, Site[]>();
  /** The newest site for each first byte. */
  readonly newest = new Map<number, Site>();
}

export class VolatileSites {
  count = 0;
  private readonly byAddress = new Map<number, Variants>();

  /** @param memory The window, which holds the bytes of each direct page at its address. */
  constructor(private readonly memory: DataView) {}

  /** The site that matches the bytes at an address. */
  find(address: number): Site | undefined {
    const byKey = this.count === 0 ? undefined : this.byAddress.get(address)?.byKey;
    if (!byKey) return undefined;
    const word = this.memory.getInt32(address, true);
    return this.matchIn(byKey.get(longKey(word))) ?? this.matchIn(byKey.get(shortKey(word)));
  }

  /** A site that differs from the instruction in memory only in numbers that may be live. */
  twinOf(instruction: Instruction): Site | undefined {
    const variants = this.byAddress.get(instruction.address);
    if (!variants || !mayHaveLiveOperands(instruction)) return undefined;
    const word = this.memory.getInt32(instruction.address, true);
    const candidates = [variants.newest.get(shortKey(word)), ...(variants.byKey.get(longKey(word)) ?? [])];
    return candidates.find((site) => site?.valid && differOnlyInNumbers(instruction, site.executable.instruction));
  }

  allAt(address: number): Site[] {
    return [...(this.byAddress.get(address)?.byKey.values() ?? [])].flat();
  }

  /** Returns an old site that should be dropped to make room, if there is one. */
  add(site: Site): Site | undefined {
    const variants = this.byAddress.get(site.address) ?? new Variants();
    const sites = variants.byKey.get(keyOf(site)) ?? [];
    this.byAddress.set(site.address, variants);
    variants.byKey.set(keyOf(site), sites);
    variants.newest.set(shortKey(patternOf(site).low), site);
    this.count++;
    return sites.push(site) > MAX_SITES_PER_KEY ? sites[0] : undefined;
  }

  remove(site: Site): void {
    const sites = this.byAddress.get(site.address)?.byKey.get(keyOf(site));
    sites?.splice(sites.indexOf(site), 1);
    this.count--;
    site.invalidate();
  }

  clear(): void {
    for (const address of this.byAddress.keys()) for (const site of this.allAt(address)) site.invalidate();
    this.byAddress.clear();
    this.count = 0;
  }

  private matchIn(sites: readonly Site[] | undefined): Site | undefined {
    if (sites) for (const site of sites) if (patternOf(site).matches(this.memory)) return site;
    return undefined;
  }
}

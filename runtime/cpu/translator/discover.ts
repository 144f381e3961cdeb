import type { CodeCache } from '../code-cache.js';
import type { Site } from '../site.js';

/** One instruction of a region. A routine that is inlined twice has its instructions twice. */
export class Step {
  /** Where it goes on inside the region. Any other way out leaves it. */
  next: Step | undefined = undefined;
  jump: Step | undefined = undefined;
  /** Where a call that leaves the region will come back to it. */
  resume: Step | undefined = undefined;
  /** Whether code elsewhere is expected to come here. */
  isEntryPoint = false;

  constructor(
    readonly site: Site,
    readonly frame: Frame,
  ) {}
}

/** The region's own code, or one inlined call. */
interface Frame {
  readonly steps: Map<Site, Step>;
  readonly routine: Site;
  readonly caller: Step | undefined;
}

const MAX_STEPS = 400;
/** A routine of up to this many instructions, with all that it calls, is inlined wherever it is called. */
const MAX_INLINED_STEPS = 40;
/** Code that is translated already is worth copying for an inlined call or a closed loop, but not without end. */
const MAX_COPIES = 160;
const MAX_COPIES_FROM_INSIDE = 24;

export interface Discovery {
  /** The root comes first. */
  readonly steps: readonly Step[];
  /** Where the region ends only because it is full. */
  readonly frontier: readonly Site[];
}

/** Follows the ways that the interpreter has gone from a root, nearest first, through calls and back. */
class RegionBuilder implements Discovery {
  readonly steps: Step[] = [];
  readonly frontier: Site[] = [];
  copies = 0;
  private readonly included = new Set<Site>();

  constructor(
    root: Site,
    private readonly bank: number,
    private readonly cache: CodeCache,
    /** How many copies it may make before it stops at other regions' entries. */
    private readonly allowance: number,
  ) {
    this.stepAt(root, { steps: new Map(), routine: root, caller: undefined });
    for (const step of this.steps) {
      const { site, frame } = step;
      if (site.fallsThrough) step.next = this.stepAt(cache.find(site.nextAddress), frame);
      if (site.flow === 'call') this.followCall(step);
      else if (site.flow === 'return' && frame.caller) step.jump = this.stepAfter(frame.caller);
      else if (site.flow !== 'next') step.jump = this.stepAt(cache.find(site.target), frame);
    }
  }

  private stepAt(site: Site | undefined, frame: Frame): Step | undefined {
    if (!site?.translatable) return undefined;
    const known = frame.steps.get(site);
    if (known) return known;
    if (!frame.caller && this.copies >= this.allowance && site.entryFor(this.bank)) return undefined;
    if (this.steps.length >= MAX_STEPS) {
      this.frontier.push(site);
      return undefined;
    }
    if (this.isTranslated(site)) this.copies++;
    const step = new Step(site, frame);
    frame.steps.set(site, step);
    this.steps.push(step);
    this.included.add(site);
    return step;
  }

  private stepAfter({ site, frame }: Step): Step | undefined {
    return this.stepAt(this.cache.find(site.nextAddress), frame);
  }

  private followCall(call: Step): void {
    const routine = this.cache.find(call.site.target);
    const running = frameOf(routine, call.frame);
    if (routine && running) {
      call.jump = running.steps.get(routine);
    } else if (routine) {
      const isShort = this.isShort(routine);
      if (!this.isTranslated(routine) || (isShort && this.copies < MAX_COPIES)) {
        call.jump = this.stepAt(routine, { steps: new Map(), routine, caller: call });
        // A long one is taken in only once, so its other callers will come here.
        if (call.jump) call.jump.isEntryPoint = !isShort;
        return;
      }
    }
    if (!this.cache.find(call.site.nextAddress)?.entryFor(this.bank)) call.resume = this.stepAfter(call);
  }

  private isTranslated(site: Site): boolean {
    return site.regions !== undefined || this.included.has(site);
  }

  private isShort(routine: Site): boolean {
    const sites = new Set([routine]);
    for (const { fallsThrough, flow, nextAddress, target } of sites) {
      if (sites.size > MAX_INLINED_STEPS) return false;
      const next = fallsThrough || flow === 'call' ? this.cache.find(nextAddress) : undefined;
      const jump = flow === 'return' ? undefined : this.cache.find(target);
      if (next) sites.add(next);
      if (jump) sites.add(jump);
    }
    return true;
  }
}

const frameOf = (routine: Site | undefined, frame: Frame | undefined): Frame | undefined =>
  !frame || frame.routine === routine ? frame : frameOf(routine, frame.caller?.frame);

/** Half of a loop is no use, so translated code around the root is copied either whole or not at all. */
export function discoverRegion(root: Site, bank: number, cache: CodeCache): Discovery {
  const allowance = root.regions ? MAX_COPIES_FROM_INSIDE : MAX_COPIES;
  const whole = new RegionBuilder(root, bank, cache, allowance);
  return whole.copies < allowance ? whole : new RegionBuilder(root, bank, cache, 0);
}

export const singleStep = (site: Site): Discovery => ({
  steps: [new Step(site, { steps: new Map(), routine: site, caller: undefined })],
  frontier: [],
});

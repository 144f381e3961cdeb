// The first pass chooses the instructions of a region. It starts at a hot instruction, the root, and follows the
// branches that the interpreter has seen taken, inlining the routines that are called.
import type { SiteFinder } from '../code-cache.js';
import type { Site } from '../site.js';
import { SINGLE_STEP } from './abi.js';

/** One instruction of a region. A routine that is inlined twice has its instructions twice. */
export class Step {
  /** The step that follows when the instruction does not jump. If there is none, the code exits the region. */
  next: Step | undefined = undefined;
  /** The step that follows when the instruction jumps. If there is none, the code exits the region. */
  jump: Step | undefined = undefined;
  /** For a call that is not inlined: the step that the routine returns to. */
  resume: Step | undefined = undefined;
  /** Whether other regions are expected to jump here, so that a block must start here. */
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
const MAX_SINGLE_STEPS = 48;
/** A routine is inlined at every call if it has at most this many instructions, including the routines it calls. */
const MAX_INLINED_STEPS = 40;
/** How many instructions that are already translated a region may duplicate, to inline a call or to close a loop. */
const MAX_COPIES = 160;
/** The same limit when the root itself is already part of a region. */
const MAX_COPIES_FROM_INSIDE = 24;

interface Discovery {
  /** The root comes first. */
  readonly steps: readonly Step[];
  /** The sites that were left out only because the region was full. */
  readonly frontier: readonly Site[];
}

/** Collects a region's steps breadth first from its root, into calls and back out of them. */
class RegionBuilder implements Discovery {
  readonly steps: Step[] = [];
  readonly frontier: Site[] = [];
  copies = 0;
  private readonly included = new Set<Site>();

  constructor(
    root: Site,
    private readonly bank: number,
    private readonly cache: SiteFinder,
    /** After this many duplicated instructions, the region ends at the entries of other regions. */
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
        // A long routine is inlined only once, so its other callers will enter this copy.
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

/** The frame of a routine among `frame` and its callers. There is one if the call is recursive. */
const frameOf = (routine: Site | undefined, frame: Frame | undefined): Frame | undefined =>
  !frame || frame.routine === routine ? frame : frameOf(routine, frame.caller?.frame);

/** Half of a loop is of no use, so the translated code around the root is duplicated either whole or not at all. */
export function discoverRegion(root: Site, bank: number, cache: SiteFinder): Discovery {
  const allowance = root.regions ? MAX_COPIES_FROM_INSIDE : MAX_COPIES;
  const whole = new RegionBuilder(root, bank, cache, allowance);
  return whole.copies < allowance ? whole : new RegionBuilder(root, bank, cache, 0);
}

/** Collects the straight run of instructions around a site, between two entries of other regions, to single-step it. */
export function discoverSingleSteps(site: Site, bank: number, cache: SiteFinder): Discovery {
  const canStep = (other: Site | undefined): other is Site =>
    other?.regions !== undefined &&
    other.translatable &&
    other.flow !== 'repeat' &&
    !other.entryFor(bank | SINGLE_STEP);
  const sites = [site];
  while (sites.length < MAX_SINGLE_STEPS / 2 && !sites[0].entryFor(bank)) {
    const [{ address }] = sites;
    const before = site.regions?.[0].sites.find((other) => other.fallsThrough && other.nextAddress === address);
    if (!canStep(before)) break;
    sites.unshift(before);
  }
  for (let last = site; sites.length < MAX_SINGLE_STEPS && last.fallsThrough;) {
    const next = cache.find(last.nextAddress);
    if (!canStep(next) || next.entryFor(bank)) break;
    sites.push((last = next));
  }
  const frame = { steps: new Map<Site, Step>(), routine: sites[0], caller: undefined };
  const steps = sites.map((each) => new Step(each, frame));
  for (const [index, step] of steps.entries()) {
    step.isEntryPoint = true;
    step.next = steps.at(index + 1);
  }
  return { steps, frontier: [] };
}

import type { Step } from './discover.js';
import type { FlagState } from './flag-state.js';
import type { Goto, JumpTarget, Statement } from './statements.js';

export interface BlockJump extends Goto {
  readonly target: Block;
  readonly mostStates: number;
  readonly flags: FlagState;
}

/** A tree of steps with one way in. WebAssembly has no goto, so blocks are put in order, and nested by loop. */
export class Block implements JumpTarget {
  /** Its place in the region's code, by which it can be entered. */
  label = 0;
  /** If code jumps back to it: the rest of that loop, where an inner loop stands as its first block. */
  body: Block[] | undefined = undefined;
  // Lowering and linking fill in the rest.
  readonly statements: Statement[] = [];
  readonly gotos: BlockJump[] = [];
  /** The longest that it can run before the time is checked again. */
  states = 0;
  /** One bit for each flag that it may work with before setting it, and for each that it may leave with, too. */
  usedFlags = 0;
  neededFlags = 0;

  constructor(readonly first: Step) {}

  get address(): number {
    return this.first.site.address;
  }
}

/** A block runs only if it ends before the next event, so a long one would leave much to the interpreter. */
const LONGEST_PATH = 20;

class Place {
  /** The nearest step that every way here goes through. */
  dominator: Place | undefined = undefined;
  readonly predecessors: Place[] = [];
  /** The steps that jump back to it. */
  loopEnds: Place[] | undefined = undefined;
  /** The start of the innermost loop that it is inside of, not counting its own. */
  loop: Place | undefined = undefined;
  /** Steps since the start of its block. */
  distance = 0;
  block: Block | undefined = undefined;

  constructor(
    readonly step: Step,
    readonly order: number,
  ) {}
}

const WAYS = ['next', 'jump', 'resume'] as const;

/** Each step comes before all that it leads to, loops aside. */
function placesFrom(root: Step): Map<Step, Place> {
  const seen = new Set<Step>();
  const postorder: Step[] = [];
  function visit(step: Step | undefined): void {
    if (!step || seen.has(step)) return;
    seen.add(step);
    visit(step.resume);
    visit(step.jump);
    visit(step.next);
    postorder.push(step);
  }
  visit(root);
  const places = new Map<Step, Place>();
  for (const step of postorder.reverse()) places.set(step, new Place(step, places.size));
  return places;
}

function commonDominator(a: Place | undefined, b: Place | undefined): Place | undefined {
  while (a && b && a !== b) {
    if (a.order > b.order) a = a.dominator;
    else b = b.dominator;
  }
  return a;
}

/** A jump back that forms no proper loop is made to leave the region, and to come in again. */
function connect(places: ReadonlyMap<Step, Place>): void {
  for (const place of places.values()) {
    for (const way of WAYS) {
      const step = place.step[way];
      const target = step && places.get(step);
      if (!target) continue;
      if (way === 'resume') step.isEntrance = true;
      if (target.order > place.order) {
        target.dominator = target.predecessors.push(place) === 1 ? place : commonDominator(target.dominator, place);
      } else if (commonDominator(target, place) === target) {
        (target.loopEnds ??= []).push(place);
      } else {
        place.step[way] = undefined;
        step.isEntrance = true;
      }
    }
  }
}

/** Inner loops must have been marked first. */
function markLoop(start: Place): void {
  const pending = [...(start.loopEnds ?? [])];
  for (let place of pending) {
    while (place.loop) place = place.loop;
    if (place === start) continue;
    place.loop = start;
    pending.push(...place.predecessors);
  }
}

function inCodeOrder(blocks: readonly Block[], all: Block[] = []): Block[] {
  for (const block of blocks) {
    block.label = all.push(block) - 1;
    if (block.body) inCodeOrder(block.body, all);
  }
  return all;
}

/** Gives the blocks in the order of their code. */
export function formBlocks(root: Step): Block[] {
  const places = placesFrom(root);
  connect(places);
  for (const place of [...places.values()].reverse()) if (place.loopEnds) markLoop(place);

  const outermost: Block[] = [];
  for (const place of places.values()) {
    const { step, predecessors, loopEnds, loop } = place;
    if (predecessors.length === 1 && !loopEnds && !step.isEntrance && predecessors[0].distance < LONGEST_PATH) {
      place.distance = predecessors[0].distance + 1;
      continue;
    }
    place.block = new Block(step);
    if (loopEnds) place.block.body = [];
    (loop?.block?.body ?? outermost).push(place.block);
  }
  return inCodeOrder(outermost);
}

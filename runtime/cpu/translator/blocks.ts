import type { Step } from './discover.js';
import type { FlagState } from './flag-state.js';
import type { Goto, JumpTarget, Statement } from './statements.js';

export interface BlockJump extends Goto {
  readonly target: Block;
  readonly maxStates: number;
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
const MAX_PATH_LENGTH = 20;

class CfgNode {
  /** The nearest step that every way here goes through. */
  dominator: CfgNode | undefined = undefined;
  readonly predecessors: CfgNode[] = [];
  /** The steps that jump back to it. */
  latches: CfgNode[] | undefined = undefined;
  /** The start of the innermost loop that it is inside of, not counting its own. */
  loop: CfgNode | undefined = undefined;
  /** Steps since the start of its block. */
  distance = 0;
  block: Block | undefined = undefined;

  constructor(
    readonly step: Step,
    readonly order: number,
  ) {}
}

const EDGES = ['next', 'jump', 'resume'] as const;

/** Each step comes before all that it leads to, loops aside. */
function reversePostorder(root: Step): Map<Step, CfgNode> {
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
  const nodes = new Map<Step, CfgNode>();
  for (const step of postorder.reverse()) nodes.set(step, new CfgNode(step, nodes.size));
  return nodes;
}

function commonDominator(a: CfgNode | undefined, b: CfgNode | undefined): CfgNode | undefined {
  while (a && b && a !== b) {
    if (a.order > b.order) a = a.dominator;
    else b = b.dominator;
  }
  return a;
}

/** A jump back that forms no proper loop is made to leave the region, and to come in again. */
function connect(nodes: ReadonlyMap<Step, CfgNode>): void {
  for (const node of nodes.values()) {
    for (const edge of EDGES) {
      const step = node.step[edge];
      const target = step && nodes.get(step);
      if (!target) continue;
      if (edge === 'resume') step.isEntryPoint = true;
      if (target.order > node.order) {
        target.dominator = target.predecessors.push(node) === 1 ? node : commonDominator(target.dominator, node);
      } else if (commonDominator(target, node) === target) {
        (target.latches ??= []).push(node);
      } else {
        node.step[edge] = undefined;
        step.isEntryPoint = true;
      }
    }
  }
}

/** Inner loops must have been marked first. */
function markLoop(start: CfgNode): void {
  const pending = [...(start.latches ?? [])];
  for (let node of pending) {
    while (node.loop) node = node.loop;
    if (node === start) continue;
    node.loop = start;
    pending.push(...node.predecessors);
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
  const nodes = reversePostorder(root);
  connect(nodes);
  for (const node of [...nodes.values()].reverse()) if (node.latches) markLoop(node);

  const outermost: Block[] = [];
  for (const node of nodes.values()) {
    const { step, predecessors, latches, loop } = node;
    if (predecessors.length === 1 && !latches && !step.isEntryPoint && predecessors[0].distance < MAX_PATH_LENGTH) {
      node.distance = predecessors[0].distance + 1;
      continue;
    }
    node.block = new Block(step);
    if (latches) node.block.body = [];
    (loop?.block?.body ?? outermost).push(node.block);
  }
  return inCodeOrder(outermost);
}

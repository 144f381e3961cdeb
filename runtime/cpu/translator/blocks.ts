// The second pass cuts a region's steps into blocks. WebAssembly has no goto, so the pass also finds the natural loops
// of the control-flow graph, and puts the blocks in an order that nests them by loop.
import type { Step } from './discover.js';
import type { FlagState } from './flag-state.js';
import type { Goto, JumpTarget, Statement } from './statements.js';

/** A jump between blocks, with what the later passes need to know about the path that leads to it. */
export interface BlockJump extends Goto {
  readonly target: Block;
  /** The worst-case time from the start of the block to this jump. */
  readonly maxStates: number;
  readonly flags: FlagState;
  /** Whether the path has read a flag that was set before the block. */
  readonly readsFlags: boolean;
}

/** An extended basic block: a tree of steps with one entry and any number of exits. */
export class Block implements JumpTarget {
  /** The block's position in the region's code. The dispatcher enters the block by this number. */
  label = 0;
  /** If the block is a loop header: the loop's other blocks. An inner loop is listed by its header alone. */
  body: Block[] | undefined = undefined;
  // `lower.ts` and `link.ts` fill in the fields below.
  readonly statements: Statement[] = [];
  readonly gotos: BlockJump[] = [];
  /** The worst-case time from the start of the block to the next check of the time. */
  states = 0;
  /** The flags that the block may read before it sets them, as one bit for each flag. */
  usedFlags = 0;
  /** The flags that are live on entry: `usedFlags`, and the flags that may leave the block unchanged. */
  neededFlags = 0;

  constructor(
    readonly first: Step,
    readonly followsLoop: boolean,
  ) {}

  get address(): number {
    return this.first.site.address;
  }
}

/**
 * The most steps that follow the first on a path through a block. A block runs only if it ends before the next event,
 * so a long block would leave many instructions to the interpreter.
 */
const MAX_PATH_LENGTH = 20;

/** A step as a node of the control-flow graph. */
class CfgNode {
  /** The immediate dominator: the nearest node that every path to this node goes through. */
  dominator: CfgNode | undefined = undefined;
  readonly predecessors: CfgNode[] = [];
  /** If the node is a loop header: the nodes that jump back to it. */
  latches: CfgNode[] | undefined = undefined;
  /** The header of the innermost loop around this node. For a header, this is the next loop outwards. */
  loop: CfgNode | undefined = undefined;
  /** The number of steps since the start of the node's block. */
  distance = 0;
  /** The block that starts at this node, if one does. */
  block: Block | undefined = undefined;

  constructor(
    readonly step: Step,
    readonly order: number,
  ) {}
}

const EDGES = ['next', 'jump', 'resume'] as const;

/** Orders the steps so that each comes before its successors, except along a jump back. */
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

/**
 * Finds predecessors, dominators and back edges. A jump back that forms no natural loop (an irreducible edge) is
 * removed, so that the code exits the region there and enters it again through the dispatcher.
 */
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

/** Marks the nodes of the loop that has this header. Inner loops must have been marked first. */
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

/** Returns the blocks in the order in which their code is emitted. */
export function formBlocks(root: Step): Block[] {
  const nodes = reversePostorder(root);
  connect(nodes);
  for (const node of [...nodes.values()].reverse()) if (node.latches) markLoop(node);

  const outermost: Block[] = [];
  for (const node of nodes.values()) {
    const { step, predecessors, latches, loop } = node;
    const [before] = predecessors;
    // A loop's block must not include what follows the loop, or each iteration would need time for that too.
    const leavesLoop = predecessors.length === 1 && (before.latches ? before : before.loop) !== loop;
    if (
      predecessors.length === 1 &&
      !latches &&
      !leavesLoop &&
      !step.isEntryPoint &&
      before.distance < MAX_PATH_LENGTH
    ) {
      node.distance = before.distance + 1;
      continue;
    }
    node.block = new Block(step, leavesLoop);
    if (latches) node.block.body = [];
    (loop?.block?.body ?? outermost).push(node.block);
  }
  return inCodeOrder(outermost);
}

// The last pass writes a region as one WebAssembly function. It lays out the blocks in WebAssembly's structured control
// flow, and leaves their contents to `emit-statements.ts`.
import type { RareResult } from '../core.js';
import type { Block } from './blocks.js';
import { Local, signatureIndex, SINGLE_STEP } from './abi.js';
import { StatementEmitter } from './emit-statements.js';
import { Op, Type, type WasmFunction } from './wasm.js';

/** 1 for a plain block. For a loop header, the number of blocks in the loop, with the header and inner loops. */
const extentOf = ({ body = [] }: Block): number => body.reduce((count, block) => count + extentOf(block), 1);

/** Emits a branch to the block in `later` that has the requested label, or whose loop contains that label. */
function emitEntrySwitch(out: StatementEmitter, later: readonly Block[]): void {
  const { code } = out;
  const { label } = later[0];
  code.opWith(Op.localGet, Local.label).constant(label).op(Op.greaterOrEqual);
  out.open(Op.if);
  const depths = later.flatMap((block) => new Array<number>(extentOf(block)).fill(out.depthOf(block)));
  code.opWith(Op.localGet, Local.label).constant(label).op(Op.subtract);
  code.opWith(Op.brTable, depths.length - 1);
  for (const depth of depths) code.unsigned(depth);
  out.close();
}

/** A jump forward breaks out of a `block` that ends where the target begins. A jump back continues a `loop`. */
function emitSequence(out: StatementEmitter, later: readonly Block[], emitFirst: () => void): void {
  for (const block of later.toReversed()) out.open(Op.block, block);
  if (later.length > 0) emitEntrySwitch(out, later);
  emitFirst();
  for (const block of later) {
    out.close();
    emitBlock(out, block);
  }
}

function emitBlock(out: StatementEmitter, block: Block): void {
  out.values.blockStates = block.states;
  if (!block.body) return out.statements(block.statements);
  out.open(Op.loop, block);
  emitSequence(out, block.body, () => out.statements(block.statements));
  out.close();
}

/** The function can be entered at any of the blocks. */
export function emitRegion(
  blocks: readonly Block[],
  bankKey: number,
  rareIndex: (rare: RareResult) => number,
): WasmFunction {
  const out = new StatementEmitter(bankKey & ~SINGLE_STEP, Local.firstTemporary, rareIndex);
  const outermost: Block[] = [];
  for (let label = 0; label < blocks.length; label += extentOf(blocks[label])) outermost.push(blocks[label]);
  emitSequence(out, outermost.slice(1), () => emitBlock(out, blocks[0]));
  return {
    // A profiler shows this name.
    name: `${blocks[0].address.toString(16)}/${bankKey}`,
    signature: signatureIndex('region'),
    locals: [[out.values.localCount, Type.i32]],
    code: out.code.op(Op.unreachable).op(Op.end),
  };
}

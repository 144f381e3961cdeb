import type { RareResult } from '../core.js';
import type { Block } from './blocks.js';
import { Local, SignatureIndex, SINGLE_STEP } from './abi.js';
import { StatementEmitter } from './emit-statements.js';
import { Op, Type, type WasmFunction } from './wasm.js';

/** The number of blocks that one stands for: itself and, if it starts a loop, all inside that. */
const extentOf = ({ body = [] }: Block): number => body.reduce((count, block) => count + extentOf(block), 1);

/** Goes to the one of `later` that has the wanted label, or whose loop has it. */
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

/** A jump forward breaks out of a `block` that ends where its target begins; a jump back continues a `loop`. */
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
  if (!block.body) return out.statements(block.statements);
  out.open(Op.loop, block);
  emitSequence(out, block.body, () => out.statements(block.statements));
  out.close();
}

/** Writes a region's blocks as one function, which can be entered at any of them. */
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
    signature: SignatureIndex.region,
    locals: [[out.values.localCount, Type.i32]],
    code: out.code.op(Op.unreachable).op(Op.end),
  };
}

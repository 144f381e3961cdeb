// Builds the WebAssembly functions that all translated code shares. The main one is the dispatch loop, which looks up
// each key that a region returns in the dispatch table, and calls the next region without a return to JavaScript.
import { ArenaOffset, BUCKET_BYTES, DISPATCH_BUCKETS } from '../../memory/arena.js';
import { Slot } from '../layout.js';
import {
  addressIn,
  BANK_KEY_FOLD,
  BANK_KEY_SHIFT,
  Bucket,
  COUNT_BITS,
  Exit,
  HOST_CALLS,
  KEY_VALID,
  NEVER,
  NO_FUNCTION,
  Scratch,
  signatureIndex,
  SIGNATURES,
  SINGLE_STEP,
  slotOffset,
} from './abi.js';
import { tableKeyFor } from './banked-pages.js';
import { StatementEmitter } from './emit-statements.js';
import { packing, settling, unpacking } from './lazy-flags.js';
import { assign, load, store, when, type Statement } from './statements.js';
import { FROM_STATEMENT, Node, symbolic as c, type Value } from './values.js';
import { Code, Op, Type, type WasmFunction } from './wasm.js';

/** The dispatch loop's two parameters and its locals. */
const [STATES, FIRST, KEY, BUCKET, TABLE_KEY, STATES_LEFT, HAS_RUN, METER] = [0, 1, 2, 3, 4, 5, 6, 7];

const inLocal = (local: number): Node => Object.assign(new Node(FROM_STATEMENT, -1), { local });

/** Takes the CPU's state from its slots. */
function prologue(): Statement[] {
  const out = packing();
  const [pc, bank] = [Slot.PC, Slot.RFP].map((slot) => load(out, 0, slotOffset(slot), 4));
  assign(out, inLocal(KEY), c.or(c.or(pc, c.shiftLeft(bank, BANK_KEY_SHIFT)), KEY_VALID));
  store(out, 0, Scratch.enteredAt, 4, NEVER);
  store(out, 0, Scratch.exitedFrom, 4, 0);
  return out;
}

/** Brings the slots up to date. */
function epilogue(): Statement[] {
  const out = unpacking();
  const [key, statesLeft] = [inLocal(KEY), inLocal(STATES_LEFT)];
  const set = (statements: Statement[], slot: Slot, value: Value): void =>
    store(statements, 0, slotOffset(slot), 4, value);
  set(out, Slot.PC, c.and(key, addressIn(-1)));
  set(when(out, c.and(key, Exit.yield)).ifSet, Slot.yield, 1);
  const afterProgress = when(out, inLocal(HAS_RUN)).ifSet;
  set(afterProgress, Slot.deferred, c.equal(load(afterProgress, 0, Scratch.enteredAt, 4), statesLeft));
  store(out, 0, Scratch.statesLeft, 4, statesLeft);
  return out;
}

/**
 * Builds `run(states, first)`, which calls one region after another, from PC on. If a key has no block that fits in the
 * time left, it tries the key's single step. If there is none either, it returns the key's `Exit` bits. Unless `first`
 * is `NO_FUNCTION`, it is the index of a function that runs first and gives the key.
 */
function dispatchLoop(): WasmFunction {
  const out = new StatementEmitter(0, METER + 1, () => 0);
  const { code } = out;
  const get = (local: number): Code => code.opWith(Op.localGet, local);
  const read = (word: number): Code => get(BUCKET).access(Op.load32, ArenaOffset.dispatchTable + word * 4);
  const fullMeter = (): Code => get(STATES).op(Op.extendTo64).constant64(COUNT_BITS).op(Op.shiftLeft64);
  const statesLeft = (): Code => get(METER).constant64(COUNT_BITS).op(Op.shiftRight64).op(Op.wrap64);

  /** Finds the bucket for the key in a local, and leaves 1 on the stack if the bucket holds another key. */
  const misses = (key: number): Code => {
    get(key);
    get(key).constant(BANK_KEY_FOLD.shift).op(Op.shiftRight).constant(BANK_KEY_FOLD.mask).op(Op.and).op(Op.xor);
    code.constant(DISPATCH_BUCKETS - 1).op(Op.and);
    code.constant(Math.log2(BUCKET_BYTES)).op(Op.shiftLeft).opWith(Op.localSet, BUCKET);
    return read(Bucket.key).opWith(Op.localGet, key).op(Op.notEqual);
  };
  const findTableKey: Statement[] = [];
  assign(findTableKey, inLocal(TABLE_KEY), tableKeyFor(findTableKey, inLocal(KEY)));

  out.statements(prologue());
  fullMeter().opWith(Op.localSet, METER);
  get(FIRST).constant(NO_FUNCTION).op(Op.notEqual).op(Op.if).op(Type.none);
  get(METER).constant(0);
  get(FIRST).opWith(Op.callIndirect, signatureIndex('region')).op(0);
  code.opWith(Op.localSet, KEY).opWith(Op.localSet, METER).op(Op.end);
  code.op(Op.loop).op(Type.none).op(Op.block).op(Type.none);
  // Only a key that misses can be in a banked page, so other code does not pay for the page table.
  misses(KEY).op(Op.if).op(Type.none);
  out.statements(findTableKey);
  misses(TABLE_KEY).opWith(Op.brIf, 1).op(Op.end);
  code.constant(0).constant(0).access(Op.store32, Scratch.exitedFrom);
  statesLeft();
  read(Bucket.states).op(Op.less).opWith(Op.brIf, 0);
  get(METER);
  read(Bucket.label);
  read(Bucket.index).opWith(Op.callIndirect, signatureIndex('region')).op(0);
  code.opWith(Op.localSet, KEY).opWith(Op.localSet, METER).opWith(Op.br, 1).op(Op.end);
  const single = SINGLE_STEP << BANK_KEY_SHIFT;
  get(KEY).constant(single).op(Op.xor).opWith(Op.localTee, KEY);
  code.constant(single).op(Op.and).opWith(Op.brIf, 0).op(Op.end);

  statesLeft().opWith(Op.localSet, STATES_LEFT);
  fullMeter().opWith(Op.localGet, METER).op(Op.notEqual64).opWith(Op.localSet, HAS_RUN);
  out.statements(epilogue());
  code.constant(0);
  get(METER).op(Op.wrap64);
  code.constant(2 ** COUNT_BITS - 1).op(Op.and);
  code.access(Op.store32, Scratch.instructions);
  get(KEY).constant(-Exit.toInterpreter).op(Op.and).op(Op.end);
  const locals = [[METER - KEY, Type.i32] as const, [1, Type.i64] as const, [out.values.localCount, Type.i32] as const];
  return { name: 'run', signature: signatureIndex('dispatcher'), locals, code };
}

/** Builds `settle()`, which materialises the lazy flags. */
function settle(): WasmFunction {
  const out = new StatementEmitter(0, 0, () => 0);
  out.statements(settling());
  const locals = [[out.values.localCount, Type.i32] as const];
  return { name: 'settle', signature: signatureIndex('settle'), locals, code: out.code.op(Op.end) };
}

/**
 * Regions call the host through these WebAssembly functions, because a module that imports a JavaScript function is
 * slow to instantiate.
 */
const forwarders = (): WasmFunction[] =>
  HOST_CALLS.map((name, index) => {
    const code = new Code();
    SIGNATURES[name].parameters.forEach((_, local) => code.opWith(Op.localGet, local));
    return { name, signature: signatureIndex(name), locals: [], code: code.opWith(Op.call, index).op(Op.end) };
  });

export const sharedFunctions = (): WasmFunction[] => [settle(), dispatchLoop(), ...forwarders()];

// The `Core` that turns an instruction into micro-ops. All that follows from the instruction's bytes, such as the kinds
// of its operands and its rules for the flags, is decided here once, and constants are folded.
import type { Size } from '../../../generated/support/cpu-description.js';
import { permissionMask, signatureMask } from '../../memory/attributes.js';
import { tableAccessStates } from '../../memory/timing.js';
import { maskFor, type Core, type FlagFormula, type FlagRules, type Flow, type Successors } from '../core.js';
import { FLAG_NAMES, type CpuLayout } from '../layout.js';
import type { Site } from '../site.js';
import { FROM_STATEMENT, Node, splitOffset, SymbolicArithmetic, type Value } from '../translator/values.js';
import { Op } from '../translator/wasm.js';
import { MicroOp, Opcode, Word } from './micro-op.js';

/** The opcode for each `Node.op`. The two have the same names. */
const OPCODES = new Map<number, Opcode>(
  Object.entries(Op).flatMap(([name, op]) => (name in Opcode ? [[op, Opcode[name as keyof typeof Opcode]]] : [])),
);

class Recorder extends SymbolicArithmetic implements Core<Node> {
  flow: Flow = 'next';
  accessStates = 0;
  /** The micro-ops of the present path, since the last branch. */
  ops: MicroOp[] = [];
  /** The word that holds each value which has been computed. */
  private words = new Map<Node, number>();
  /** The value in each state slot, where it is known. */
  private known = new Map<number, Value>();
  private target: Value;
  private freeTemporary: number = Word.firstTemporary;
  /** The words that the micro-ops after the present ones read. It is filled as the paths end. */
  private readonly live = new Set<number>();

  constructor(
    readonly layout: CpuLayout,
    readonly bank: number,
    readonly nextAddress: number,
  ) {
    super();
    this.target = nextAddress;
  }

  get(slot: number): Value {
    const value = this.known.get(slot) ?? this.valueIn(slot, slot < FLAG_NAMES.length ? 1 : -1);
    this.known.set(slot, value);
    return value;
  }

  set(slot: number, value: Value): void {
    const op = this.opFor(value);
    this.vacate(slot);
    this.emit(op, slot);
    this.known.set(slot, value);
    if (typeof value === 'object' && !this.words.has(value)) this.words.set(value, slot);
  }

  setFlags(formula: FlagFormula, rules: FlagRules, size: Size, a: Value, b: Value, carry: Value): void {
    formula.apply(this, rules, size, a, b, carry);
  }

  fetch(address: number, size: number): Value {
    const op = this.create(Opcode.fetch, 0, address);
    op.mask = maskFor(size as Size);
    return this.valueIn(this.emit(op), op.mask);
  }

  load(address: Value, size: Size): Value {
    return this.valueIn(this.access(this.create(Opcode.load, 0, address), size), maskFor(size));
  }

  store(address: Value, size: Size, value: Value): void {
    this.access(this.create(Opcode.store, value, address), size);
  }

  jump(target: Value, flow: Flow): void {
    this.target = target;
    this.flow = flow;
  }

  branch(condition: Value, successors: Successors): void {
    if (typeof condition === 'number') return condition !== 0 ? successors.taken(this) : successors.notTaken(this);
    const branch = this.create(Opcode.branch, condition, 0);
    const { ops, words, known, flow, target, accessStates } = this;
    Object.assign(this, { ops: [], words: new Map(words), known: new Map(known) });
    successors.taken(this);
    branch.taken = this.link();
    Object.assign(this, { ops, words, known, flow, target, accessStates });
    ops.push(branch);
    successors.notTaken(this);
  }

  end(states: Value): void {
    const op = this.create(Opcode.end, typeof states === 'number' ? 0 : states, this.target);
    op.states = typeof states === 'number' ? states : 0;
    op.flow = this.flow;
    op.instructions = this.flow === 'repeat' ? 0 : 1;
    this.ops.push(op);
  }

  /** Chains the micro-ops of a path that has ended, without those whose results nothing reads. Returns the first. */
  link(): MicroOp {
    const { live, ops } = this;
    let first = ops[ops.length - 1];
    for (const op of ops.toReversed()) {
      if (op.opcode < Opcode.load && op.result >= Word.firstTemporary && !live.has(op.result)) continue;
      live.add(op.a).add(op.b).add(op.condition).add(op.usual);
      op.next = first;
      first = op;
    }
    return first;
  }

  private valueIn(word: number, possibleBits: number): Node {
    const value = new Node(FROM_STATEMENT, possibleBits);
    this.words.set(value, word);
    return value;
  }

  private emit(op: MicroOp, result = this.freeTemporary++): number {
    this.ops.push(op);
    return (op.result = result);
  }

  /** A peripheral may change any slot during an access. */
  private access(op: MicroOp, size: Size): number {
    op.size = size;
    op.mask = maskFor(size);
    op.signatureMask = signatureMask(size, op.opcode === Opcode.store);
    op.permission = permissionMask(size, op.opcode === Opcode.store);
    this.accessStates += tableAccessStates(size, this.layout.description.timing.busCycle);
    for (const slot of this.known.keys()) this.vacate(slot);
    this.known.clear();
    return this.emit(op);
  }

  /** Copies the value in a slot to a temporary, in case it is needed after the slot has changed. */
  private vacate(slot: number): void {
    const value = this.known.get(slot);
    if (typeof value === 'object' && this.words.get(value) === slot)
      this.words.set(value, this.emit(this.opFor(value)));
  }

  /** The word that holds a value, which is computed now if need be. */
  private wordOf(value: Value): number {
    if (value === 0) return Word.zero;
    if (typeof value === 'number') return this.emit(this.opFor(value));
    const word = this.words.get(value) ?? this.emit(this.opFor(value));
    this.words.set(value, word);
    return word;
  }

  /** Returns a micro-op that gives a value, after emitting those that compute its operands. */
  private opFor(value: Value): MicroOp {
    if (typeof value === 'number' || this.words.has(value)) return this.create(Opcode.add, 0, value);
    const { op: operation, a, b = 0, choice } = value;
    if (operation === Op.and && typeof b === 'number' && typeof a === 'object' && a.uses === 1) {
      const masked = this.opFor(a);
      masked.mask &= b;
      return masked;
    }
    const op = this.create(OPCODES.get(operation) ?? Opcode.rare, a, b);
    if (choice) op.condition = this.wordOf(choice.condition);
    op.usual = this.wordOf(choice?.usual ?? 0);
    op.rare = choice?.rare;
    return op;
  }

  private create(opcode: Opcode, a: Value, b: Value): MicroOp {
    const [base, constant] = typeof b === 'number' ? [0, b] : this.words.has(b) ? [b, 0] : splitOffset(b);
    return new MicroOp(opcode, this.wordOf(a), this.wordOf(base), constant | 0);
  }
}

/** Returns the first micro-op of an instruction, for one register bank. */
export function record({ executable, nextAddress }: Site, layout: CpuLayout, bank: number): MicroOp {
  const recorder = new Recorder(layout, bank, nextAddress);
  executable.execute(recorder);
  return recorder.link();
}

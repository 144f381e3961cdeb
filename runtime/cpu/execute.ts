// Turns a decoded instruction into an `Executable`. That wraps the instruction's operation with what all instructions
// have in common: pointer steps, the flags that the spec forces to 0 or 1, and the state count.
import type { Instruction } from '../../generated/cpu/index.js';
import type { CpuRegister } from '../../generated/support/cpu-description.js';
import type { Address, Decoded, Operand, Undefined } from '../../generated/support/instruction.js';
import type { Core, FlagRules, Int, Successors } from './core.js';
import type { FetchTime } from './fetch-time.js';
import { Slot, FLAG_NAMES } from './layout.js';
import { addToRegister, stepPointers, type LiveOperand } from './operands.js';
import { conditionals, isBlockOperation, operations } from './operations/index.js';
import type { Conditional } from './operations/operation.js';
import { shiftCount } from './operations/shifts.js';
import { enterHandler } from './operations/system.js';
import { highestLevel, setInterruptMask } from './status.js';

type ForcedFlags = readonly { readonly slot: number; readonly value: number }[];

const forcedByRules = new WeakMap<FlagRules, ForcedFlags>();

function forcedFlags(rules: FlagRules): ForcedFlags {
  let forced = forcedByRules.get(rules);
  if (!forced) {
    const names = FLAG_NAMES.filter((flag) => rules[flag] === '0' || rules[flag] === '1');
    forced = names.map((flag) => ({ slot: Slot[flag], value: Number(rules[flag]) }));
    forcedByRules.set(rules, forced);
  }
  return forced;
}

function addressIn({ operands }: Decoded, kind: Address['kind']): Address | undefined {
  for (const operand of operands) {
    if ((operand.kind === 'memory' || operand.kind === 'address') && operand.address.kind === kind) {
      return operand.address;
    }
  }
  return undefined;
}

/**
 * Ends an instruction. Its own time is the manual's state count less the data accesses, which the bus times. `floor` is
 * the minimum, which is the time to fetch the instruction from slow memory.
 */
function end<V>(c: Core<V>, tableStates: number, floor: number, extra: Int<V> = 0): void {
  if (extra === 0) return c.end(Math.max(tableStates - c.accessStates, floor));
  const own = c.add(extra, tableStates - c.accessStates);
  c.end(c.select(c.less(own, floor), floor, own));
}

/** An instruction that is ready to run on either engine. Sites with the same bytes may share one executable. */
export interface Executable {
  readonly instruction: Instruction | Undefined;
  readonly fetch: FetchTime;
  execute<V>(c: Core<V>): void;
}

type Behaviour = <V>(c: Core<V>, instruction: Decoded) => void;

const behaviours = new Map<string, unknown>(Object.entries({ ...operations, ...conditionals }));

class DefinedInstruction implements Executable, Successors {
  private readonly operation: Behaviour | Conditional<Decoded>;
  private readonly predecrement: { readonly base: CpuRegister; readonly step: number } | undefined;
  private readonly hasPostincrement: boolean;
  private readonly forced: ForcedFlags;

  constructor(
    readonly instruction: Instruction,
    readonly fetch: FetchTime,
  ) {
    const { operation } = instruction;
    const address = addressIn(instruction, 'predecrement');
    this.operation = behaviours.get(operation) as DefinedInstruction['operation'];
    this.predecrement = address?.kind === 'predecrement' ? address : undefined;
    this.hasPostincrement = addressIn(instruction, 'postincrement') !== undefined && !isBlockOperation(operation);
    this.forced = forcedFlags(instruction.flags);
  }

  execute<V>(c: Core<V>): void {
    const { instruction, operation, predecrement } = this;
    if (predecrement) addToRegister(c, predecrement.base, -predecrement.step);
    if (typeof operation !== 'function') {
      const condition = operation.condition(c, instruction);
      this.forceFlags(c);
      return c.branch(condition, this);
    }
    const { base, shiftsPerState } = instruction.states;
    const extra = shiftsPerState ? c.divide(shiftCount(c, instruction), shiftsPerState) : 0;
    operation(c, instruction);
    this.forceFlags(c);
    this.finish(c, base, extra);
  }

  taken<V>(c: Core<V>): void {
    const { base, perItem = 0 } = this.instruction.states;
    (this.operation as Conditional<Decoded>).taken(c, this.instruction);
    this.finish(c, c.flow === 'repeat' ? perItem : base, 0);
  }

  notTaken<V>(c: Core<V>): void {
    const { base, notTaken = base, perItem = 0 } = this.instruction.states;
    this.finish(c, notTaken + perItem, 0);
  }

  private forceFlags<V>(c: Core<V>): void {
    const { forced } = this;
    for (let index = 0; index < forced.length; index++) c.set(forced[index].slot, forced[index].value);
  }

  private finish<V>(c: Core<V>, tableStates: number, extra: Int<V>): void {
    const { fetch } = this;
    const { flow } = c;
    if (this.hasPostincrement) stepPointers(c, this.instruction.operands);
    end(c, tableStates, flow === 'next' ? fetch.straight : flow === 'repeat' ? 0 : fetch.jumping, extra);
  }
}

/** An undefined instruction, which enters its handler as SWI does. */
class Trap implements Executable {
  constructor(
    readonly instruction: Undefined,
    readonly fetch: FetchTime,
  ) {}

  execute<V>(c: Core<V>): void {
    const { vectors, timing } = c.layout.description;
    const { address, length, firstByte } = this.instruction;
    const stacksOwnAddress = length === 1 && c.layout.stackOwnAddress.includes(firstByte);
    enterHandler(c, stacksOwnAddress ? address : c.nextAddress, vectors.base + vectors.undefinedInstruction);
    end(c, timing.undefinedInstruction, this.fetch.jumping);
  }
}

export const prepare = (instruction: Instruction | Undefined, fetch: FetchTime): Executable =>
  instruction.operation === undefined ? new Trap(instruction, fetch) : new DefinedInstruction(instruction, fetch);

/** Like `prepare`, with live operands in place of some of the instruction's own. */
export function prepareLive(
  instruction: Instruction,
  operands: readonly (Operand | LiveOperand)[],
  fetch: FetchTime,
): Executable {
  // An operation hands such operands to `read` and `write`, which know both types.
  const live = new DefinedInstruction({ ...instruction, operands } as Instruction, fetch);
  return { instruction, fetch, execute: (c) => live.execute(c) };
}

/** Enters an interrupt's handler, and raises the interrupt mask above the interrupt's level. */
export function acceptInterrupt<V>(c: Core<V>, vectorAddress: Int<V>, level: Int<V>): void {
  enterHandler(c, c.get(Slot.PC), vectorAddress);
  setInterruptMask(c, c.add(level, c.below(level, highestLevel(c))));
  c.set(Slot.halted, 0);
  end(c, c.layout.description.timing.interruptEntry, 0);
}

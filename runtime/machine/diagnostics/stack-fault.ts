// Recognises an access that the CPU makes to its stack, and says what is wrong with a stack that is not in RAM.
import { hex } from '../../../common/hex.js';
import type { Instruction } from '../../../generated/cpu/index.js';
import type { Address } from '../../../generated/support/instruction.js';
import { Slot } from '../../cpu/layout.js';
import type { CpuContext } from '../cpu-context.js';
import { ADDRESS_BYTES, nestingOf, stackPointerOf, STATUS_BYTES } from '../stack.js';

type Operation = Instruction['operation'] | undefined;

/** An undefined instruction has no operation, and pushes as SWI does. */
const PUSHING: readonly Operation[] = ['PUSH', 'CALL', 'CALR', 'LINK', 'SWI', undefined];
const POPPING: readonly Operation[] = ['POP', 'RET', 'RETD', 'RETI', 'UNLK'];

/** A stack within this many bytes of RAM has overflowed or underflowed. One routine's locals may be this large. */
const MAX_RAM_DISTANCE = 0x400;
/** The size of an interrupt's frame, which is the largest single push. */
const MAX_PUSH_BYTES = ADDRESS_BYTES + STATUS_BYTES;

/** Correct firmware does not nest interrupts more deeply than this. */
const MAX_USUAL_NESTING = 32;

export interface StackAccess {
  /** What made the access, for messages: a mnemonic, or text such as "taking INT0". */
  readonly actor: string;
  readonly address: number;
  readonly writing: boolean;
}

/**
 * Whether an operand is a local variable. It is one if it is addressed through XSP, or through a frame pointer after
 * XSP has left RAM.
 */
function isLocal(context: CpuContext, operand: Address, address: number): boolean {
  if (operand.kind === 'absolute') return false;
  if (operand.base === context.engine.interpreter.layout.implied.XSP) return true;
  if (operand.kind !== 'indirect' || operand.displacement >= 0) return false;
  const stackPointer = stackPointerOf(context);
  if (address < stackPointer || isRam(context, stackPointer) || isUnset(context, stackPointer)) return false;
  return isRam(context, address - operand.displacement) && address - stackPointer <= MAX_RAM_DISTANCE;
}

const isUnset = ({ chip }: CpuContext, address: number): boolean =>
  Math.abs(address - chip.cpu.reset.XSP) <= MAX_PUSH_BYTES;

/** Describes the bus's present slow access (one that is not to plain memory), if that is an access to the stack. */
export function currentStackAccess(context: CpuContext): StackAccess | undefined {
  const { runState, engine, slots, bus } = context;
  const { cpuActivity } = runState;
  const { slowAddress: address, slowIsWrite: writing } = bus;
  if (cpuActivity === undefined || address < 0) return undefined;
  if (cpuActivity !== 'instructions')
    return writing ? { actor: `taking ${cpuActivity.name}`, address, writing } : undefined;
  const instruction = engine.cache.find(slots[Slot.PC])?.executable.instruction;
  if (!instruction) return undefined;
  const { operation } = instruction;
  const memory = operation ? instruction.operands.filter((operand) => operand.kind === 'memory') : [];
  const usesLocals = memory.length > 0 && memory.every((operand) => isLocal(context, operand.address, address));
  if (!usesLocals && !(writing ? PUSHING : POPPING).includes(operation)) return undefined;
  return { actor: operation ? instruction.mnemonic : 'a trap', address, writing };
}

export const isRam = ({ addressMap, engine }: CpuContext, address: number): boolean =>
  addressMap.memoryAt(address & engine.interpreter.layout.addressMask)?.writable === true;

/** The nearest RAM address within `MAX_RAM_DISTANCE` bytes, in the direction of `step`. */
function nearestRam(context: CpuContext, address: number, step: 1 | -1): number | undefined {
  for (let at = address; at >= 0 && Math.abs(at - address) <= MAX_RAM_DISTANCE; at += step)
    if (isRam(context, at)) return at;
  return undefined;
}

function whatIsAt({ addressMap }: CpuContext, address: number): string {
  if (addressMap.memoryAt(address)) return 'in ROM';
  if (!addressMap.isExternal(address)) return 'in the register area';
  return `where the board has no memory${addressMap.external.whyUnmapped(address) ?? ''}`;
}

/** Explains a stack access. Call it only for an address that is not in RAM. */
export function describeStackFault(context: CpuContext, access: StackAccess): { message: string; overflowed: boolean } {
  const { actor, address, writing } = access;
  const { XSP: atReset } = context.chip.cpu.reset;
  const event = `${actor} ${writing ? 'wrote to' : 'read from'} ${hex(address, 6)}, ${whatIsAt(context, address)}`;
  if (isUnset(context, address)) {
    const remedy = `XSP is ${hex(atReset)} after a reset, so load it before the first call, push or interrupt`;
    return { message: `the stack pointer has not been set: ${event}; ${remedy}`, overflowed: false };
  }
  const start = writing ? nearestRam(context, address, 1) : undefined;
  if (start !== undefined) {
    const nesting = nestingOf(context);
    const suspect =
      nesting > MAX_USUAL_NESTING
        ? `a handler that does not end with RETI; ${nesting} are under way`
        : 'endless recursion or pushes that are never popped';
    const remedy = `XSP has fallen below the RAM at ${hex(start, 6)}, so look for ${suspect}`;
    return { message: `the stack has overflowed: ${event}; ${remedy}`, overflowed: true };
  }
  const last = writing ? undefined : nearestRam(context, address, -1);
  if (last !== undefined) {
    const cause = `XSP has risen past the RAM that ends at ${hex(last, 6)}, so more was popped than pushed`;
    return { message: `the stack has underflowed: ${event}; ${cause}`, overflowed: false };
  }
  return { message: `the stack is not in RAM: ${event}; load XSP with the end of some RAM`, overflowed: false };
}

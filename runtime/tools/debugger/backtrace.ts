// Builds the call stack for `backtrace` and `finish`. It replays the most recent instructions to see the calls, and
// guesses older frames from the contents of the stack.
import type { Instruction } from '../../../generated/cpu/index.js';
import type { AnyMachine } from '../../api/machine.js';
import { ADDRESS_BYTES, looksLikeStatus, STATUS_BYTES } from '../../machine/stack.js';
import { CallStack } from '../calls/call-stack.js';
import type { Frame } from '../calls/task-stack.js';
import { decodeBytes } from '../disassembler/instruction-text.js';
import { endOf } from '../images/image-bytes.js';
import type { History } from './history.js';
import type { Task } from './task.js';
import type { Caller } from './types.js';

/** Tracking calls all the time would slow `continue` down, so a backtrace replays this many instructions instead. */
const REPLAYED_INSTRUCTIONS = 500_000;
const MAX_STACK_SCANNED = 0x1000;
const MAX_INSTRUCTION_LENGTH = 7;

export const instructionAt = (machine: AnyMachine, address: number): Instruction | undefined =>
  decodeBytes(machine.readMemory(address >>> 0, MAX_INSTRUCTION_LENGTH), address, 0, machine.system.chip.cpu);

/** The address of the CALL or CALR that ends just before `address`, if there is one. */
function callBefore(machine: AnyMachine, address: number): number | undefined {
  for (let length = 1; length <= Math.min(address, MAX_INSTRUCTION_LENGTH); length++) {
    const instruction = instructionAt(machine, address - length);
    const calls = instruction?.operation === 'CALL' || instruction?.operation === 'CALR';
    if (calls && instruction.length === length) return instruction.address;
  }
  return undefined;
}

/**
 * Scans a range of the stack for frames, outermost first. Data that looks like a return address gives a false frame.
 */
function guessFrames(machine: AnyMachine, { start: bottom, end }: CallStack['unseenRange']): Frame[] {
  const { system, images } = machine;
  const segments = images.flatMap((image) => image.segments);
  const isLoaded = (address: number): boolean =>
    segments.some((each) => address >= each.address && address < endOf(each));
  const maxLength = Math.min(end - bottom, MAX_STACK_SCANNED);
  const memory = system.addressMap.memoryAt(bottom);
  let length = 0;
  while (memory?.writable && length < maxLength && system.addressMap.memoryAt(bottom + length) === memory) length++;

  const stack = new DataView(machine.readMemory(bottom, length).buffer);
  const addressAt = (at: number): number => (at + ADDRESS_BYTES <= length ? stack.getUint32(at, true) : Infinity);
  const frames: Frame[] = [];
  const add = (at: number, size: number, from: number, returnAddress: number, interrupt?: string): void => {
    const [stackPointer, callerStackPointer] = [bottom + at, bottom + at + size];
    frames.push({ entry: 0, from, returnAddress, stackPointer, callerStackPointer, interrupt, guessed: true });
  };
  for (let at = 0; at + ADDRESS_BYTES <= length; at++) {
    const interrupted = addressAt(at + STATUS_BYTES);
    const call = addressAt(at) < 2 ** system.chip.cpu.addressBits ? callBefore(machine, addressAt(at)) : undefined;
    if (call !== undefined) {
      add(at, ADDRESS_BYTES, call, addressAt(at));
      at += ADDRESS_BYTES - 1;
    } else if (looksLikeStatus(stack.getUint16(at, true), system.chip.cpu.status) && isLoaded(interrupted)) {
      add(at, STATUS_BYTES + ADDRESS_BYTES, interrupted, interrupted, 'an interrupt');
      at += STATUS_BYTES + ADDRESS_BYTES - 1;
    }
  }
  return frames.reverse();
}

/** Finds the active calls by replaying. This moves the machine in time, so the caller must restore it. */
export function* traceCalls(history: History): Task<CallStack> {
  const { machine } = history;
  const present = machine.cycles;
  yield* history.seek(present, machine.instructions - REPLAYED_INSTRUCTIONS);
  const calls = new CallStack(machine.system);
  // A routine that was entered just before this point may pop its return address later, so read that address now.
  const { stackPointer: start } = calls;
  calls.addGuessedFrames(guessFrames(machine, { start, end: start + ADDRESS_BYTES }));
  yield* history.replay(present, Infinity, [calls]);
  calls.atBoundary();
  calls.addGuessedFrames(guessFrames(machine, calls.unseenRange));
  return calls;
}

/** The frames as the public API shows them, innermost first. */
export const callersIn = ({ frames }: CallStack): Caller[] =>
  frames
    .map(({ from: address, stackPointer, interrupt, guessed = false }) => ({
      address,
      stackPointer,
      interrupt,
      guessed,
    }))
    .reverse();

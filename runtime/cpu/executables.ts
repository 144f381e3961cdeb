// Makes the executable of a decoded instruction. Most of a program is the same few instructions, so sites with the same
// bytes share one executable, which then stays in the host CPU's cache.
import type { Instruction } from '../../generated/cpu/index.js';
import type { Undefined } from '../../generated/support/instruction.js';
import type { Bus } from '../memory/bus.js';
import { prepare, type Executable } from './execute.js';
import { fetchTime, type FetchTime } from './fetch-time.js';

/** Longer instructions are not shared: they seldom occur twice, and their bytes would not fit a 32-bit key. */
const MAX_SHARED_LENGTH = 4;

const canBeShared = (instruction: Instruction | Undefined): boolean =>
  instruction.operation !== undefined &&
  instruction.length <= MAX_SHARED_LENGTH &&
  !instruction.operands.some((operand) => operand.kind === 'target' && operand.relative);

const isSameTime = (a: FetchTime, b: FetchTime): boolean => a.straight === b.straight && a.jumping === b.jumping;

export class Executables {
  /** The shared executables, by their bytes. */
  readonly shared = new Map<number, Executable>();
  /** The latest fetch time for each instruction length, so that executables can share the object. */
  private readonly fetchTimes: (FetchTime | undefined)[] = [];

  constructor(
    private readonly bus: Bus,
    private readonly busCycle: number,
  ) {}

  /** The instruction must be in plain memory, as its bytes are fetched again. */
  sharedFor(instruction: Instruction | Undefined): Executable {
    const { bus, shared } = this;
    const { address, length } = instruction;
    const fetch = this.fetchTimeOf(instruction);
    if (!canBeShared(instruction)) return prepare(instruction, fetch);
    // No instruction is a prefix of another, so padding the key with zeros cannot make two instructions equal.
    let bytes = 0;
    for (let index = 0; index < length; index++) bytes |= bus.fetch(address + index) << (index * 8);
    let executable = shared.get(bytes);
    if (!executable || !isSameTime(executable.fetch, fetch))
      shared.set(bytes, (executable = prepare(instruction, fetch)));
    return executable;
  }

  fetchTimeOf({ address, length }: Instruction | Undefined): FetchTime {
    const fetch = fetchTime(this.bus.timingAt(address), length, this.busCycle);
    const known = this.fetchTimes[length];
    return known && isSameTime(known, fetch) ? known : (this.fetchTimes[length] = fetch);
  }
}

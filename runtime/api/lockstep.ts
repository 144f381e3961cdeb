// Runs machines that share a bus such as I2C, where one must answer another within a fraction of a bit. Fixed turns
// cannot do that. Here the machine whose next instruction or event is the earliest always goes next, and an instruction
// is paused between its events, so every pin change arrives at its exact time. SLOW mode needs the same, because one
// instruction then lasts for hundreds of turns.
import { Slot } from '../cpu/layout.js';
import type { StopReason } from '../machine/stop-reason.js';
import type { BaseMachine } from './base-machine.js';

/** One of the machines. Its times are in its own oscillator cycles. */
class Member {
  private readonly start: number;
  /** The machine starts no instruction at or after this cycle, unless it is a follower. */
  end: number;
  /** A follower goes on for as long as the leader does, which may be past `end`. */
  isFollower = false;
  /** `Pads.version` after the last action. If it has changed since, a pin may have woken the CPU. */
  private pinsVersion = -1;

  constructor(readonly machine: BaseMachine) {
    this.start = this.end = machine.horizon;
  }

  /** The first cycle at which the machine may change a pin, or Infinity if it has nothing left to do. */
  get nextAction(): number {
    const { scheduler, pads } = this.machine.system;
    if (scheduler.isHeld) return Math.min(scheduler.nextDue(), scheduler.targetCycle);
    const hasEnded = scheduler.now >= this.end;
    if (hasEnded && !this.isFollower) return Infinity;
    if (!this.isAsleep || pads.version !== this.pinsVersion) return scheduler.now;
    return Math.min(scheduler.nextDue(), hasEnded ? Infinity : this.end);
  }

  /** The seconds from the common start to this cycle. */
  secondsAt(cycle: number): number {
    return (cycle - this.start) / this.machine.system.hertz;
  }

  endAfter(seconds: number): void {
    this.end = this.start + Math.round(seconds * this.machine.system.hertz);
  }

  /** Fires the events at `nextAction`, and starts the instruction that is due then, if there is one. */
  act(): StopReason {
    const { scheduler, pads } = this.machine.system;
    const cycle = (scheduler.barrier = this.nextAction);
    try {
      return this.runTo(Math.min(this.isAsleep ? cycle : cycle + 1, this.isFollower ? Infinity : this.end));
    } finally {
      scheduler.barrier = Infinity;
      this.pinsVersion = pads.version;
    }
  }

  runTo(cycle: number): StopReason {
    return this.machine.runCycles(cycle - this.machine.horizon, Infinity, false);
  }

  private get isAsleep(): boolean {
    const { slots, runState } = this.machine.system;
    return slots[Slot.halted] !== 0 || runState.holds.size > 0;
  }
}

export class Lockstep {
  private readonly members: readonly Member[];

  /** Returns undefined if no bus line joins any two of the machines. */
  static of(machines: readonly BaseMachine[]): Lockstep | undefined {
    const chips = machines.map(({ system }) => system.pads);
    const links = chips.flatMap((pads) =>
      [...pads.busLinks].filter(({ from }) => from !== pads && chips.includes(from)),
    );
    // One machine may have run alone since the pins were connected.
    for (const link of links) link.align();
    return links.length > 0 ? new Lockstep(new Set(machines)) : undefined;
  }

  /** Returns undefined unless there are several machines, and one of them is in SLOW mode. */
  static forSlowMode(machines: readonly BaseMachine[]): Lockstep | undefined {
    const isNeeded = machines.length > 1 && machines.some(({ system }) => system.clocks.slow);
    return isNeeded ? new Lockstep(new Set(machines)) : undefined;
  }

  private constructor(machines: ReadonlySet<BaseMachine>) {
    this.members = Array.from(machines, (machine) => new Member(machine));
  }

  /** Runs each machine up to the cycle that `endOf` gives for it, or until one of them stops. */
  run(endOf: (machine: BaseMachine) => number): StopReason {
    for (const member of this.members) member.end = endOf(member.machine);
    let last = this.members[0];
    try {
      for (let next = this.earliest(); next; next = this.earliest()) {
        const reason = (last = next).act();
        if (reason !== 'time') return reason;
      }
      return 'time';
    } finally {
      if (this.earliest()) this.finish(last);
    }
  }

  /**
   * Runs the first machine, the leader, for `cycles` or `instructions`, or until it stops. The others may be left inside
   * an instruction, so call `finish` after the last call.
   * @param afterFollower Gets the result of each action of another machine.
   */
  lead(cycles: number, instructions: number, afterFollower: (reason: StopReason) => void): StopReason {
    const [leader, ...followers] = this.members;
    const { machine } = leader;
    const lastInstruction = machine.instructions + instructions;
    const end = (leader.end = machine.horizon + cycles);
    for (const follower of followers) {
      follower.isFollower = true;
      follower.endAfter(leader.secondsAt(end));
    }
    let reason: StopReason = 'time';
    while (leader.nextAction !== Infinity) {
      const next = this.earliest() ?? leader;
      const result = next.act();
      if (next !== leader) afterFollower(result);
      else if (reason === 'time') reason = result;
      if (reason !== 'time' || machine.instructions >= lastInstruction) leader.end = machine.horizon;
    }
    leader.runTo(Math.min(end, machine.cycles));
    return reason;
  }

  /** Brings all machines to the time that this one has reached, and completes the instructions that are under way. */
  finish(reference = this.members[0]): void {
    const seconds = reference.secondsAt(reference.machine.horizon);
    for (const member of this.members) {
      member.isFollower = false;
      member.endAfter(seconds);
    }
    for (let next = this.earliest(); next; next = this.earliest()) next.act();
    for (const member of this.members) member.runTo(member.end);
  }

  private earliest(): Member | undefined {
    let first: Member | undefined;
    let firstTime = Infinity;
    for (const member of this.members) {
      const time = member.secondsAt(member.nextAction);
      if (time < firstTime) [first, firstTime] = [member, time];
    }
    return first;
  }
}

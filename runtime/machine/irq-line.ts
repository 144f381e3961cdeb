import type { InterruptDescription, StandbyMode } from '../../generated/support/chip-description.js';
import { maskOf } from '../../generated/support/fields.js';
import type { InterruptInput } from '../../generated/support/services.js';
import { Slot } from '../cpu/layout.js';

/** What a line needs of `Interrupts`, which owns all the lines. */
interface IrqArbiter {
  readonly state: { latched: string[] };
  readonly registers: Uint8Array;
  readonly slots: Int32Array;
  readonly standby: StandbyMode | undefined;
  onFlagSet(line: IrqLine): void;
  onFlagCleared(line: IrqLine): void;
  onLevelChanged(line: IrqLine): void;
}

/** The request line of one interrupt source. The request flag of a maskable source is a bit of its level register. */
export class IrqLine implements InterruptInput {
  level: number;
  held = false;
  /** Whether a request starts micro DMA instead of a handler. The line's level still decides whether it ends a HALT. */
  startsTransfer = false;
  survivesAcknowledge = false;
  readonly vector: number;
  private readonly flagAddress: number;
  /** 0 if no register shows the flag. */
  private readonly flagMask: number;
  private readonly clearListeners: (() => void)[] = [];

  constructor(
    readonly description: InterruptDescription,
    private readonly arbiter: IrqArbiter,
  ) {
    const { flag, fixedLevel = 0, vector } = description;
    this.level = fixedLevel;
    this.vector = vector;
    this.flagAddress = flag?.address ?? 0;
    this.flagMask = flag ? maskOf(flag) : 0;
  }

  get requested(): boolean {
    if (this.flagMask === 0) return this.arbiter.state.latched.includes(this.description.name);
    return (this.arbiter.registers[this.flagAddress] & this.flagMask) !== 0;
  }

  get canWake(): boolean {
    const { standby } = this.arbiter;
    if (standby === undefined) return false;
    // A masked pin interrupt that ends a HALT bypasses the level decoder, so it ends the HALT even at level 0
    // (TMP91FY42 figure 3.4.3).
    const modes = this.unmasked ? this.description.releasesHalt : this.description.releasesHaltWhenMasked;
    // A loop is faster than a call of `includes`, and this runs several times at each HALT.
    for (let index = 0; index < modes.length; index++) if (modes[index] === standby) return true;
    return false;
  }

  get unmasked(): boolean {
    return this.level > 0 && this.level >= this.arbiter.slots[Slot.IFF];
  }

  request(): void {
    if (this.requested) return;
    this.toggleFlag();
    this.arbiter.onFlagSet(this);
  }

  clear(): void {
    if (this.held || !this.requested) return;
    this.toggleFlag();
    this.arbiter.onFlagCleared(this);
    const { clearListeners } = this;
    for (let index = 0; index < clearListeners.length; index++) clearListeners[index]();
  }

  setLevel(level: number): void {
    if (level === this.level) return;
    this.level = level;
    this.arbiter.onLevelChanged(this);
  }

  acknowledge(): void {
    if (!this.survivesAcknowledge) this.clear();
  }

  /** Whether the priority encoder prefers this line to `other`. */
  outranks(other: IrqLine): boolean {
    return this.level > other.level || (this.level === other.level && this.vector < other.vector);
  }

  onCleared(listener: () => void): void {
    this.clearListeners.push(listener);
  }

  private toggleFlag(): void {
    const { registers, state } = this.arbiter;
    const { name } = this.description;
    if (this.flagMask !== 0) registers[this.flagAddress] ^= this.flagMask;
    else state.latched = this.requested ? state.latched.filter((other) => other !== name) : [...state.latched, name];
  }
}

// Joins one port register to the pads that have a bit in it: a latch, a direction, or a function select. It sums up the
// pads in a few masks, so that most accesses need not visit any pad.
import type { FieldReference } from '../../../generated/support/chip-description.js';
import { maskOf } from '../../../generated/support/fields.js';
import type { PortHooks } from '../../../generated/support/services.js';
import type { DirectionBits } from '../../cpu/io-space.js';
import type { Pad } from './pad.js';
import type { Pads } from './pads.js';

/** A pad, and the masks of its bits in the register. */
interface PadBits {
  readonly pad: Pad;
  readonly data: number;
  readonly direction: number;
  /** The bits that select the pad's functions, or make it open-drain. The direction bit is not among them. */
  readonly settings: number;
}

/** What each bit of the register does, with the pads' present settings, drives and watchers. */
class BitRoles {
  /** The `Pads.version` for which the masks hold. */
  version = -1;
  /** The bits that read as their latch. */
  latched = 0;
  /** The bits that read 1. */
  ones = 0;
  /** The bits that read as their latch while their direction bit is 1. While it is 0, `latched` and `ones` apply. */
  switchable = 0;
  /** The bits that read as the level of a peripheral's output. */
  signals = 0;
  /** The bits that can change without any pad having to act. */
  quiet = 0;
  /** The bits whose change can connect or disconnect a function. */
  routing = 0;
  /** The latches that only `Pads.bankSwitch` watches. */
  banking = 0;
}

export class PortRegister {
  readonly hooks: PortHooks = {
    onWrite: (_value, previous) => this.written(previous ^ this.pads.registers[this.address]),
    peek: (stored) => this.read(stored),
    // A pin changes only at an event or a write. `nextSignalChange` knows the exceptions.
    steady: true,
  };
  private readonly roles = new BitRoles();
  private foundMembers: readonly PadBits[] | undefined = undefined;
  private foundDirection: DirectionBits | undefined = undefined;

  constructor(
    private readonly pads: Pads,
    private readonly address: number,
  ) {}

  /** Where the direction bits are that go with this register's latches. */
  get direction(): DirectionBits {
    return (this.foundDirection ??= this.pads.directionBitsOf(this.address));
  }

  get bits(): BitRoles {
    if (this.roles.version !== this.pads.version) this.findRoles();
    return this.roles;
  }

  /** The mask of the latches whose pins are inputs. */
  inputs(): number {
    const { members } = this;
    let mask = 0;
    for (let index = 0; index < members.length; index++) if (!members[index].pad.isOutput) mask |= members[index].data;
    return mask;
  }

  /** The first cycle at which a read may give another value, although there has been no event and no write. */
  nextSignalChange(): number {
    const { members } = this;
    const { signals } = this.bits;
    let cycle = Infinity;
    for (let index = 0; index < members.length; index++) {
      if (members[index].data & signals) cycle = Math.min(cycle, members[index].pad.nextSignalChange());
    }
    return cycle;
  }

  /** Updates the pads after a write has changed the bits in the mask `changed`. */
  private written(changed: number): void {
    if (changed === 0) return;
    const { quiet, routing, banking } = this.bits;
    if ((changed & ~quiet) === 0) return;
    if ((changed & ~(quiet | (banking & ~routing))) === 0) return this.pads.bankSwitch?.onLatchesWritten();
    const { members } = this;
    for (let index = 0; changed & routing && index < members.length; index++) {
      const { pad, direction, settings } = members[index];
      if ((direction | settings) & changed) pad.route();
    }
    for (let index = 0; index < members.length; index++) {
      const { pad, data, direction, settings } = members[index];
      if ((direction | settings) & changed || (data & changed && pad.isWatched)) pad.publish();
    }
  }

  /** The value of a read: the latches, except that an input pin gives its level. */
  private read(latches: number): number {
    const { latched, ones, switchable, signals } = this.bits;
    const outputs = this.pads.registers[this.direction.storage] & switchable;
    let byte = (latches & (latched | outputs)) | (ones & ~outputs);
    const { members } = this;
    for (let index = 0; signals !== 0 && index < members.length; index++) {
      const { pad, data } = members[index];
      if (data & signals && pad.portBit === 1) byte |= data;
    }
    return byte;
  }

  private findRoles(): void {
    const { roles, members } = this;
    roles.version = this.pads.version;
    roles.latched = roles.quiet = 0xff;
    roles.ones = roles.switchable = roles.signals = roles.routing = roles.banking = 0;
    for (let index = 0; index < members.length; index++) {
      const { pad, data, direction, settings } = members[index];
      roles.routing |= pad.isSwitchable ? settings : settings | direction;
      roles.quiet &= ~(pad.isWatched ? data | direction | roles.routing : roles.routing);
      if (pad.isWatchedOnlyBy(this.pads.bankSwitch?.observer)) roles.banking |= data;
      if (pad.isSwitchable) roles.switchable |= data;
      if (pad.readsSignal) {
        roles.signals |= data;
        roles.latched &= ~data;
      } else if (pad.isSwitchable || !pad.isOutput) {
        if (pad.inputLevel(0) === 1) roles.ones |= data;
        if (pad.inputLevel(1) === 0) roles.latched &= ~data;
      }
    }
  }

  /** Computed on first use, because firmware touches few ports and a new machine should be cheap. */
  private get members(): readonly PadBits[] {
    return (this.foundMembers ??= this.findMembers());
  }

  private findMembers(): PadBits[] {
    const maskIn = (...fields: (FieldReference | undefined)[]): number =>
      fields.reduce((mask, field) => (field?.address === this.address ? mask | maskOf(field) : mask), 0);
    return this.pads.all
      .map((pad) => ({
        pad,
        data: maskIn(pad.description.data),
        direction: maskIn(pad.directionBit),
        settings: maskIn(...pad.settings),
      }))
      .filter(({ data, direction, settings }) => data | direction | settings);
  }
}

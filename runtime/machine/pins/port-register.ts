// Joins one port register to the pads that have a bit in it: a latch, a direction, or a function select.
import type { FieldReference } from '../../../generated/support/chip-description.js';
import { maskOf } from '../../../generated/support/fields.js';
import type { PortPins } from '../register-space.js';
import type { Pad } from './pad.js';

/** A pad, and the masks of its bits in the register. */
interface PadBits {
  readonly pad: Pad;
  readonly data: number;
  readonly settings: number;
}

export class PortRegister implements PortPins {
  /** The pads whose latch is in this register, and that can show a peripheral's output. */
  private readonly functionPads: readonly Pad[];
  private foundBits: readonly PadBits[] | undefined;

  constructor(
    private readonly pads: readonly Pad[],
    private readonly address: number,
  ) {
    this.functionPads = pads.filter(
      ({ description: { data, functions } }) =>
        data?.address === address && functions.some(({ direction }) => direction === 'out'),
    );
  }

  isSteady(): boolean {
    const { functionPads } = this;
    for (let index = 0; index < functionPads.length; index++) if (!functionPads[index].isSteady) return false;
    return true;
  }

  inputs(): number {
    return this.bits.reduce((mask, { pad, data }) => (pad.isOutput ? mask : mask | data), 0);
  }

  /** Updates the pads after a write has changed the bits in the mask `changed`. */
  written(changed: number): void {
    if (changed === 0) return;
    const { bits } = this;
    for (let index = 0; index < bits.length; index++) if (bits[index].settings & changed) bits[index].pad.route();
    for (let index = 0; index < bits.length; index++) {
      const { pad, data, settings } = bits[index];
      if (settings & changed || (data & changed && pad.isWatched)) pad.publish();
    }
  }

  /** The value of a read: the latches, except that an input pin gives its level. */
  read(latches: number): number {
    const { bits } = this;
    let byte = latches;
    for (let index = 0; index < bits.length; index++) {
      const { pad, data } = bits[index];
      const level = data === 0 ? undefined : pad.portBit;
      if (level !== undefined) byte = level ? byte | data : byte & ~data;
    }
    return byte;
  }

  /** Computed on first use, because firmware touches few ports and a new machine should be cheap. */
  private get bits(): readonly PadBits[] {
    return (this.foundBits ??= this.findBits());
  }

  private findBits(): PadBits[] {
    const maskIn = (fields: readonly (FieldReference | undefined)[]): number =>
      fields.reduce((mask, field) => (field?.address === this.address ? mask | maskOf(field) : mask), 0);
    return this.pads
      .map((pad) => ({ pad, data: maskIn([pad.description.data]), settings: maskIn(pad.settings) }))
      .filter(({ data, settings }) => data | settings);
  }
}

// The board's address decoding: finds the memory or device (the target) that responds to an access. It follows the real
// wiring, in which a chip select pin or an address pin may be a port output instead.
import { findRangeStart, type Placement } from './board.js';
import type { BusPins } from './bus-pins.js';

export class AddressDecoder<Target extends Placement> {
  /** Targets with a fixed address come first, and so have priority. */
  targets: readonly Target[] = [];

  constructor(private readonly pins: BusPins) {}

  add(target: Target): void {
    this.targets = target.chipSelect === undefined ? [target, ...this.targets] : [...this.targets, target];
  }

  remove(target: Target): void {
    this.targets = this.targets.filter((other) => other !== target);
  }

  /** The target for any of the `length` bytes from `address`. `chipSelect` belongs to that address's area. */
  decode(address: number, length: number, chipSelect: string | undefined): Target | undefined {
    return this.targets.find((target) =>
      target.chipSelect === undefined
        ? findRangeStart(target, address, length) !== undefined
        : target.chipSelect === chipSelect && this.pins.isRouted(chipSelect),
    );
  }

  /** The target whose chip select pin is a port output at low level. */
  get heldLow(): Target | undefined {
    return this.targets.find(({ chipSelect }) => this.pins.isHeldLow(chipSelect));
  }

  /** The offset in the target that an address reaches. */
  offsetIn(target: Target, address: number): number {
    if (target.chipSelect !== undefined) return this.pins.addressOnPins(address) & (target.size - 1);
    return (address - (findRangeStart(target, address) ?? 0)) % target.size;
  }
}

// The board's address decoding: finds the memory or device (the target) that responds to an access. It follows the real
// wiring, in which a chip select pin or an address pin may be a port output instead.
import { findRangeStart, type Placement } from './board.js';
import type { BusPins } from './bus-pins.js';

/** What the chip puts out during an access, before the ports have their say. */
export interface BusCycle {
  /** The physical address. */
  readonly address: number;
  /** The chip select of the bus controller's area. */
  readonly areaSelect: string | undefined;
  /** The chip select that a mapper decodes. */
  readonly extraSelect: string | undefined;
}

export class AddressDecoder<Target extends Placement> {
  /** Targets with a fixed address come first. */
  targets: readonly Target[] = [];

  constructor(private readonly pins: BusPins) {}

  add(target: Target): void {
    this.targets = target.chipSelect === undefined ? [target, ...this.targets] : [...this.targets, target];
  }

  remove(target: Target): void {
    this.targets = this.targets.filter((other) => other !== target);
  }

  /** The target for any of the `length` bytes from the address of a bus cycle. */
  decode({ address, areaSelect, extraSelect }: BusCycle, length: number): Target | undefined {
    return this.at(address, length) ?? this.selectedBy(extraSelect) ?? this.selectedBy(areaSelect);
  }

  /** The target whose fixed addresses include any of the `length` bytes from `address`. */
  at(address: number, length: number): Target | undefined {
    return this.targets.find(
      (target) => target.chipSelect === undefined && findRangeStart(target, address, length) !== undefined,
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

  private selectedBy(signal: string | undefined): Target | undefined {
    if (signal === undefined) return undefined;
    return this.targets.find(({ chipSelect }) => this.pins.signalOnPinOf(chipSelect) === signal);
  }
}

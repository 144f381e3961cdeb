// The board's address decoding: finds the memory or device (the target) that responds to an access. It follows the real
// wiring, in which a chip select pin or an address pin may be a port output instead.
import type { Pad } from '../pins/pad.js';
import type { Pads } from '../pins/pads.js';
import { findRangeStart, type Placement } from './board.js';

/** The pins that a target with a chip select is wired to. They are ports until firmware selects their bus functions. */
interface TargetPins {
  readonly select: Pad | undefined;
  /** Those of the target's address lines whose pins can also be port outputs. */
  readonly address: readonly { readonly mask: number; readonly pad: Pad }[];
}

export class AddressDecoder<Target extends Placement> {
  /** Targets with a fixed address come first, and so have priority. */
  targets: readonly Target[] = [];
  private readonly pins = new Map<Target, TargetPins>();

  /** @param onChange Called after a change of any pin that affects the decoding. */
  constructor(
    private readonly pads: Pads,
    private readonly onChange: () => void,
  ) {}

  /** Adds a target. Returns a function that removes it. */
  add(target: Target): () => void {
    const unsubscribers: (() => void)[] = [];
    if (target.chipSelect === undefined) this.targets = [target, ...this.targets];
    else {
      const pins = this.pinsOf(target, target.chipSelect);
      this.targets = [...this.targets, target];
      this.pins.set(target, pins);
      for (const pad of [pins.select, ...pins.address.map((line) => line.pad)]) {
        if (pad) unsubscribers.push(pad.observe(this.onChange));
      }
    }
    return () => {
      this.targets = this.targets.filter((other) => other !== target);
      this.pins.delete(target);
      for (const unsubscribe of unsubscribers) unsubscribe();
    };
  }

  /** The target for any of the `length` bytes from `address`. `chipSelect` belongs to that address's area. */
  decode(address: number, length: number, chipSelect: string | undefined): Target | undefined {
    return this.targets.find((target) =>
      target.chipSelect === undefined
        ? findRangeStart(target, address, length) !== undefined
        : target.chipSelect === chipSelect && this.pads.wire(chipSelect).routed,
    );
  }

  /** The target whose chip select pin is a port output at low level, as P62 is after a reset. */
  get heldLow(): Target | undefined {
    return this.targets.find((target) => this.pins.get(target)?.select?.portOutput === 0);
  }

  /** The offset in the target that an address reaches. */
  offsetIn(target: Target, address: number): number {
    const pins = this.pins.get(target);
    if (!pins) return (address - (findRangeStart(target, address) ?? 0)) % target.size;
    let offset = address % target.size;
    for (const { mask, pad } of pins.address) {
      const level = pad.portOutput;
      if (level !== undefined) offset = level ? offset | mask : offset & ~mask;
    }
    return offset;
  }

  private pinsOf({ size }: Target, chipSelect: string): TargetPins {
    const { pads } = this;
    const address = Array.from({ length: Math.log2(size) }, (_, line) => line).flatMap((line) => {
      const pad = pads.carrying(`A${line}`);
      return pad?.description.data ? [{ mask: 2 ** line, pad }] : [];
    });
    return { select: pads.carrying(chipSelect), address };
  }
}

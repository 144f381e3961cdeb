import type { Pad } from '../pins/pad.js';
import type { Pads } from '../pins/pads.js';
import { findRangeStart, type Placement } from './board.js';

/** The pins that a part behind a chip select hangs on. Until firmware gives them their functions, they are ports. */
interface TargetPins {
  readonly select: Pad | undefined;
  /** The address lines that it has and that a port can take over. */
  readonly address: readonly { readonly mask: number; readonly pad: Pad }[];
}

/** Decides which of the parts on the bus answers an access, as the wires between them and the chip would. */
export class AddressDecoder<Target extends Placement> {
  /** Those that have an address come first, and so win. */
  targets: readonly Target[] = [];
  private readonly pins = new Map<Target, TargetPins>();

  /** @param onChange Called when a pin changes that decides which part answers. */
  constructor(
    private readonly pads: Pads,
    private readonly onChange: () => void,
  ) {}

  /** Gives a function that removes the part. */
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

  /** The part that the address decoding picks, for any of `length` addresses in an area with this chip select. */
  decode(address: number, length: number, chipSelect: string | undefined): Target | undefined {
    return this.targets.find((target) =>
      target.chipSelect === undefined
        ? findRangeStart(target, address, length) !== undefined
        : target.chipSelect === chipSelect && this.pads.wire(chipSelect).routed,
    );
  }

  /** The part whose chip select pin is a port that is held low, as P62 is after a reset. */
  get heldLow(): Target | undefined {
    return this.targets.find((target) => this.pins.get(target)?.select?.portOutput === 0);
  }

  /** Which of a part's bytes an address reaches. */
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

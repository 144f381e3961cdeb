import type { Pad } from '../pins/pad.js';
import type { Pads } from '../pins/pads.js';
import { startHolding, type Placement } from './board.js';

/** The pins that a part behind a chip select hangs on. Until firmware gives them their functions, they are ports. */
interface Lines {
  readonly select: Pad | undefined;
  /** The address lines that it has and that a port can take over. */
  readonly address: readonly { readonly mask: number; readonly pad: Pad }[];
}

/** Decides which of the parts on the bus answers an access, as the wires between them and the chip would. */
export class SelectLines<Part extends Placement> {
  /** Those that have an address come first, and so win. */
  parts: readonly Part[] = [];
  private readonly lines = new Map<Part, Lines>();

  /** @param onChange Called when a pin changes that decides which part answers. */
  constructor(
    private readonly pads: Pads,
    private readonly onChange: () => void,
  ) {}

  /** Gives a function that removes the part. */
  add(part: Part): () => void {
    const stops: (() => void)[] = [];
    if (part.chipSelect === undefined) this.parts = [part, ...this.parts];
    else {
      const lines = this.linesOf(part, part.chipSelect);
      this.parts = [...this.parts, part];
      this.lines.set(part, lines);
      for (const pad of [lines.select, ...lines.address.map((line) => line.pad)]) {
        if (pad) stops.push(pad.observe(this.onChange));
      }
    }
    return () => {
      this.parts = this.parts.filter((other) => other !== part);
      this.lines.delete(part);
      for (const stop of stops) stop();
    };
  }

  /** The part that the address decoding picks, for any of `length` addresses in an area with this chip select. */
  decoded(address: number, length: number, chipSelect: string | undefined): Part | undefined {
    return this.parts.find((part) =>
      part.chipSelect === undefined
        ? startHolding(part, address, length) !== undefined
        : part.chipSelect === chipSelect && this.pads.wire(chipSelect).routed,
    );
  }

  /** The part whose chip select pin is a port that is held low, as P62 is after a reset. */
  get held(): Part | undefined {
    return this.parts.find((part) => this.lines.get(part)?.select?.portOutput === 0);
  }

  /** Which of a part's bytes an address reaches. */
  offsetIn(part: Part, address: number): number {
    const lines = this.lines.get(part);
    if (!lines) return (address - (startHolding(part, address) ?? 0)) % part.size;
    let offset = address % part.size;
    for (const { mask, pad } of lines.address) {
      const level = pad.portOutput;
      if (level !== undefined) offset = level ? offset | mask : offset & ~mask;
    }
    return offset;
  }

  private linesOf({ size }: Part, chipSelect: string): Lines {
    const { pads } = this;
    const address = Array.from({ length: Math.log2(size) }, (_, line) => line).flatMap((line) => {
      const pad = pads.carrying(`A${line}`);
      return pad?.description.data ? [{ mask: 2 ** line, pad }] : [];
    });
    return { select: pads.carrying(chipSelect), address };
  }
}

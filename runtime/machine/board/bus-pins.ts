// The pins that a board's chip selects and upper address lines are wired to. They are ports until firmware selects
// their bus functions, and firmware can switch banks with them. Their state is latched here at each change, so that the
// address decoding does not change before the bus has been told.
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { Pad } from '../pins/pad.js';
import type { BankSwitch, Pads } from '../pins/pads.js';
import type { Wire } from '../pins/wire.js';
import type { Placement } from './board.js';
import { addressSignal, chipSelectsOf } from './bus-signals.js';

/** What drives a pin. The first two values are the levels of a port output. A pin's second chip select is 4, and so on. */
const Driver = { low: 0, high: 1, other: 2, chipSelect: 3 } as const;

class BusPin {
  driver: number = Driver.other;
  /** The pin's `driver` is one digit of `BusPins.state`, and this is the digit's place value. */
  weight = 0;
  readonly latchAddress: number;
  readonly latchShift: number;

  constructor(
    readonly pad: Pad,
    /** For a chip select pin: the wires of all chip selects that it can carry. */
    readonly selects: readonly Wire[],
    /** For an address pin: its bit in an address. Otherwise 0. */
    readonly addressBit: number,
  ) {
    this.latchAddress = pad.description.data?.address ?? 0;
    this.latchShift = pad.description.data?.shift ?? 0;
  }
}

/** On a multiplexed bus, a pin can carry a low or a high address line. The board latches the low one from the data pins. */
const hasHigherLine = ({ description }: Pad, line: number): boolean =>
  description.functions.some(({ signal }) => Number(/^A(\d+)$/.exec(signal)?.[1]) > line);

export class BusPins implements BankSwitch {
  /** A number for the state of all the pins. It keeps its meaning until the next `connect`. */
  state = 0;
  /** The address lines whose pins are port outputs. */
  private portLines = 0;
  /** Those of `portLines` that are high. */
  private highLines = 0;
  private pins: BusPin[] = [];
  private readonly selects = new Map<string | undefined, BusPin>();
  private unsubscribers: (() => void)[] = [];

  constructor(
    private readonly chip: ChipDescription,
    private readonly pads: Pads,
    private readonly onChange: () => void,
  ) {
    pads.bankSwitch = this;
  }

  readonly observer = (): void => {
    const { state } = this;
    this.latch();
    if (this.state !== state) this.onChange();
  };

  /** Follows the pins that these memories and devices are wired to, and no others. */
  connect(targets: readonly Placement[]): void {
    const { pads, selects } = this;
    for (const unsubscribe of this.unsubscribers) unsubscribe();
    selects.clear();
    let largest = 1;
    for (const { chipSelect, size } of targets) {
      if (chipSelect === undefined) continue;
      largest = Math.max(largest, size);
      const pad = pads.carrying(chipSelect);
      if (pad) selects.set(chipSelect, [...selects.values()].find((pin) => pin.pad === pad) ?? this.selectPin(pad));
    }
    this.pins = [...new Set(selects.values())];
    for (let line = 0; 2 ** line < largest; line++) {
      const pad = pads.carrying(addressSignal(this.chip, line));
      if (pad?.description.data && !hasHigherLine(pad, line)) this.pins.push(new BusPin(pad, [], 2 ** line));
    }
    let weight = 1;
    for (const pin of this.pins) {
      pin.weight = weight;
      weight *= Driver.chipSelect + pin.selects.length;
    }
    this.unsubscribers = this.pins.map(({ pad }) => pad.observe(this.observer));
    this.latch();
  }

  /** The chip select that the port settings connect to the pin of this one, if any. Some pins can carry two. */
  signalOnPinOf(chipSelect: string | undefined): string | undefined {
    const pin = this.selects.get(chipSelect);
    return pin && pin.driver >= Driver.chipSelect ? pin.selects[pin.driver - Driver.chipSelect].name : undefined;
  }

  /** Whether a chip select's pin is a port output at low level, as P62 is after a reset. */
  isHeldLow(chipSelect: string | undefined): boolean {
    return this.selects.get(chipSelect)?.driver === Driver.low;
  }

  /** The address that the board sees when the chip puts out this physical address. */
  addressOnPins(address: number): number {
    return (address & ~this.portLines) | this.highLines;
  }

  latch(): void {
    this.portLines = 0;
    for (const pin of this.pins) {
      const routed = pin.selects.findIndex((wire) => wire.routed);
      pin.driver = routed >= 0 ? Driver.chipSelect + routed : (pin.pad.portOutput ?? Driver.other);
      if (pin.driver <= Driver.high) this.portLines |= pin.addressBit;
    }
    this.latchLevels();
  }

  onLatchesWritten(): void {
    this.latchLevels();
    this.onChange();
  }

  private selectPin(pad: Pad): BusPin {
    const { chip, pads } = this;
    const names = chipSelectsOf(chip).filter((name) => pads.carrying(name) === pad);
    return new BusPin(
      pad,
      names.map((name) => pads.wire(name)),
      0,
    );
  }

  private latchLevels(): void {
    const { pins } = this;
    const { registers } = this.pads;
    let state = 0;
    let highLines = 0;
    for (let index = 0; index < pins.length; index++) {
      const pin = pins[index];
      if (pin.driver <= Driver.high) {
        pin.driver = (registers[pin.latchAddress] >> pin.latchShift) & 1;
        highLines |= pin.addressBit * pin.driver;
      }
      state += pin.driver * pin.weight;
    }
    this.state = state;
    this.highLines = highLines;
  }
}

// The pins that a board's chip selects and upper address lines are wired to. They are ports until firmware selects
// their bus functions, and firmware can switch banks with them. Their state is latched here at each change, so that the
// address decoding does not change before the bus has been told.
import type { Pad } from '../pins/pad.js';
import type { Pads } from '../pins/pads.js';
import type { Wire } from '../pins/wire.js';
import type { Placement } from './board.js';

/** What drives a pin. The first two values are the levels of a port output. */
const Driver = { low: 0, high: 1, other: 2, chipSelect: 3 } as const;

interface BusPin {
  readonly pad: Pad;
  /** For a chip select pin: the chip select's wire. */
  readonly select: Wire | undefined;
  /** For an address pin: its bit in an address. Otherwise 0. */
  readonly addressBit: number;
  driver: number;
}

const driverOf = ({ pad, select }: BusPin): number =>
  select?.routed ? Driver.chipSelect : (pad.portOutput ?? Driver.other);

export class BusPins {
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
    private readonly pads: Pads,
    private readonly onChange: () => void,
  ) {}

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
      if (pad) selects.set(chipSelect, { pad, select: pads.wire(chipSelect), addressBit: 0, driver: Driver.other });
    }
    this.pins = [...selects.values()];
    for (let line = 0; 2 ** line < largest; line++) {
      const pad = pads.carrying(`A${line}`);
      if (pad?.description.data)
        this.pins.push({ pad, select: undefined, addressBit: 2 ** line, driver: Driver.other });
    }
    this.unsubscribers = this.pins.map((pin) => pin.pad.observe(() => this.update(pin)));
    this.latch();
  }

  /** Whether a chip select is connected to its pin. */
  isRouted(chipSelect: string): boolean {
    return this.selects.get(chipSelect)?.driver === Driver.chipSelect;
  }

  /** Whether a chip select's pin is a port output at low level, as P62 is after a reset. */
  isHeldLow(chipSelect: string | undefined): boolean {
    return this.selects.get(chipSelect)?.driver === Driver.low;
  }

  /** The address that the board sees when the CPU accesses this one. */
  addressOnPins(address: number): number {
    return (address & ~this.portLines) | this.highLines;
  }

  latch(): void {
    const { pins } = this;
    let state = 0;
    let portLines = 0;
    let highLines = 0;
    for (let index = 0; index < pins.length; index++) {
      const pin = pins[index];
      const driver = (pin.driver = driverOf(pin));
      state = state * ((pin.select ? Driver.chipSelect : Driver.other) + 1) + driver;
      if (driver <= Driver.high) portLines |= pin.addressBit;
      if (driver === Driver.high) highLines |= pin.addressBit;
    }
    this.state = state;
    this.portLines = portLines;
    this.highLines = highLines;
  }

  /** One write to a port may change several pins. The call for the first of them latches them all. */
  private update(pin: BusPin): void {
    if (driverOf(pin) === pin.driver) return;
    this.latch();
    this.onChange();
  }
}

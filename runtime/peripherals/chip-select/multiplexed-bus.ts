// The port that carries AD0 to AD7 (TMP91FY42 data sheet, section 3.5.1). It has no function register: an access to an
// external address takes its pins, and leaves them as inputs.
import type { FieldReference } from '../../../generated/support/chip-description.js';
import { maskOf, readField } from '../../../generated/support/fields.js';
import type { ClockEvent, Signal } from '../../../generated/support/services.js';
import type { ChipSelectView } from './chip-select-state.js';

export class MultiplexedBus {
  /** The bits that make the pins of the bus outputs of their port. */
  private readonly directionBits: FieldReference[] = [];
  private readonly strobes: Signal[];
  /** Makes the pins inputs, after the instruction that has accessed the bus. */
  private readonly takeOver: ClockEvent;
  /** Starts or stops watching bus cycles. This must happen between instructions, as for the WAIT pin. */
  private readonly watchChange: ClockEvent;
  private stopWatching: (() => void) | undefined = undefined;

  constructor(private readonly owner: ChipSelectView) {
    const { layout, signals, services } = owner;
    this.takeOver = services.clocks.createEvent('takePort', () => this.makePinsInputs());
    this.watchChange = services.clocks.createEvent('portReview', () => this.restore());
    for (let n = 0; `AD${n}` in layout.signals; n++) {
      const direction = services.pins.carrying(layout.signals[`AD${n}`])?.description.direction;
      if (typeof direction === 'object') this.directionBits.push(direction);
    }
    for (const address of new Set(this.directionBits.map(({ address }) => address))) {
      services.sfr.watch(address, () => this.update());
    }
    this.strobes = [signals.RD, signals.WR].filter((strobe) => strobe !== undefined);
    for (const strobe of this.strobes) strobe.onRouted(() => this.update());
  }

  /**
   * Watched code is interpreted. Firmware that has selected neither strobe cannot be using the bus, so it may keep the
   * port as an output and still run at full speed.
   */
  private get needsCycleWatch(): boolean {
    const { registers } = this.owner.services;
    return this.strobes.some(({ routed }) => routed) && this.directionBits.some((bit) => readField(registers, bit));
  }

  reset(): void {
    this.takeOver.cancel();
    this.restore();
  }

  restore(): void {
    if (this.needsCycleWatch) {
      this.stopWatching ??= this.owner.services.bus.watchCycles((address) => this.onBusCycle(address));
    } else {
      this.stopWatching?.();
      this.stopWatching = undefined;
    }
  }

  private update(): void {
    if (this.needsCycleWatch !== (this.stopWatching !== undefined)) this.watchChange.scheduleIn(0);
  }

  private onBusCycle(address: number): void {
    const { cpu, memory } = this.owner.services;
    if (cpu.running && memory.isExternal(address)) this.takeOver.scheduleIn(0);
  }

  private makePinsInputs(): void {
    const { registers, sfr } = this.owner.services;
    for (const bit of this.directionBits) sfr.write(bit.address, registers[bit.address] & ~maskOf(bit));
  }
}

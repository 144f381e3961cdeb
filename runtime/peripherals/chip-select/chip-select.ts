// The chip select/wait controller (TMP91C829 manual, section 3.7). It tells the memory map which chip select, bus width
// and wait states each external address has; the board decides which device answers there. It also owns the WAIT pin
// and bus release.
import { ChipSelectStub } from '../../../generated/peripherals/chip-select.js';
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import type { RegisterHooks } from '../../../generated/support/peripheral.js';
import type { BusController, PeripheralServices } from '../../../generated/support/services.js';
import { AreaReader, type DecodedArea } from './areas.js';
import { BusRelease } from './bus-release.js';
import { ChipSelectRules } from './chip-select-rules.js';
import type { ChipSelectState } from './chip-select-state.js';
import { WaitPin } from './wait-pin.js';

export class ChipSelect extends ChipSelectStub implements BusController {
  state: ChipSelectState = { wait: { phase: 'idle', rest: 0 }, released: false };
  /** The enabled areas, with the highest priority first. Decoded again whenever a register or the AM0 pin changes. */
  areas: readonly DecodedArea[];
  private readonly busRelease: BusRelease;
  private readonly waitPin: WaitPin;
  private readonly rules: ChipSelectRules;
  private readonly reader = new AreaReader(this.layout, this.services.registers);

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    this.areas = this.readAreas();
    this.rules = new ChipSelectRules(this);
    this.waitPin = new WaitPin(this, this.rules, () => this.busRelease.update());
    this.busRelease = new BusRelease(this, this.rules, this.waitPin);
    this.signals.AM0.listen(() => this.decode()).enabled = true;
    services.memory.setController(this);
  }

  areaAt(address: number): DecodedArea {
    let index = 0;
    while ((address ^ this.areas[index].start) & this.areas[index].compareMask) index++;
    return this.areas[index];
  }

  afterDevice(address: number): void {
    this.waitPin.onBusCycle(address);
  }

  override isBusy(): boolean {
    return this.waitPin.busy || this.busRelease.busy;
  }

  override onReset(): void {
    this.decode();
    this.waitPin.reset();
    this.busRelease.reset();
  }

  override onRestore(): void {
    this.areas = this.readAreas();
    this.services.memory.remap();
    this.waitPin.restore();
    this.busRelease.restore();
  }

  protected override hooksFor(register: string): RegisterHooks {
    const { address } = this.layout.registers[register];
    return {
      onWrite: (_value, previous) => {
        if (this.services.registers[address] !== previous) this.decode();
        this.rules.afterWrite(register);
      },
    };
  }

  private readAreas(): DecodedArea[] {
    return this.reader.read(this.signals.AM0.level === 0);
  }

  private decode(): void {
    this.areas = this.readAreas();
    this.services.memory.remap();
    this.waitPin.update();
  }
}

import { ChipSelectStub } from '../../../generated/peripherals/chip-select.js';
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import type { RegisterHooks } from '../../../generated/support/peripheral.js';
import type { BusController, PeripheralServices } from '../../../generated/support/services.js';
import { AreaReader, type DecodedArea } from './areas.js';
import { BusRelease } from './bus-release.js';
import { SettingCheck } from './chip-select-rules.js';
import type { ControllerState } from './chip-select-state.js';
import { WaitPin } from './wait-pin.js';

/** Gives each external address its chip select, width and waits. The board decides what is there. */
export class ChipSelect extends ChipSelectStub implements BusController {
  state: ControllerState = { wait: { phase: 'idle', rest: 0 }, released: false };
  /** Follows the registers and AM0. */
  areas: readonly DecodedArea[];
  private readonly busRelease: BusRelease;
  private readonly waitPin: WaitPin;
  private readonly check: SettingCheck;
  private readonly reader = new AreaReader(this.layout, this.services.registers);

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    this.areas = this.readAreas();
    this.check = new SettingCheck(this);
    this.waitPin = new WaitPin(this, this.check, () => this.busRelease.follow());
    this.busRelease = new BusRelease(this, this.check, this.waitPin);
    this.signals.AM0.listen(() => this.decode()).enabled = true;
    services.memory.setController(this);
  }

  areaAt(address: number): DecodedArea {
    let index = 0;
    while ((address ^ this.areas[index].start) & this.areas[index].compared) index++;
    return this.areas[index];
  }

  afterDevice(address: number): void {
    this.waitPin.noteCycle(address);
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
        this.check.afterWrite(register);
      },
    };
  }

  private readAreas(): DecodedArea[] {
    return this.reader.read(this.signals.AM0.level === 0);
  }

  private decode(): void {
    this.areas = this.readAreas();
    this.services.memory.remap();
    this.waitPin.follow();
  }
}

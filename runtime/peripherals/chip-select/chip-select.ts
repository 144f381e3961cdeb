// The chip select/wait controller (TMP91C829 manual, section 3.7). It tells the memory map which chip select, bus width
// and wait states each external address has; the board decides which device answers there. It also owns the WAIT pin
// and bus release.
import { ChipSelectStub } from '../../../generated/peripherals/chip-select.js';
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import type { RegisterHooks } from '../../../generated/support/peripheral.js';
import type { BusController, PeripheralServices } from '../../../generated/support/services.js';
import type { DecodedArea } from './areas.js';
import { BusRelease } from './bus-release.js';
import { areaCheckedAfter, ChipSelectRules } from './chip-select-rules.js';
import type { ChipSelectState } from './chip-select-state.js';
import { MultiplexedBus } from './multiplexed-bus.js';
import { Settings, type Setting } from './settings.js';
import { WaitPin } from './wait-pin.js';

export class ChipSelect extends ChipSelectStub implements BusController {
  state: ChipSelectState = { wait: { phase: 'idle', rest: 0 }, released: false };
  /** It is looked up again whenever a register or the AM0 pin changes. */
  private setting: Setting;
  private readonly busRelease: BusRelease;
  private readonly waitPin: WaitPin;
  private readonly multiplexedBus: MultiplexedBus | undefined;
  private readonly rules: ChipSelectRules;
  private readonly settings = new Settings(this.layout, this.services.registers);

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    this.setting = this.readSetting();
    this.rules = new ChipSelectRules(this);
    this.waitPin = new WaitPin(this, this.rules, () => this.busRelease.update());
    this.busRelease = new BusRelease(this, this.rules, this.waitPin);
    this.multiplexedBus = this.layout.features?.multiplexedBus && new MultiplexedBus(this);
    this.signals.AM0.listen(() => this.use(this.readSetting())).enabled = true;
    services.memory.setController(this);
  }

  get areas(): readonly DecodedArea[] {
    return this.setting.areas;
  }

  areaAt(address: number): DecodedArea {
    const { areas } = this;
    let index = 0;
    while ((address ^ areas[index].start) & areas[index].compareMask) index++;
    return areas[index];
  }

  afterDevice(address: number): void {
    this.waitPin.onBusCycle(address);
  }

  override isBusy(): boolean {
    return this.waitPin.busy || this.busRelease.busy;
  }

  override onReset(): void {
    this.use(this.readSetting());
    this.waitPin.reset();
    this.busRelease.reset();
    this.multiplexedBus?.reset();
    this.rules.checkModePins();
  }

  override onRestore(): void {
    this.setting = this.readSetting();
    this.services.memory.remap(this.setting);
    this.waitPin.restore();
    this.busRelease.restore();
    this.multiplexedBus?.restore();
  }

  protected override hooksFor(register: string): RegisterHooks {
    const { address } = this.layout.registers[register];
    const checkedArea = areaCheckedAfter(register);
    return {
      onWrite: (_value, previous) => {
        if (this.services.registers[address] !== previous)
          this.use(this.settings.readAfterWrite(this.setting, address));
        if (checkedArea !== undefined) this.rules.checkArea(checkedArea);
      },
    };
  }

  private readSetting(): Setting {
    return this.settings.read(!this.layout.features?.singleChip && this.signals.AM0.level === 0);
  }

  private use(setting: Setting): void {
    this.setting = setting;
    this.services.memory.remap(setting);
    this.waitPin.update();
  }
}

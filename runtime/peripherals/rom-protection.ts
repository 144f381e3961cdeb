// Detection of writes to ROM (TMP91C815 data sheet, section 3.3.6, part 5). It looks only at the CPU's address, so it
// works whatever memory is there, and does not stop the write.
import { RomProtectionStub } from '../../generated/peripherals/rom-protection.js';
import type { PeripheralLayout } from '../../generated/support/chip-description.js';
import type { PeripheralServices, WriteMonitor } from '../../generated/support/services.js';

const AREAS = [
  { start: 'flashStart', enable: 'ENFROM', flag: 'FFLAG' },
  { start: 'dataStart', enable: 'ENDROM', flag: 'DFLAG' },
  { start: 'programStart', enable: 'ENPROM', flag: 'PFLAG' },
] as const;
type Area = (typeof AREAS)[number];

export class RomProtection extends RomProtectionStub implements WriteMonitor {
  /** The enabled areas, for each combination of the enable bits. The bus recognises a setting by its object. */
  private readonly settings = new Map<string, readonly Area[]>();
  private enabled: readonly Area[] = [];

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    services.memory.addWriteMonitor(this);
  }

  covers(address: number): boolean {
    return this.enabledAreaAt(address) !== undefined;
  }

  onAreaWritten(address: number): void {
    const area = this.enabledAreaAt(address);
    if (!area) return;
    this.regs.EMCCR3[area.flag] = true;
    this.interrupts.INTP1.request();
  }

  override onReset(): void {
    this.remap();
  }

  override onRestore(): void {
    this.remap();
  }

  protected override onWriteEMCCR3(_value: number, previous: number): void {
    const { EMCCR3 } = this.regs;
    // Software can only clear a flag.
    for (const { flag } of AREAS) EMCCR3[flag] &&= EMCCR3.fieldsIn(previous)[flag];
    this.remap();
  }

  private enabledAreaAt(address: number): Area | undefined {
    const { constants } = this;
    return this.enabled.find(
      ({ start }) => address >= constants[start] && address < constants[start] + constants.areaSize,
    );
  }

  private remap(): void {
    const areas = AREAS.filter(({ enable }) => this.regs.EMCCR3[enable]);
    const key = areas.map(({ enable }) => enable).join();
    const setting = this.settings.get(key) ?? areas;
    this.settings.set(key, setting);
    if (setting !== this.enabled) this.services.memory.remap((this.enabled = setting));
  }
}

// The TMP91C815's MMU (its data sheet, section 3.8). In each of four local areas, a bank's number replaces the upper
// lines of the address. It also decodes eight chip selects, whatever the chip select controller's areas are.
import { MmuStub } from '../../generated/peripherals/mmu.js';
import type { PeripheralLayout } from '../../generated/support/chip-description.js';
import { maskOf } from '../../generated/support/fields.js';
import type { AddressMapper, BusRoute, PeripheralServices } from '../../generated/support/services.js';

const AREAS = [0, 1, 2, 3] as const;
type AreaNumber = (typeof AREAS)[number];

/** The area whose banks have chip selects of their own, and those chip selects, from bank 0 up. */
const DATA_AREA = 3;
const DATA_SELECTS = ['CS2B', 'CS2C', 'CS2D', 'CS2E', 'CS2F', 'CS2G'] as const;

interface LocalArea {
  readonly number: AreaNumber;
  /** The name of its register, which also names its RAM on a machine without a board. */
  readonly name: string;
  readonly start: number;
  /** The size of the area, of each of its banks, and of its common area. */
  readonly size: number;
  readonly commonStart: number | undefined;
  /** A mask of the address lines that a bank's number replaces. */
  readonly bankLines: number;
  /** The number of banks, with those that the data sheet prohibits. */
  readonly bankCount: number;
}

/** The bank of each area, or undefined for an area whose banks are not in use. */
type Setting = readonly (number | undefined)[];

const isWithin = (address: number, start: number, size: number): boolean => address >= start && address < start + size;

export class Mmu extends MmuStub implements AddressMapper {
  private readonly areas = AREAS.map((number) => this.describeArea(number));
  readonly rams = Object.fromEntries(this.areas.map(({ name, size, bankCount }) => [name, size * bankCount]));
  private readonly registers = AREAS.map((number) => this.regs[`LOCAL${number}`]);
  /** The setting for each content of the four registers. The bus recognises a return to a setting by its object. */
  private readonly settings = new Map<number, Setting>();
  private setting: Setting = [];

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    services.memory.addMapper(this);
    this.signals.BUSAK.listen(() => this.followBusRelease()).enabled = true;
  }

  routeOf(address: number): BusRoute | undefined {
    const area = this.areaAt(address);
    const bank = area && this.setting[area.number];
    if (area && bank !== undefined) return this.route(area, address, bank);
    const chipSelect = this.fixedSelectAt(address);
    return chipSelect === undefined ? undefined : { chipSelect };
  }

  routeInBank(address: number, bank: number): BusRoute | undefined {
    const area = this.areaAt(address);
    return area && bank < area.bankCount ? this.route(area, address, bank) : undefined;
  }

  override onReset(): void {
    this.remap();
  }

  override onRestore(): void {
    this.remap();
    this.followBusRelease();
  }

  protected override onWriteLOCAL0(): void {
    this.switchBank(0);
  }

  protected override onWriteLOCAL1(): void {
    this.switchBank(1);
  }

  protected override onWriteLOCAL2(): void {
    this.switchBank(2);
  }

  protected override onWriteLOCAL3(): void {
    this.switchBank(3);
  }

  private describeArea(number: AreaNumber): LocalArea {
    const { name, fields } = this.regs[`LOCAL${number}`].layout;
    const { addressLines: lines = { shift: 0, width: 0 }, width } = fields[`L${number}EA`];
    return {
      number,
      name,
      start: this.constants[`localStart${number}`],
      size: 2 ** lines.shift,
      commonStart: number === DATA_AREA ? undefined : this.constants[`commonStart${number}`],
      bankLines: maskOf(lines),
      bankCount: 2 ** width,
    };
  }

  private areaAt(address: number): LocalArea | undefined {
    return this.areas.find(({ start, size }) => isWithin(address, start, size));
  }

  private route(
    { number, name, start, size, commonStart, bankLines }: LocalArea,
    logical: number,
    bank: number,
  ): BusRoute {
    const address = (logical & ~bankLines) | (bank * size);
    const bankStart = address - (address % size);
    // Two banks can also be reached without the MMU: the common area, and the one that shows while banks are not in use.
    const ram = bankStart === start || bankStart === commonStart ? undefined : name;
    return { address, chipSelect: number === DATA_AREA ? this.dataSelectOf(bank) : this.fixedSelectAt(logical), ram };
  }

  private dataSelectOf(bank: number): string | undefined {
    const select = DATA_SELECTS.at(Math.floor(bank / this.constants.banksPerSelect));
    return select && this.layout.signals[select];
  }

  private fixedSelectAt(address: number): string | undefined {
    const { programStart, programSize, extraStart, extraSize } = this.constants;
    if (isWithin(address, programStart, programSize)) return this.layout.signals.CS2A;
    return isWithin(address, extraStart, extraSize) ? this.layout.signals.CSEXA : undefined;
  }

  private switchBank(number: AreaNumber): void {
    const before = this.setting[number];
    this.remap();
    const { cpu } = this.services;
    const { name, start, size } = this.areas[number];
    if (!cpu.running || !isWithin(cpu.pc, start, size)) return;
    const unbanked = this.unbankedNumber(number);
    if ((before ?? unbanked) === (this.setting[number] ?? unbanked)) return;
    const message = `${name} was changed by code in its own area, which switches that code away; do it from a common area`;
    this.services.report('forbidden-setting', name, message);
  }

  /** The bank that an area shows while its banks are not in use. */
  private unbankedNumber(number: AreaNumber): number {
    const { start, size, bankLines } = this.areas[number];
    return (start & bankLines) / size;
  }

  private remap(): void {
    let contents = 0;
    for (const { byte } of this.registers) contents = (contents << 8) | byte;
    let setting = this.settings.get(contents);
    if (!setting) this.settings.set(contents, (setting = this.readSetting()));
    if (setting !== this.setting) this.services.memory.remap((this.setting = setting));
  }

  private readSetting(): Setting {
    const { LOCAL0, LOCAL1, LOCAL2, LOCAL3 } = this.regs;
    return [
      LOCAL0.L0E ? LOCAL0.L0EA : undefined,
      LOCAL1.L1E ? LOCAL1.L1EA : undefined,
      LOCAL2.L2E ? LOCAL2.L2EA : undefined,
      LOCAL3.L3E ? LOCAL3.L3EA : undefined,
    ];
  }

  /** The MMU's outputs are part of the bus, so they float while another master has it (page 57). */
  private followBusRelease(): void {
    const { signals, chipSelects = [] } = this.layout;
    this.services.pins.setFloating([signals.EA24, signals.EA25, ...chipSelects], this.signals.BUSAK.level === 0);
  }
}

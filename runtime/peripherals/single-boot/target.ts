// What the single boot loader knows of the chip's memory: the password, the SUM and the product information (TMP91FY42
// data sheet, sections 3.14.4.10 and 3.14.4.16 to 3.14.4.18).
import type { SingleBootKind } from '../../../generated/peripherals/single-boot.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import { bytesOf } from '../boot-rom/host-link.js';
import { constantSeries } from '../boot-rom/lookup.js';
import { ERASED, type Flash } from '../flash/flash.js';

export type BootConstants = Readonly<Record<SingleBootKind['constants'], number>>;

/** A range of addresses. `end` is the first address after it. */
interface Area {
  readonly start: number;
  readonly end: number;
}

const VERSION_BYTES = 4;
const DUMMY_BYTES = 8;

const sumOf = (bytes: readonly number[]): number => bytes.reduce((sum, byte) => sum + byte, 0);

/** The byte that makes the sum of a block zero. */
export const checksumOf = (bytes: readonly number[]): number => -sumOf(bytes) & 0xff;

const littleEndian = (value: number, count: number): number[] => bytesOf(value, count).reverse();

export class Target {
  readonly ram: Area;
  /** The RAM that a program may be loaded into. */
  readonly userRam: Area;

  constructor(
    readonly flash: Flash,
    private readonly chip: ChipDescription,
    private readonly constants: BootConstants,
  ) {
    const { start = 0, size = 0 } = Object.values(chip.memory).find(({ kind }) => kind === 'ram') ?? {};
    this.ram = { start, end: start + size };
    this.userRam = { start, end: start + size - constants.workAreaSize };
  }

  /** The flash's addresses in single boot mode. */
  get flashArea(): Area {
    const { start, size } = this.flash.rom;
    return { start, end: start + size };
  }

  get isProtected(): boolean {
    return this.flash.isReadProtected || this.flash.isWriteProtected;
  }

  get isErased(): boolean {
    return !this.isProtected && this.read(0, this.flash.rom.size).every((byte) => byte === ERASED);
  }

  /** A password of equal bytes is refused, except on a blank chip: one whose reset vector is erased too. */
  accepts(password: readonly number[]): boolean {
    const { vectors, addressBits } = this.chip.cpu;
    const stored = this.read(this.offsetOf(this.constants.passwordAddress), password.length);
    if (stored.some((byte, index) => byte !== password[index])) return false;
    if (stored.some((byte) => byte !== stored[0])) return true;
    const resetVector = this.read(this.offsetOf(vectors.base + vectors.reset), addressBits / 8);
    return [...stored, ...resetVector].every((byte) => byte === ERASED);
  }

  /** The 16-bit sum of the flash's bytes, high byte first. */
  sum(): number[] {
    return bytesOf(sumOf(this.read(0, this.flash.rom.size)), 2);
  }

  /** Tables 3.14.10 and 3.14.11. */
  productInformation(): number[] {
    const { constants, flash, flashArea, ram, userRam } = this;
    const { sectors } = flash;
    const password = flashArea.start + this.offsetOf(constants.passwordAddress);
    const fuses =
      (flash.isReadProtected ? 0 : constants.readableFlag) | (flash.isWriteProtected ? 0 : constants.writableFlag);
    return [
      ...this.read(this.offsetOf(constants.versionAddress), VERSION_BYTES),
      ...constantSeries(constants, 'partNumber').flatMap(([, characters]) => bytesOf(characters, 4)),
      ...[password, ram.start, userRam.end - 1, ram.end - 1].flatMap((address) => littleEndian(address, 4)),
      ...new Array<number>(DUMMY_BYTES).fill(0),
      ...littleEndian(fuses, 2),
      ...[flashArea.start, flashArea.end - 1].flatMap((address) => littleEndian(address, 4)),
      ...littleEndian(sectors.length, 2),
      ...this.sectorGroups(),
    ];
  }

  /** For each run of sectors of one size: its address, that size in words, and the number of sectors. */
  private sectorGroups(): number[] {
    const { sectors, rom } = this.flash;
    const firsts = sectors.flatMap(({ size }, index) => (index > 0 && sectors[index - 1].size === size ? [] : [index]));
    return firsts.flatMap((first, group) => [
      ...littleEndian(rom.start + sectors[first].offset, 4),
      ...littleEndian(sectors[first].size / 2, 4),
      ...littleEndian((firsts.at(group + 1) ?? sectors.length) - first, 1),
    ]);
  }

  /** The offset in the flash of an address of single chip mode. */
  private offsetOf(address: number): number {
    return address - this.chip.memory[this.flash.region].start;
  }

  private read(offset: number, length: number): number[] {
    const { rom } = this.flash;
    return Array.from({ length }, (_, index) => rom.byteAt(offset + index));
  }
}

// Remembers the decoded areas for each content of the chip select registers. Firmware that switches banks goes round a
// few settings, so most writes find theirs at once.
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import { AreaReader, type DecodedArea } from './areas.js';

/** All settings are forgotten when there are this many settings and links between them. */
const MAX_REMEMBERED = 8192;

export interface Setting {
  /** The enabled areas, with the highest priority first. */
  readonly areas: readonly DecodedArea[];
  readonly narrowBus: boolean;
  /** The settings that writes have led to from this one, by the register's address and its new byte. */
  readonly afterWrite: Map<number, Setting>;
}

export class Settings {
  private readonly reader: AreaReader;
  private readonly addresses: readonly number[];
  private readonly byContents = new Map<string, Setting>();
  private remembered = 0;

  constructor(
    layout: PeripheralLayout,
    private readonly stored: Uint8Array,
  ) {
    this.reader = new AreaReader(layout, stored);
    this.addresses = Object.values(layout.registers).map(({ address }) => address);
  }

  /** The setting that the registers hold now. */
  read(narrowBus: boolean): Setting {
    if (this.remembered++ === MAX_REMEMBERED) {
      for (const { afterWrite } of this.byContents.values()) afterWrite.clear();
      this.byContents.clear();
      this.remembered = 0;
    }
    const contents = `${narrowBus} ${this.addresses.map((address) => this.stored[address]).join()}`;
    let setting = this.byContents.get(contents);
    if (!setting) {
      setting = { areas: this.reader.read(narrowBus), narrowBus, afterWrite: new Map() };
      this.byContents.set(contents, setting);
    }
    return setting;
  }

  /** Like `read`, when only the register at `address` has changed since `before`. */
  readAfterWrite(before: Setting, address: number): Setting {
    const write = (address << 8) | this.stored[address];
    let setting = before.afterWrite.get(write);
    if (!setting) before.afterWrite.set(write, (setting = this.read(before.narrowBus)));
    return setting;
  }
}

// Decodes the chip select registers into address areas, each with its range, bus width and wait states.
import type { PeripheralLayout, RegisterLayout } from '../../../generated/support/chip-description.js';
import { decodeField, extract, maskOf } from '../../../generated/support/fields.js';
import type { BusArea } from '../../../generated/support/services.js';

/** An enabled area. An address is in the area if it equals `start` in every bit that is set in `compareMask`. */
export interface DecodedArea extends BusArea {
  readonly start: number;
  readonly compareMask: number;
  /** The `n` in the names of the area's registers. Undefined for the external space outside all chip select areas. */
  readonly number: number | undefined;
  /** Whether the area is in 1+N wait mode, in which the WAIT pin can lengthen a bus cycle. */
  readonly usesWaitPin: boolean;
}

/** Reads the chip select registers. They are found by name, so that a derived chip can have more areas or fewer. */
export class AreaReader {
  constructor(
    private readonly layout: PeripheralLayout,
    private readonly stored: Uint8Array,
  ) {}

  /** The enabled areas, with the highest priority first. The last area matches every address. */
  read(narrowBus: boolean): DecodedArea[] {
    const { registers, signals } = this.layout;
    const areas: DecodedArea[] = [];
    for (let n = 0; `B${n}CS` in registers; n++) {
      const control = registers[`B${n}CS`];
      if (this.valueOf(control, `B${n}E`) === false) continue;
      const matchesAllAddresses = this.valueOf(control, `B${n}M`) === false;
      areas.push({
        ...this.busSettingsOf(control, `B${n}`, narrowBus),
        number: n,
        chipSelect: signals[`CS${n}`],
        start: this.linesIn(registers[`MSAR${n}`]),
        compareMask: matchesAllAddresses ? 0 : this.comparedLines(registers[`MAMR${n}`]),
      });
    }
    areas.push({
      ...this.busSettingsOf(registers.BEXCS, 'BEX', narrowBus),
      number: undefined,
      chipSelect: undefined,
      start: 0,
      compareMask: 0,
    });
    return areas;
  }

  private busSettingsOf(
    control: RegisterLayout,
    prefix: string,
    narrowBus: boolean,
  ): Pick<DecodedArea, 'width' | 'waits' | 'usesWaitPin'> {
    return {
      width: narrowBus || this.quantityOf(control, `${prefix}BUS`) === 8 ? 8 : 16,
      waits: this.quantityOf(control, `${prefix}W`),
      usesWaitPin: this.valueOf(control, `${prefix}W`) === 'ONE_PLUS_N',
    };
  }

  private valueOf({ address, fields }: RegisterLayout, name: string): unknown {
    return name in fields ? decodeField(fields[name], extract(this.stored[address], fields[name])) : undefined;
  }

  /** The quantity that a field selects. A reserved code acts as the field's reset value. */
  private quantityOf({ address, fields, reset }: RegisterLayout, name: string): number {
    const field = fields[name];
    const quantityIn = (byte: number): number | undefined =>
      field.values?.find(({ code }) => code === extract(byte, field))?.quantity;
    return quantityIn(this.stored[address]) ?? quantityIn(reset) ?? 0;
  }

  /** A mask of the address lines for which this register has a 1. */
  private linesIn({ address, fields }: RegisterLayout): number {
    let lines = 0;
    for (const field of Object.values(fields)) {
      const code = extract(this.stored[address], field);
      if (field.addressLines)
        lines |= field.width === 1 ? code * maskOf(field.addressLines) : code << field.addressLines.shift;
    }
    return lines;
  }

  /** A mask of the address lines to compare. Lines below the range of the mask register are never compared. */
  private comparedLines(mask: RegisterLayout): number {
    const lowest = Math.min(...Object.values(mask.fields).map(({ addressLines }) => addressLines?.shift ?? Infinity));
    return ~(this.linesIn(mask) | (2 ** lowest - 1));
  }
}

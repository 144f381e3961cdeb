import type { PeripheralLayout, RegisterLayout } from '../../../generated/support/chip-description.js';
import { decodeField, extract, maskOf } from '../../../generated/support/fields.js';
import type { BusArea } from '../../../generated/support/services.js';

/** An enabled area. It holds the addresses that equal `start` on the `compared` lines. */
export interface DecodedArea extends BusArea {
  readonly start: number;
  readonly compared: number;
  /** The `n` in its registers' names; undefined for the rest of external space. */
  readonly number: number | undefined;
  /** Whether the WAIT pin can lengthen its cycles. */
  readonly stretches: boolean;
}

/** Reads the chip select registers. They are found by name, so that a derived chip can have more areas or fewer. */
export class AreaReader {
  constructor(
    private readonly layout: PeripheralLayout,
    private readonly stored: Uint8Array,
  ) {}

  /** In order of priority. The last one holds every address. */
  read(narrowBus: boolean): DecodedArea[] {
    const { registers, signals } = this.layout;
    const areas: DecodedArea[] = [];
    for (let n = 0; `B${n}CS` in registers; n++) {
      const control = registers[`B${n}CS`];
      if (this.valueOf(control, `B${n}E`) === false) continue;
      const everywhere = this.valueOf(control, `B${n}M`) === false;
      areas.push({
        ...this.cycleOf(control, `B${n}`, narrowBus),
        number: n,
        chipSelect: signals[`CS${n}`],
        start: this.linesIn(registers[`MSAR${n}`]),
        compared: everywhere ? 0 : this.comparedLines(registers[`MAMR${n}`]),
      });
    }
    areas.push({
      ...this.cycleOf(registers.BEXCS, 'BEX', narrowBus),
      number: undefined,
      chipSelect: undefined,
      start: 0,
      compared: 0,
    });
    return areas;
  }

  private cycleOf(
    control: RegisterLayout,
    prefix: string,
    narrowBus: boolean,
  ): Pick<DecodedArea, 'width' | 'waits' | 'stretches'> {
    return {
      width: narrowBus || this.quantityOf(control, `${prefix}BUS`) === 8 ? 8 : 16,
      waits: this.quantityOf(control, `${prefix}W`),
      stretches: this.valueOf(control, `${prefix}W`) === 'ONE_PLUS_N',
    };
  }

  private valueOf({ address, fields }: RegisterLayout, name: string): unknown {
    return name in fields ? decodeField(fields[name], extract(this.stored[address], fields[name])) : undefined;
  }

  /** A reserved code acts as the one that a reset gives. */
  private quantityOf({ address, fields, reset }: RegisterLayout, name: string): number {
    const field = fields[name];
    const quantityIn = (byte: number): number | undefined =>
      field.values?.find(({ code }) => code === extract(byte, field))?.quantity;
    return quantityIn(this.stored[address]) ?? quantityIn(reset) ?? 0;
  }

  /** The address lines whose bits are 1. */
  private linesIn({ address, fields }: RegisterLayout): number {
    let lines = 0;
    for (const field of Object.values(fields)) {
      const code = extract(this.stored[address], field);
      if (field.addressLines)
        lines |= field.width === 1 ? code * maskOf(field.addressLines) : code << field.addressLines.shift;
    }
    return lines;
  }

  /** The lines below the lowest that the mask covers are never compared. */
  private comparedLines(mask: RegisterLayout): number {
    const lowest = Math.min(...Object.values(mask.fields).map(({ addressLines }) => addressLines?.shift ?? Infinity));
    return ~(this.linesIn(mask) | (2 ** lowest - 1));
  }
}

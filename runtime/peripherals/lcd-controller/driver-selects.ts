// RAM mode (TMP91C815 data sheet, section 3.14.5 and tables 3.14.2 and 3.14.3). The drivers hold the picture themselves,
// and the controller only decodes their chip enables from the CPU's address.
import type { AddressMapper, BusRoute } from '../../../generated/support/services.js';
import type { LcdView } from './lcd-state.js';

/** The chip enables, from the lowest address up. */
const ENABLES = ['D1BSCP', 'D2BLP', 'D3BFR', 'DLEBCD'] as const;

/** The first driver has `size` addresses from `start`, and the others follow it. */
interface DriverRanges {
  readonly start: number;
  readonly size: number;
}

const NO_DRIVERS: DriverRanges = { start: Infinity, size: 1 };

export class DriverSelects implements AddressMapper {
  private readonly sequential: DriverRanges;
  private readonly random: DriverRanges;
  private ranges: DriverRanges | undefined = undefined;

  constructor(private readonly owner: LcdView) {
    const { constants, services } = owner;
    this.sequential = { start: constants.externalStart, size: constants.sequentialSize };
    this.random = { start: constants.randomStart, size: constants.randomSize };
    services.memory.makeExternal(constants.externalStart, constants.externalSize);
    services.memory.addMapper(this);
  }

  routeOf(address: number): BusRoute | undefined {
    const { start, size } = this.ranges ?? NO_DRIVERS;
    const enable = address < start ? undefined : ENABLES.at(Math.floor((address - start) / size));
    return enable && { chipSelect: this.owner.layout.signals[enable] };
  }

  /** Call it when MODE or MMULCD may have changed. */
  update(): void {
    const { regs, services } = this.owner;
    const inRamMode = regs.LCDCTL.MMULCD ? this.random : this.sequential;
    const ranges = regs.LCDSAL.MODE === 'RAM' ? inRamMode : NO_DRIVERS;
    if (ranges !== this.ranges) services.memory.remap((this.ranges = ranges));
  }
}

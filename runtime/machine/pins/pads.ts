import type { ChipDescription, PinDescription } from '../../../generated/support/chip-description.js';
import { maskOf } from '../../../generated/support/fields.js';
import type { Level } from '../../../generated/support/services.js';
import type { DirectionBits } from '../../cpu/io-space.js';
import type { RegisterCache } from '../../cpu/register-cache.js';
import type { Scheduler } from '../clocks/scheduler.js';
import { InputSchedule, type InputScheduleState } from './input-schedule.js';
import { Pad, type PadContext } from './pad.js';
import type { Wire, Wires } from './wire.js';

/** An internal signal that is low while STOP mode has put the pins into high impedance. */
export const PINS_DRIVEN = 'standby.pinsDriven';

/** A level that is applied to a pin from outside. `null` releases the pin. */
export type Drive = Level | null;

/** What one pin puts on a wired-AND bus. A pull-up gives way to any level that is driven. */
export type BusDrive = Drive | 'pullUp';

/** When several pins meet on a bus, the first of these that any of them has wins. */
const BUS_DRIVES_BY_STRENGTH: readonly BusDrive[] = [0, 1, 'pullUp'];

type DriveChange = { readonly cycle: number; readonly pin: string } & (
  { readonly drive: Drive; readonly fromBus?: undefined } | { readonly drive: BusDrive; readonly fromBus: true }
);

export interface PadsState extends InputScheduleState<DriveChange> {
  /** The levels that are applied from outside the chip, by pin name. */
  drives: Record<string, Drive>;
  /** The levels that come from the other pins of a wired-AND bus. Only a 0 or a 1 overrides `drives`. */
  busDrives?: Record<string, BusDrive>;
}

/** A connection from one pin to another, where either of the two can be a line of a wired-AND bus. */
export interface BusLink {
  readonly from: Pads;
  readonly target: Pad;
  /** The level that the link applies to its target. */
  readonly drive: BusDrive;
  /** Makes the present times of the two machines count as the same moment. */
  align(): void;
}

/** The board's address decoding, which follows some pins. */
export interface BankSwitch {
  /** The function that observes each of those pins. */
  readonly observer: () => void;
  /** Called once instead of `observer`, if a write has changed only latches that nothing else watches. */
  onLatchesWritten(): void;
}

/** The pads of all pins, with the levels that are applied to them from outside, now and in the future. */
export class Pads implements PadContext {
  state: PadsState;
  readonly all: readonly Pad[];
  /** Counts the changes of any pad's routing, drive or watchers, so that a port knows when its masks are out of date. */
  version = 0;
  bankSwitch: BankSwitch | undefined = undefined;
  /** The functions and port pins whose outputs a peripheral has switched off, as in a bus release. */
  readonly floatingOutputs = new Set<string>();
  /** The links that drive this chip's pins. */
  readonly busLinks = new Set<BusLink>();
  /** For the address of each port's latches, the register that has its direction bits. */
  private readonly directionBits = new Map<number, DirectionBits>();
  private readonly byName = new Map<string, Pad>();
  private readonly schedule: InputSchedule<DriveChange>;
  private readonly driven: Wire;
  /** The pins, such as AM0, whose level selects the function of other pins. */
  private readonly modePins = new Set<string>();

  constructor(
    chip: ChipDescription,
    readonly registers: Uint8Array,
    private readonly cache: RegisterCache,
    private readonly wires: Wires,
    scheduler: Scheduler,
    drives: Readonly<Record<string, Level>>,
  ) {
    this.state = { drives: { ...drives }, scheduled: [], next: 0 };
    this.all = chip.pins.map((pin) => new Pad(pin, this));
    for (const pad of this.all) {
      this.byName.set(pad.description.name, pad);
      this.noteDirectionBit(pad.description);
      for (const { when, inverted = [] } of pad.description.functions) {
        for (const condition of [...when, ...inverted]) if ('pin' in condition) this.modePins.add(condition.pin);
      }
    }
    this.copyDrivesToPads();
    this.schedule = new InputSchedule(scheduler, 'pins', this, (change) => this.apply(change));
    this.driven = wires.get(PINS_DRIVEN);
    this.driven.listen(() => this.update()).enabled = true;
  }

  /** Whether a change of some pin is scheduled for the future. */
  get hasScheduledDrive(): boolean {
    return this.schedule.pending;
  }

  /** The pad that has this signal among its functions. */
  carrying(signal: string): Pad | undefined {
    return this.all.find(({ description }) =>
      description.functions.some((pinFunction) => pinFunction.signal === signal),
    );
  }

  wire(name: string): Wire {
    return this.wires.get(name);
  }

  levelOf(pin: string): Level {
    return this.byName.get(pin)?.level ?? 0;
  }

  isHighImpedance(name: string): boolean {
    if (this.driven.lastLevel === 0) return true;
    return this.floatingOutputs.size > 0 && this.floatingOutputs.has(name);
  }

  directionBitsOf(latches: number): DirectionBits {
    return this.directionBits.get(latches) ?? { storage: latches, mask: 0 };
  }

  hasAlignedDirection({ data }: PinDescription): boolean {
    return data !== undefined && (this.directionBitsOf(data.address).mask & maskOf(data)) !== 0;
  }

  onPadChanged(): void {
    this.version++;
    this.cache.dropAll();
  }

  /** Drives a pin at `cycle`, or at once if that cycle has come. Drives for the same cycle keep their order. */
  drive(pin: string, drive: Drive, cycle: number): void {
    this.schedule.add({ cycle, pin, drive });
  }

  /** What a pin puts on a bus: the chip's output, or else what the user and the resistors apply to the pin. */
  busDriveFrom(pad: Pad): BusDrive {
    const outside = this.state.drives[pad.description.name];
    return pad.output ?? (outside === 0 ? 0 : (outside ?? pad.restingLevel) === 1 ? 'pullUp' : null);
  }

  /** Like `drive`, with the combined level of all the links to a pad. */
  driveFromLinks(pad: Pad, cycle: number): void {
    const pin = pad.description.name;
    const drives = [...this.busLinks].filter(({ target }) => target === pad).map(({ drive }) => drive);
    const drive = BUS_DRIVES_BY_STRENGTH.find((each) => drives.includes(each)) ?? null;
    // A machine that ran ahead on its own may have left older levels, which must not replace this one.
    this.schedule.cancelFrom(cycle, (change) => change.fromBus === true && change.pin === pin);
    this.schedule.add({ cycle, pin, drive, fromBus: true });
  }

  /** Updates the routing and the level of every pin from the registers. */
  update(): void {
    for (const pad of this.all) pad.route();
    for (const pad of this.all) pad.publish();
  }

  /** Call it after the registers, `state` and the wires' levels have been restored. It makes no edge. */
  onRestore(): void {
    this.copyDrivesToPads();
    for (const pad of this.all) pad.connect();
    for (const pad of this.all) pad.restoreRoutes();
  }

  private noteDirectionBit({ data, direction }: PinDescription): void {
    if (!data || typeof direction !== 'object' || direction.shift !== data.shift) return;
    const { storage, mask } = this.directionBits.get(data.address) ?? { storage: direction.address, mask: 0 };
    if (storage === direction.address) this.directionBits.set(data.address, { storage, mask: mask | maskOf(data) });
  }

  private copyDrivesToPads(): void {
    for (const [name, pad] of this.byName) pad.drive = this.driveOf(name);
  }

  private driveOf(pin: string): Level | undefined {
    const fromBus = this.state.busDrives?.[pin];
    const own = this.state.drives[pin];
    return fromBus === 'pullUp' ? (own ?? 1) : (fromBus ?? own ?? undefined);
  }

  private apply({ pin, drive, fromBus }: DriveChange): void {
    const pad = this.byName.get(pin);
    if (!pad) return;
    if (fromBus) (this.state.busDrives ??= {})[pin] = drive;
    else this.state.drives[pin] = drive;
    pad.drive = this.driveOf(pin);
    this.onPadChanged();
    if (this.modePins.has(pin)) this.update();
    else pad.publish();
  }
}

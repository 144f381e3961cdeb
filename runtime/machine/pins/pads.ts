import type { Level } from '../../../generated/support/services.js';
import type { System } from '../system.js';
import { Timetable, type TimetableState } from '../clocks/timetable.js';
import type { Wire } from './wire.js';
import { Pad, type PadSurroundings } from './pad.js';

/** A signal that is low while STOP has released the pins. */
export const PINS_DRIVEN = 'standby.pinsDriven';

/** `null` lets go of the pin. */
export type Drive = Level | null;

interface DriveChange {
  readonly cycle: number;
  readonly pin: string;
  readonly drive: Drive;
}

export interface PadsState extends TimetableState<DriveChange> {
  /** What the world outside applies, by pin. */
  drives: Record<string, Drive>;
}

/** Every pin's circuit, and all that the world outside does to them, now and later. */
export class Pads implements PadSurroundings {
  state: PadsState;
  readonly registers: Uint8Array;
  readonly all: readonly Pad[];
  /** The functions whose outputs a bus release has switched off. */
  floatingSignals: ReadonlySet<string> | undefined;
  private readonly byName = new Map<string, Pad>();
  private readonly timetable: Timetable<DriveChange>;
  private readonly driven: Wire;
  /** The pins, such as AM0, whose level selects a function of others. */
  private readonly modePins = new Set<string>();

  constructor(
    private readonly system: System,
    drives: Readonly<Record<string, Level>>,
  ) {
    this.state = { drives: { ...drives }, scheduled: [], next: 0 };
    this.registers = system.registers;
    this.all = system.chip.pins.map((pin) => new Pad(pin, this));
    for (const pad of this.all) {
      this.byName.set(pad.description.name, pad);
      for (const { when } of pad.description.functions) {
        for (const condition of when) if ('pin' in condition) this.modePins.add(condition.pin);
      }
    }
    this.takeDrives();
    this.timetable = new Timetable(system.scheduler, 'pins', this, ({ pin, drive }) => this.apply(pin, drive));
    this.driven = system.wire(PINS_DRIVEN);
    this.driven.listen(() => this.update()).enabled = true;
  }

  /** Whether a drive is still to come. */
  get expectsDrive(): boolean {
    return this.timetable.pending;
  }

  /** The pad that has this signal among its functions. */
  carrying(signal: string): Pad | undefined {
    return this.all.find(({ description }) => description.functions.some((use) => use.signal === signal));
  }

  wire(name: string): Wire {
    return this.system.wire(name);
  }

  levelOf(pin: string): Level {
    return this.byName.get(pin)?.level ?? 0;
  }

  isReleased(signal: string | undefined): boolean {
    if (this.driven.settled === 0) return true;
    return signal !== undefined && this.floatingSignals?.has(signal) === true;
  }

  /** A cycle that is not in the future means now. Drives for the same cycle keep their order. */
  drive(pin: string, drive: Drive, cycle: number): void {
    this.timetable.add({ cycle, pin, drive });
  }

  /** Brings every pin into line with the registers. */
  update(): void {
    for (const pad of this.all) pad.route();
    for (const pad of this.all) pad.publish();
  }

  /** Call it once the registers, `state` and the wires' levels are back. It makes no edge. */
  onRestore(): void {
    this.takeDrives();
    for (const pad of this.all) pad.connect();
    for (const pad of this.all) pad.restoreRoutes();
  }

  private takeDrives(): void {
    for (const [name, pad] of this.byName) pad.drive = this.state.drives[name] ?? undefined;
  }

  private apply(pin: string, drive: Drive): void {
    const pad = this.byName.get(pin);
    if (!pad) return;
    this.state.drives[pin] = drive;
    pad.drive = drive ?? undefined;
    if (this.modePins.has(pin)) this.update();
    else pad.publish();
  }
}

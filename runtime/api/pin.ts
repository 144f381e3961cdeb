// The objects in `mcu.pins`, through which a user reads, drives, watches and connects the chip's pins.
import { callback } from '../../common/arguments/checks.js';
import { guardNames, refuseAssignments } from '../../common/arguments/members.js';
import { describe } from '../../common/arguments/refuse.js';
import type { Level } from '../../generated/support/services.js';
import { InputError } from '../../common/input-error.js';
import { PinLink, type PinOwner } from './pin-link.js';
import { cycleOf, type When } from './when.js';
import type { Pad } from '../machine/pins/pad.js';
import type { Drive } from '../machine/pins/pads.js';
import { checkLevel, pinNames } from '../machine/pins/pin-names.js';

/** A pin, seen from outside the chip. */
export class Pin {
  static {
    refuseAssignments(this, { level: 'use drive(level)', floating: 'use release()' });
  }

  /** @internal */
  constructor(
    private readonly owner: PinOwner,
    /** @internal */
    readonly pad: Pad,
  ) {}

  /** The pin's name in the manual, such as `P80`, even if you looked the pin up by a function's name. */
  get name(): string {
    return this.pad.description.name;
  }

  /** The pin's current logic level. A floating pin reads as 0. */
  get level(): Level {
    return this.pad.level;
  }

  /** Whether the pin floats: nothing drives it or pulls it up or down. */
  get floating(): boolean {
    return this.pad.value === undefined;
  }

  /**
   * Drives the pin from outside, now or at the time `when`. The level acts as if through a resistor: it overrides the
   * chip's pull-up, but the chip's own output overrides it.
   */
  drive(level: Level | boolean, when?: When): void {
    this.schedule(checkLevel(this.name, level), when);
  }

  /** Stops driving the pin from outside, now or at the time `when`. */
  release(when?: When): void {
    this.schedule(null, when);
  }

  /**
   * Calls the listener at each change of level, with the new level and the chip time in seconds since power-on.
   * @returns A function that removes the listener.
   */
  watch(listener: (level: Level, seconds: number) => void): () => void {
    callback(listener, `${this.name}.watch: the listener`);
    const { pad } = this;
    const { scheduler, hertz } = this.owner.system;
    let last = pad.level;
    return pad.observe(() => {
      const { level } = pad;
      if (level !== last) listener((last = level), scheduler.now / hertz);
    });
  }

  /**
   * Drives another pin, of this machine or another, with the chip's output on this pin. If the target's machine is
   * behind in chip time, it sees each change at the exact time. If it is ahead, it sees the change immediately, which
   * is late. `runTogether` keeps machines in step. For an I2C line, connect every two of its pins in both directions.
   * @returns A function that disconnects the pins.
   */
  connect(target: Pin): () => void {
    if (!(target instanceof Pin)) {
      throw new InputError(
        `${this.name} can be connected only to a pin, such as other.pins.${this.name}, not to ${describe(target)}`,
      );
    }
    const link = new PinLink(this.owner, this.pad, target.owner, target.pad);
    return () => link.disconnect();
  }

  private schedule(drive: Drive, when: When | undefined): void {
    const { system } = this.owner;
    system.pads.drive(this.name, drive, cycleOf(system, this.name, when));
  }
}

/**
 * @internal Creates the object behind `mcu.pins`. The names of pin functions, such as `TXD0`, are not enumerable, so
 * that a list of the object's keys has each pin once.
 */
export function pinsOf(owner: PinOwner): Record<string, Pin> {
  const { chip, pads } = owner.system;
  const pins = Object.fromEntries(pads.all.map((pad) => [pad.description.name, new Pin(owner, pad)]));
  for (const [name, pin] of pinNames(chip)) Object.defineProperty(pins, name, { value: pins[pin] });
  return guardNames(pins, { missing: `the ${chip.name} has no pin`, change: '.drive(level)' });
}

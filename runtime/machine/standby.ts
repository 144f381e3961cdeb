import type { StandbyMode } from '../../generated/support/chip-description.js';
import { Slot } from '../cpu/layout.js';
import { HaltCheck } from './diagnostics/halt-check.js';
import { PINS_DRIVEN } from './pins/pads.js';
import type { Alarm } from './clocks/scheduler.js';
import type { System } from './system.js';
import type { Wire } from './pins/wire.js';

/** What the clock generator's registers say about the next HALT. */
export interface StandbySettings {
  readonly mode: StandbyMode;
  /** Oscillator cycles from the request that ends STOP until the clocks run again. */
  readonly warmUp: number;
  readonly drivesPinsInStop: boolean;
}

/** Takes the chip into a standby mode when the CPU halts, and out of it again. */
export class Standby {
  state: { mode: StandbyMode | null } = { mode: null };
  settings: StandbySettings = { mode: 'IDLE2', warmUp: 0, drivesPinsInStop: true };
  /** Told when the system clock starts again after IDLE1 or STOP. */
  readonly onClockStart: (() => void)[] = [];
  private readonly pinsDriven: Wire;
  private readonly warmedUp: Alarm;
  private readonly check: HaltCheck;

  constructor(private readonly system: System) {
    this.pinsDriven = system.wire(PINS_DRIVEN);
    this.warmedUp = system.scheduler.createAlarm('standby.warmedUp', () => this.endWarmUp());
    this.check = new HaltCheck(system);
    // The host can write an I2 bit while the CPU is halted.
    const followBit = (): void => void (this.state.mode && system.clocks.gate(this.state.mode));
    for (const { runsInIdle } of system.chip.peripherals) {
      if (runsInIdle) system.registerSpace.watch(runsInIdle.address, followBit);
    }
  }

  get warmingUp(): boolean {
    return this.warmedUp.cycle !== Infinity;
  }

  /** Of the HALT that began the present mode. */
  get haltAddress(): number {
    return this.check.haltAddress();
  }

  get stopsSystemClock(): boolean {
    return this.state.mode !== null && this.state.mode !== 'IDLE2';
  }

  /** Brings the mode into line with the CPU and the requests. Call it between instructions. */
  follow(): void {
    const { slots, interrupts } = this.system;
    if (slots[Slot.halted]) {
      if (this.state.mode === null) this.enter();
      if (interrupts.wakeRequested) this.wake();
    }
    if (!slots[Slot.halted] && this.state.mode !== null) this.leave();
  }

  leave(): void {
    const { stopsSystemClock } = this;
    this.system.scheduler.set(this.warmedUp, Infinity);
    this.setMode(undefined);
    if (stopsSystemClock) for (const listener of this.onClockStart) listener();
  }

  onRestore(): void {
    const { interrupts, clocks, resetControl } = this.system;
    interrupts.standby = this.state.mode ?? undefined;
    // Starting the clocks even for an instant would disturb a chip that is held in reset.
    if (!resetControl.asserted) clocks.gate(interrupts.standby);
  }

  private enter(): void {
    this.setMode(this.settings.mode);
    this.check.run(this.settings.mode);
  }

  private wake(): void {
    const { slots, scheduler } = this.system;
    if (this.state.mode !== 'STOP') slots[Slot.halted] = 0;
    else if (!this.warmingUp) scheduler.set(this.warmedUp, scheduler.now + this.settings.warmUp);
  }

  private endWarmUp(): void {
    const { slots, interrupts, diagnostics } = this.system;
    slots[Slot.halted] = 0;
    if (interrupts.wakeRequested) return;
    const message = 'the request that ended STOP went away during the warm-up; hold a level until its handler starts';
    diagnostics.report('forbidden-timing', 'warm-up', message);
  }

  private setMode(mode: StandbyMode | undefined): void {
    this.state.mode = mode ?? null;
    this.system.interrupts.standby = mode;
    this.system.clocks.gate(mode);
    this.pinsDriven.set(mode === 'STOP' && !this.settings.drivesPinsInStop ? 0 : 1);
  }
}

import type { StandbyMode } from '../../generated/support/chip-description.js';
import type { StandbySettings } from '../../generated/support/services.js';
import { Slot } from '../cpu/layout.js';
import type { Alarm, Scheduler } from './clocks/scheduler.js';
import { HaltCheck, type HaltContext } from './diagnostics/halt-check.js';
import { PINS_DRIVEN } from './pins/pads.js';
import type { Wire } from './pins/wire.js';
import type { RegisterSpace } from './registers/register-space.js';
import type { ResetControl } from './reset-control.js';

interface StandbyContext extends HaltContext {
  readonly registerSpace: RegisterSpace;
  readonly resetControl: ResetControl;
  readonly scheduler: Scheduler;
}

/** Puts the chip into IDLE2, IDLE1 or STOP when the CPU halts, and wakes it when an interrupt releases the HALT. */
export class Standby {
  state: { mode: StandbyMode | null } = { mode: null };
  settings: StandbySettings = { mode: 'IDLE2', warmUp: 0, drivesPinsInStop: true };
  /** Called when the system clock starts again after IDLE1 or STOP. */
  readonly clockStartListeners: (() => void)[] = [];
  /** Called when any standby mode has ended. */
  readonly wakeListeners: (() => void)[] = [];
  /** Called when the chip has entered STOP. */
  readonly stopListeners: (() => void)[] = [];
  private readonly pinsDriven: Wire;
  private readonly warmedUp: Alarm;
  private readonly check: HaltCheck;

  constructor(private readonly context: StandbyContext) {
    this.pinsDriven = context.wires.get(PINS_DRIVEN);
    this.warmedUp = context.scheduler.createAlarm('standby.warmedUp', () => this.endWarmUp());
    this.check = new HaltCheck(context);
    // A test or the debugger can write a peripheral's I2 (run in IDLE2) bit while the CPU is halted.
    const updateClocks = (): void => void (this.state.mode && context.clocks.setMode(this.state.mode));
    for (const { runsInIdle } of context.chip.peripherals) {
      if (runsInIdle) context.registerSpace.watch(runsInIdle.address, updateClocks);
    }
  }

  get warmingUp(): boolean {
    return this.warmedUp.cycle !== Infinity;
  }

  /** The address of the HALT instruction that began the present mode. */
  get haltAddress(): number {
    return this.check.haltAddress();
  }

  get stopsSystemClock(): boolean {
    return this.state.mode !== null && this.state.mode !== 'IDLE2';
  }

  /** Enters or leaves standby, as the CPU's state and the requests demand. Call it between instructions. */
  update(): void {
    const { slots, interrupts } = this.context;
    if (slots[Slot.halted]) {
      if (this.state.mode === null) this.enter();
      if (interrupts.wakeRequested) this.wake();
    }
    if (!slots[Slot.halted] && this.state.mode !== null) this.leave();
  }

  leave(): void {
    const { stopsSystemClock, wakeListeners } = this;
    const wasAsleep = this.state.mode !== null;
    this.context.scheduler.set(this.warmedUp, Infinity);
    this.setMode(undefined);
    if (stopsSystemClock) for (const listener of this.clockStartListeners) listener();
    for (let index = 0; wasAsleep && index < wakeListeners.length; index++) wakeListeners[index]();
  }

  onRestore(): void {
    const { interrupts, clocks, resetControl } = this.context;
    interrupts.standby = this.state.mode ?? undefined;
    // Starting the clocks even for an instant would disturb a chip that is held in reset.
    if (!resetControl.asserted) clocks.setMode(interrupts.standby);
  }

  private enter(): void {
    const { mode } = this.settings;
    this.setMode(mode);
    if (mode === 'STOP') for (const listener of this.stopListeners) listener();
    this.check.run(mode);
  }

  private wake(): void {
    const { slots, scheduler } = this.context;
    if (this.state.mode !== 'STOP') slots[Slot.halted] = 0;
    else if (!this.warmingUp) scheduler.set(this.warmedUp, scheduler.now + this.settings.warmUp);
  }

  private endWarmUp(): void {
    const { slots, interrupts, diagnostics } = this.context;
    slots[Slot.halted] = 0;
    if (interrupts.wakeRequested) return;
    const message = 'the request that ended STOP went away during the warm-up; hold a level until its handler starts';
    diagnostics.report('forbidden-timing', 'warm-up', message);
  }

  private setMode(mode: StandbyMode | undefined): void {
    this.state.mode = mode ?? null;
    this.context.interrupts.standby = mode;
    this.context.clocks.setMode(mode);
    this.pinsDriven.set(this.drivesPinsIn(mode) ? 1 : 0);
  }

  private drivesPinsIn(mode: StandbyMode | undefined): boolean {
    if (mode === 'STOP') return this.settings.drivesPinsInStop;
    return mode !== 'IDLE1' || this.settings.drivesPinsInIdle1 !== false;
  }
}

// The reset and standby services.
import { InputError } from '../../../common/input-error.js';
import type { StandbyMode } from '../../../generated/support/chip-description.js';
import type { ResetService, Signal, StandbyService, StandbySettings } from '../../../generated/support/services.js';
import type { ServiceContext } from './context.js';

export class ResetAccess implements ResetService {
  readonly pin: Signal;

  constructor(private readonly context: ServiceContext) {
    this.pin = context.resetControl.pin;
  }

  get asserted(): boolean {
    return this.context.resetControl.asserted;
  }

  request(states = 0): void {
    const { runState, resetControl } = this.context;
    if (runState.resetting || runState.restoring) {
      throw new InputError(
        'reset.request cannot be called during a reset or a restore; call it from an event or a hook',
      );
    }
    resetControl.pulse(states);
  }
}

export class StandbyAccess implements StandbyService {
  constructor(private readonly context: ServiceContext) {}

  get mode(): StandbyMode | undefined {
    return this.context.standby.state.mode ?? undefined;
  }

  get stopsSystemClock(): boolean {
    return this.context.standby.stopsSystemClock;
  }

  get haltAddress(): number {
    return this.context.standby.haltAddress;
  }

  configure(settings: StandbySettings): void {
    this.context.standby.settings = settings;
  }

  onStop(listener: () => void): void {
    this.context.standby.stopListeners.push(listener);
  }

  onClockStart(listener: () => void): void {
    this.context.standby.clockStartListeners.push(listener);
  }

  onWake(listener: () => void): void {
    this.context.standby.wakeListeners.push(listener);
  }
}

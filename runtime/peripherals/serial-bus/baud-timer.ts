// Times the halves of the serial clock, in either mode. It counts only while P4EN is 1.
import type { Clock, ClockEvent } from '../../../generated/support/services.js';
import { fieldName } from '../rules/message-format.js';
import type { BusView } from './bus-state.js';

export class BaudTimer {
  /** fFPH, as long as firmware gives the prescalers the source that the data sheet demands. */
  readonly clock: Clock;
  private readonly event: ClockEvent;

  constructor(
    private readonly bus: BusView,
    onExpiry: () => void,
  ) {
    this.clock = bus.services.clock('prescaler');
    this.event = this.clock.createEvent('baud', onExpiry);
  }

  get isCounting(): boolean {
    return this.event.pending;
  }

  start(ticks: number): void {
    const { regs, state, services } = this.bus;
    this.cancel();
    if (regs.SBI0BR1.P4EN) return this.event.scheduleIn(ticks);
    state.stalledDelay = ticks;
    const field = fieldName(regs.SBI0BR1, 'P4EN');
    services.report(
      'forbidden-setting',
      field,
      `the serial bus waits for its clock, since ${field} is 0; set it first`,
    );
  }

  /** Call it when P4EN may have been set. */
  resume(): void {
    const { regs, state } = this.bus;
    if (regs.SBI0BR1.P4EN && state.stalledDelay !== null) this.start(state.stalledDelay);
  }

  cancel(): void {
    this.bus.state.stalledDelay = null;
    this.event.cancel();
  }
}

import { PeripheralStub } from 'tlcs900';

class WindowWatchdog extends PeripheralStub {
  state = { fedAt: 0, causedReset: false };
  clock = this.services.clock('system');
  timeout = this.clock.createEvent('timeout', () => this.resetChip('too late'));

  onWriteWWFEED() {
    const elapsed = this.clock.ticks - this.state.fedAt;
    if (this.timeout.pending && elapsed < this.constants.windowOpens) return this.resetChip('too early');
    this.state.fedAt = this.clock.ticks;
    this.timeout.scheduleIn(this.constants.timeout);
  }

  // The cause is kept in `state`, because a reset clears every register.
  onReset() {
    this.timeout.cancel();
    this.regs.WWSTAT.WWRST = this.state.causedReset;
  }

  // Without this, a run would stop at a HALT, although the watchdog is about to end it.
  isBusy() {
    return this.timeout.pending && this.clock.running;
  }

  resetChip(fault) {
    this.state.causedReset = true;
    this.services.report('window-watchdog', this.layout.name, `the watchdog was fed ${fault}, so it reset the chip`);
    this.services.reset.request(this.constants.resetStates);
  }
}

export const peripherals = { WindowWatchdog };

// The two lines of I2C mode: the clock with its stretching and synchronisation, start and stop conditions, and
// arbitration. The interface acts on the levels that it reads back from the bus, and not on what it has sent.
import type { ClockEvent, Level, Listener } from '../../../generated/support/services.js';
import type { BaudTimer } from './baud-timer.js';
import type { BusView, I2cState } from './bus-state.js';
import { I2cShifter } from './i2c-shifter.js';
import type { SerialBusRules } from './serial-bus-rules.js';

export class I2c {
  private readonly shifter: I2cShifter;
  private readonly listeners: readonly Listener[];
  private readonly sdaChange: ClockEvent;
  /** BB falls before the stop condition, and firmware may halt at once. So standby does not delay this event. */
  private readonly stopCondition: ClockEvent;
  /** Keeps a run going after a stop condition, because a decoder misses an edge at the very end of a waveform. */
  private readonly busFree: ClockEvent;

  constructor(
    private readonly bus: BusView,
    private readonly timer: BaudTimer,
    private readonly rules: SerialBusRules,
  ) {
    const { signals, services } = bus;
    this.shifter = new I2cShifter(bus);
    this.sdaChange = timer.clock.createEvent('sda', () => this.setSda(this.state.nextSda));
    this.stopCondition = services.clocks.createEvent('stop', () => this.generateStop());
    this.busFree = services.clocks.createEvent('free', () => {});
    this.listeners = [signals.SI, signals.SDA].map((input) => input.listen(() => this.sample()));
    timer.clock.onGated(() => this.sample());
    signals.SO.sharedLine = signals.SCL.sharedLine = true;
    signals.SDA.undriven = signals.SI.undriven = 1;
  }

  get isBusy(): boolean {
    return this.stopCondition.pending || this.busFree.pending || (this.sdaChange.pending && this.timer.clock.running);
  }

  /** Samples the bus without taking any level for an edge, and follows it from now on if I2C mode is selected. */
  listen(): void {
    const { SI, SDA } = this.bus.signals;
    this.updateListeners();
    this.state.scl = SI.level;
    this.state.sda = SDA.level;
  }

  /** Cancels the events, and ignores the bus until the next call of `listen`. */
  cancel(): void {
    this.cancelEvents();
    for (const listener of this.listeners) listener.enabled = false;
  }

  updateListeners(): void {
    for (const listener of this.listeners) listener.enabled = this.isSelected;
  }

  /** Carries out a write to SBI0CR2. */
  onCommand(): void {
    const { SBI0CR2, SBI0SR } = this.bus.regs;
    const { MST, TRX, BB, PIN } = SBI0CR2;
    const { isMaster, ending, isAddressed } = this.state;
    const condition = MST && TRX && PIN ? (BB ? 'start' : 'stop') : undefined;
    SBI0SR.AL = false;
    if (ending === 'stop' && SBI0SR.BB && condition !== 'stop') this.rules.reportCommandDuringStop();
    if (condition === 'start' && (!isMaster || ending)) this.requestStart();
    else if (isMaster && !ending) {
      SBI0SR.MST = MST;
      SBI0SR.TRX = TRX;
      if (!MST || condition === 'stop') this.requestEnding(MST ? 'stop' : 'restart');
    } else if (!isMaster) {
      SBI0SR.MST = MST && !SBI0SR.BB;
      SBI0SR.TRX = TRX && (isAddressed || !SBI0SR.BB);
    }
    if (PIN) this.resume();
    if (this.state.scl === 0) this.scheduleSda();
  }

  /** Call it at each read or write of SBI0DBR. */
  onDataAccess(): void {
    const { SBI0SR } = this.bus.regs;
    SBI0SR.AL = SBI0SR.AAS = false;
    this.resume();
    if (this.state.scl === 0) this.scheduleSda();
  }

  onTimer(): void {
    const { state } = this;
    switch (state.phase) {
      case 'high':
        return this.setScl(0);
      case 'low':
        state.phase = 'rising';
        return this.setScl(1);
      case 'lastLow':
        state.phase = 'lastRising';
        this.bus.regs.SBI0SR.BB = false;
        // After a NACK, LRB is 1 already, so it cannot tell firmware that a slave is still holding SCL low.
        if (state.ending === 'restart' && this.bus.regs.SBI0SR.LRB) state.restartFrom = this.bus.services.clocks.now;
        return this.setScl(1);
      case 'startSetup':
        state.phase = 'idle';
        if (state.scl === 1) this.generateStart();
    }
  }

  private get state(): I2cState {
    return this.bus.state.i2c;
  }

  private get isSelected(): boolean {
    return this.bus.regs.SBI0CR2.SBIM === 'I2C';
  }

  /** The reserved code is taken as the next in the series, one step slower than the slowest clock. */
  private get lowTime(): number {
    const { SBI0CR1 } = this.bus.regs;
    const quantities = (): number[] => SBI0CR1.layout.fields.SCK.values?.map(({ quantity = 0 }) => quantity) ?? [];
    return SBI0CR1.quantityOf('SCK') ?? 2 * Math.max(1, ...quantities());
  }

  private get highTime(): number {
    return this.lowTime + this.bus.constants.extraHighClocks;
  }

  private get highCycles(): number {
    return Math.ceil(this.highTime * this.timer.clock.period);
  }

  private setScl(level: Level): void {
    this.bus.signals.SCL.set((this.state.sclOutput = level));
    this.sample();
  }

  private setSda(level: Level): void {
    this.bus.signals.SO.set((this.state.sdaOutput = level));
    this.sample();
  }

  /** Looks for an edge on the bus. Our own outputs count even if the port settings keep them from the pins. */
  private sample(): void {
    const { state } = this;
    // In standby the interface sees nothing, except the edge that `stopCondition` waits for.
    if (!this.isSelected || !(this.timer.clock.running || state.phase === 'lastRising')) return;
    const { SI, SDA } = this.bus.signals;
    const { scl, sda } = state;
    state.scl = (state.sclOutput & SI.level) as Level;
    state.sda = (state.sdaOutput & SDA.level) as Level;
    if (state.scl > scl) this.onSclRise();
    else if (state.scl < scl) this.onSclFall();
    else if (scl === 1 && state.sda > sda) this.onStop();
    else if (scl === 1 && state.sda < sda && state.sdaOutput === 1) this.onOtherStart();
  }

  private onSclRise(): void {
    const { state, shifter } = this;
    this.bus.regs.SBI0SR.LRB = state.sda === 1;
    if (state.phase === 'lastRising') return this.onLastRise();
    if (state.isMaster && shifter.isSending && state.sda !== state.sdaOutput) this.loseArbitration();
    shifter.shiftIn(state.sda);
    if (state.isMaster) return this.beginHigh();
    state.phase = 'idle';
    this.startWhenFree();
  }

  /** Another master may have ended the high half early. Our low half then starts too, which synchronises the clocks. */
  private onSclFall(): void {
    const { regs, interrupts } = this.bus;
    const { state } = this;
    const isFirstWord = state.word === 'first';
    if (!state.ending && this.shifter.finishWord()) {
      if (isFirstWord && state.isAddressed) this.rules.checkI2cSettings();
      state.phase = 'held';
      this.timer.cancel();
      regs.SBI0SR.PIN = false;
      interrupts.INTSBI.request();
      this.setScl(0);
    } else if (state.phase === 'high') this.beginLow();
    this.scheduleSda();
  }

  private beginHigh(): void {
    this.state.phase = 'high';
    this.timer.start(this.highTime);
  }

  private beginLow(): void {
    const { state } = this;
    state.phase = state.ending ? 'lastLow' : 'low';
    if (state.ending) this.shifter.end();
    this.timer.start(this.lowTime);
    this.setScl(0);
  }

  /** Call it only while SCL is low, since a change of SDA is otherwise a start or a stop condition. */
  private scheduleSda(): void {
    const { state } = this;
    const preparesStop = state.ending === 'stop' && state.word === 'none';
    state.nextSda = preparesStop ? 0 : this.shifter.output;
    if (state.nextSda === state.sdaOutput) this.sdaChange.cancel();
    else if (!this.sdaChange.pending) this.sdaChange.scheduleIn(this.bus.constants.sdaHoldClocks);
  }

  private resume(): void {
    this.bus.regs.SBI0SR.PIN = true;
    if (this.state.phase === 'held') this.beginLow();
  }

  private requestStart(): void {
    const { SBI0SR, SBI0BR1 } = this.bus.regs;
    const { state } = this;
    this.rules.checkI2cSettings();
    this.rules.checkStartTiming();
    if (SBI0SR.BB && !state.ending) {
      // Two masters share a start condition, if the second comes before the first has pulled SCL low.
      const canJoin = state.word === 'first' && state.pulses === 0 && state.scl === 1;
      return canJoin ? this.generateStart() : this.reportLoss();
    }
    if (state.phase === 'idle' && state.scl === 1 && SBI0BR1.P4EN) return this.generateStart();
    state.startQueued = true;
    this.startWhenFree();
  }

  private startWhenFree(): void {
    const { state } = this;
    if (!state.startQueued || state.phase !== 'idle' || state.scl === 0) return;
    state.phase = 'startSetup';
    this.timer.start(this.highTime);
  }

  private generateStart(): void {
    const { SBI0SR } = this.bus.regs;
    this.beginTransfer();
    this.state.startQueued = false;
    this.state.isMaster = SBI0SR.MST = SBI0SR.TRX = true;
    this.beginHigh();
    this.setSda(0);
  }

  private onOtherStart(): void {
    const { SBI0SR } = this.bus.regs;
    if (this.state.startQueued) return this.generateStart();
    this.beginTransfer();
    if (this.state.isMaster) this.loseArbitration();
    SBI0SR.MST = SBI0SR.TRX = false;
  }

  private beginTransfer(): void {
    this.bus.regs.SBI0SR.BB = true;
    this.state.restartFrom = null;
    this.sdaChange.cancel();
    this.shifter.begin();
  }

  /** The request takes effect in the present low half of SCL, or else in the next. */
  private requestEnding(ending: 'stop' | 'restart'): void {
    this.state.ending = ending;
    if (this.state.phase === 'low') this.beginLow();
  }

  private onLastRise(): void {
    const { state } = this;
    if (state.ending === 'stop') {
      state.phase = 'stopSetup';
      return this.stopCondition.scheduleIn(this.highCycles);
    }
    state.restartFrom ??= this.bus.services.clocks.now;
    this.leaveBus();
    this.startWhenFree();
  }

  /** The interface leaves the bus even if another device keeps SDA low, so that no stop condition appears. */
  private generateStop(): void {
    this.onStop();
    this.setSda(1);
    this.busFree.scheduleIn(this.highCycles);
  }

  private onStop(): void {
    this.bus.regs.SBI0SR.BB = false;
    this.state.restartFrom = null;
    this.shifter.end();
    this.leaveBus();
    this.startWhenFree();
  }

  private loseArbitration(): void {
    this.leaveBus();
    this.reportLoss();
  }

  /** Sets AL now, and has INTSBI requested at the end of the word. */
  private reportLoss(): void {
    this.bus.regs.SBI0SR.AL = this.state.hasLost = true;
  }

  private leaveBus(): void {
    const { SBI0SR } = this.bus.regs;
    const { state } = this;
    state.isMaster = SBI0SR.MST = SBI0SR.TRX = false;
    state.ending = null;
    state.phase = 'idle';
    this.cancelEvents();
  }

  private cancelEvents(): void {
    for (const event of [this.timer, this.sdaChange, this.stopCondition, this.busFree]) event.cancel();
  }
}

// The clocked 8-bit SIO mode. A bit goes out at each falling edge of SCK, and one comes in at each rising edge, the
// least significant first.
import type { ClockEvent, Level, Listener } from '../../../generated/support/services.js';
import { noEdges } from '../rules/pulse-rules.js';
import type { BaudTimer } from './baud-timer.js';
import { IDLE_WORD, WORD_BITS, type BusView, type SioState } from './bus-state.js';
import type { SerialBusRules } from './serial-bus-rules.js';

export class Sio {
  private readonly externalClock: Listener;
  private readonly endOfHold: ClockEvent;

  constructor(
    private readonly bus: BusView,
    private readonly timer: BaudTimer,
    private readonly rules: SerialBusRules,
  ) {
    const { SCK } = bus.signals;
    this.externalClock = SCK.listen((level) => this.onExternalEdge(level));
    this.endOfHold = timer.clock.createEvent('end', () => this.stop());
    // SCK is both an input and an output, so it asks for the output's level when the port turns it round.
    SCK.drivenBy({ refresh: () => this.driveClock(), watchedChanged: () => {}, nextChange: () => Infinity });
    SCK.undriven = 1;
  }

  get isBusy(): boolean {
    return this.endOfHold.pending && this.timer.clock.running;
  }

  updateListeners(): void {
    this.externalClock.enabled = this.state.phase !== 'idle' && this.state.halfPeriod === null;
  }

  /** Ends the transfer at once, and leaves SCK and SO high. */
  stop(): void {
    const { regs, signals } = this.bus;
    this.state.phase = 'idle';
    regs.SBI0SR.SIOF = regs.SBI0SR.SEF = false;
    this.timer.cancel();
    this.endOfHold.cancel();
    this.updateListeners();
    this.driveClock();
    signals.SO.set(1);
  }

  /** Carries out a write to SBI0CR1. */
  onCommand(previous: number): void {
    const { SBI0CR1 } = this.bus.regs;
    const { phase } = this.state;
    if (SBI0CR1.SIOINH) {
      SBI0CR1.SIOS = SBI0CR1.SIOINH = false;
      if (phase !== 'idle') this.abort();
    } else if (phase !== 'idle' && phase !== 'ending') {
      this.rules.checkSioSettingsKept(previous);
      this.goOn();
    } else if (SBI0CR1.SIOS) this.start();
  }

  /** Call it at each read or write of SBI0DBR. A write replaces the received word too. */
  onDataAccess(): void {
    this.state.isUnread = false;
    this.goOn();
  }

  onTimer(): void {
    if (this.state.phase === 'low') this.onRise();
    else this.onFall();
  }

  private get state(): SioState {
    return this.bus.state.sio;
  }

  /** Clearing SIOS does not take back a word that is written already, or one for which the internal clock has started. */
  private get hasNextWord(): boolean {
    const { regs, state } = this.bus;
    const { sends, hasUnderrun } = state.sio;
    if (hasUnderrun) return false;
    return regs.SBI0CR1.SIOS || (sends ? state.written !== null : this.timer.isCounting);
  }

  private start(): void {
    const { regs, signals } = this.bus;
    const { state } = this;
    const period = regs.SBI0CR1.quantityOf('SCK');
    this.endOfHold.cancel();
    state.phase = 'between';
    state.sends = regs.SBI0CR1.SIOM !== 'RECEIVE';
    state.receives = regs.SBI0CR1.SIOM === 'RECEIVE' || regs.SBI0CR1.SIOM === 'TRANSMIT_RECEIVE';
    state.halfPeriod = period === undefined ? null : Math.max(1, period >> 1);
    state.hasUnderrun = state.isUnread = false;
    state.edges = noEdges();
    regs.SBI0SR.SIOF = true;
    this.rules.checkSioStart();
    this.updateListeners();
    if (state.sends) signals.SO.set(this.bus.state.lastSioBit);
    this.goOn();
  }

  /** Between words: ends the transfer, starts the clock, or leaves it in the automatic wait. */
  private goOn(): void {
    const { state, timer } = this;
    if (state.phase !== 'between') return;
    if (!this.hasNextWord) return this.finish();
    const isReady = state.sends ? this.bus.state.written !== null : !state.isUnread;
    if (isReady && state.halfPeriod !== null && !timer.isCounting) timer.start(state.halfPeriod);
  }

  private finish(): void {
    if (!this.state.sends) return this.stop();
    this.state.phase = 'ending';
    this.endOfHold.scheduleIn(this.bus.constants.soHoldClocks);
  }

  private abort(): void {
    this.bus.state.written = null;
    this.stop();
  }

  private driveClock(): void {
    const { phase, halfPeriod } = this.state;
    this.bus.signals.SCK.set(phase === 'low' && halfPeriod !== null ? 0 : 1);
  }

  private onExternalEdge(level: Level): void {
    const { phase } = this.state;
    if (this.bus.regs.SBI0CR2.SBIM !== 'SIO' || !this.timer.clock.running) return;
    this.rules.checkSckEdge();
    if (level === 1 && phase === 'low') this.onRise();
    else if (level === 0 && (phase === 'between' || phase === 'high')) this.onFall();
  }

  private onFall(): void {
    const { regs, signals } = this.bus;
    const { state } = this;
    if (state.phase === 'between') this.beginWord();
    state.phase = 'low';
    if (!state.receives) regs.SBI0SR.SEF = state.pulses < WORD_BITS - 1;
    if (state.halfPeriod !== null) this.timer.start(state.halfPeriod);
    this.driveClock();
    if (state.sends) signals.SO.set((this.bus.state.lastSioBit = (state.shiftRegister & 1) as Level));
  }

  private onRise(): void {
    const { regs, signals } = this.bus;
    const { state } = this;
    state.shiftRegister = (state.shiftRegister >> 1) | (signals.SI.level << (WORD_BITS - 1));
    state.phase = ++state.pulses < WORD_BITS ? 'high' : 'between';
    if (state.receives) regs.SBI0SR.SEF = state.phase === 'high';
    if (state.phase === 'between') this.finishWord();
    else if (state.halfPeriod !== null) this.timer.start(state.halfPeriod);
    this.driveClock();
  }

  private beginWord(): void {
    const { state, interrupts } = this.bus;
    const { sio, written } = state;
    sio.pulses = 0;
    if (!sio.sends) return;
    sio.shiftRegister = written ?? IDLE_WORD;
    state.written = null;
    if (written === null) this.rules.reportLate('written');
    if (sio.receives) return;
    if (written === null) sio.hasUnderrun = true;
    else interrupts.INTSBI.request();
  }

  private finishWord(): void {
    const { regs, state, interrupts } = this.bus;
    const { sio } = state;
    if (sio.receives && sio.isUnread) this.rules.reportLate('read');
    else if (sio.receives) {
      regs.SBI0DBR.DB = sio.shiftRegister;
      state.written = null;
      sio.isUnread = true;
      interrupts.INTSBI.request();
    }
    this.goOn();
  }
}

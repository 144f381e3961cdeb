// The serial bus interface, or SBI (TMP91FY42 data sheet, section 3.10). This file selects the mode, and passes the
// register accesses to it: i2c.ts has the I2C bus mode, and sio.ts the clocked 8-bit SIO mode.
import { SerialBusStub } from '../../../generated/peripherals/serial-bus.js';
import { BaudTimer } from './baud-timer.js';
import { initialState, type BusState } from './bus-state.js';
import { I2c } from './i2c.js';
import { SerialBusRules } from './serial-bus-rules.js';
import { Sio } from './sio.js';

export class SerialBus extends SerialBusStub {
  state: BusState = initialState();
  private readonly rules = new SerialBusRules(this);
  private readonly timer: BaudTimer = new BaudTimer(this, () => this.mode?.onTimer());
  private readonly i2c = new I2c(this, this.timer, this.rules);
  private readonly sio = new Sio(this, this.timer, this.rules);

  override onReset(): void {
    this.initialise();
  }

  override onRestore(): void {
    this.i2c.updateListeners();
    this.sio.updateListeners();
  }

  override isBusy(): boolean {
    return (this.timer.isCounting && this.timer.clock.running) || this.i2c.isBusy || this.sio.isBusy;
  }

  protected override onWriteSBI0CR1(_value: number, previous: number): void {
    if (this.mode === this.sio) this.sio.onCommand(previous);
  }

  protected override onWriteSBI0CR2(_value: number, previous: number): void {
    const { SBI0CR1, SBI0CR2 } = this.regs;
    const before = SBI0CR2.fieldsIn(previous);
    if (before.SWRST === 'FIRST' && SBI0CR2.SWRST === 'SECOND') return this.softwareReset();
    if (before.SBIM !== SBI0CR2.SBIM) {
      if (before.SBIM === 'I2C') this.rules.checkLeavingI2c();
      // Firmware may fill the buffer, or set SIOS, before it selects the mode.
      this.initialise(before.SBIM === 'PORT' ? this.state.written : null);
      if (this.mode === this.sio) this.sio.onCommand(SBI0CR1.byte);
    }
    if (this.mode === this.i2c && SBI0CR2.SWRST !== 'FIRST') this.i2c.onCommand();
  }

  protected override onWriteSBI0DBR(word: number): void {
    if (this.state.sio.phase !== 'idle') this.rules.checkSioWrite();
    this.state.written = word;
    this.mode?.onDataAccess();
  }

  protected override onReadSBI0DBR(): void {
    this.mode?.onDataAccess();
  }

  protected override onWriteSBI0BR1(): void {
    this.timer.resume();
  }

  private get mode(): I2c | Sio | undefined {
    const { SBIM } = this.regs.SBI0CR2;
    return SBIM === 'I2C' ? this.i2c : SBIM === 'SIO' ? this.sio : undefined;
  }

  /** The mode and the baud rate registers are kept. */
  private softwareReset(): void {
    const { SBI0CR1, SBI0CR2, I2C0AR } = this.regs;
    const { SBIM } = SBI0CR2;
    for (const register of [SBI0CR1, SBI0CR2, I2C0AR]) register.byte = register.layout.reset;
    SBI0CR2.SBIM = SBIM;
    this.initialise();
  }

  /** Drops any transfer, releases the lines, and starts the selected mode afresh. */
  private initialise(written: number | null = null): void {
    const { regs, signals } = this;
    this.state = { ...initialState(), written };
    regs.SBI0SR.byte = regs.SBI0SR.layout.reset;
    this.i2c.cancel();
    this.sio.stop();
    signals.SCL.set(1);
    this.i2c.listen();
  }
}

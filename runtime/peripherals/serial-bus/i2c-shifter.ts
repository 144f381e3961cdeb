// The words of I2C mode: their bits, the acknowledge, and address recognition. It follows the clock on the bus, whoever
// drives it, so a master that loses arbitration goes on as a slave in the same word.
import type { Level } from '../../../generated/support/services.js';
import { IDLE_WORD, WORD_BITS, type BusView } from './bus-state.js';

const GENERAL_CALL = 0;

/** The first word holds the slave's address, followed by the direction bit. */
const addressIn = (word: number): number => word >> 1;
const isRead = (word: number): boolean => (word & 1) === 1;

export class I2cShifter {
  constructor(private readonly bus: BusView) {}

  /** Whether the next pulse carries a data bit of our own. */
  get isSending(): boolean {
    return this.isTransmitter && this.bus.state.i2c.pulses < this.bits;
  }

  /** The level to put on SDA for the next pulse. */
  get output(): Level {
    const { regs, state } = this.bus;
    const { pulses } = state.i2c;
    if (!this.takesPart || !regs.SBI0SR.PIN) return 1;
    if (pulses >= this.bits) return this.isTransmitter ? 1 : 0;
    // INTSBI clears the written word, so a transmitter that gets no new one sends zeros.
    return this.isTransmitter ? ((((state.written ?? 0) >> (WORD_BITS - 1 - pulses)) & 1) as Level) : 1;
  }

  /** Call it at a start condition. */
  begin(): void {
    const { regs, state } = this.bus;
    this.end();
    regs.SBI0CR1.BC = 0;
    state.i2c.word = 'first';
  }

  /** Call it when the transfer is over, which may be in the middle of a word. */
  end(): void {
    const { regs, state } = this.bus;
    regs.SBI0SR.AD0 = false;
    state.i2c.isAddressed = false;
    this.beginWord('none');
  }

  /** Call it at a rising edge of SCL. */
  shiftIn(sda: Level): void {
    const { i2c } = this.bus.state;
    if (i2c.word === 'none' || ++i2c.pulses > this.bits) return;
    i2c.received = (i2c.received << 1) | sda;
    if (i2c.word !== 'first' || i2c.pulses < WORD_BITS || i2c.isMaster) return;
    const { SA, ALS } = this.bus.regs.I2C0AR;
    i2c.isAddressed = ALS || i2c.received === GENERAL_CALL || addressIn(i2c.received) === SA;
  }

  /** Call it at a falling edge of SCL. Returns true if the edge ends a word that software must respond to. */
  finishWord(): boolean {
    const { regs, state } = this.bus;
    const { word, pulses, received, hasLost, isMaster } = state.i2c;
    if (word === 'none' || pulses < this.bits + Number(regs.SBI0CR1.ACK)) return false;
    const concernsUs = this.takesPart || hasLost;
    if (concernsUs) {
      regs.SBI0DBR.DB = received & IDLE_WORD;
      // A slave that was not acknowledged must leave SDA to the master, however slowly software clears TRX.
      state.written = !isMaster && this.isTransmitter && regs.SBI0SR.LRB ? IDLE_WORD : null;
      if (word === 'first') this.finishFirstWord();
    }
    this.beginWord('later');
    return concernsUs;
  }

  private get bits(): number {
    return this.bus.state.i2c.word === 'first' ? WORD_BITS : this.bus.regs.SBI0CR1.BC || WORD_BITS;
  }

  private get takesPart(): boolean {
    const { word, isMaster, isAddressed } = this.bus.state.i2c;
    return word !== 'none' && (isMaster || isAddressed);
  }

  private get isTransmitter(): boolean {
    const { isMaster, word } = this.bus.state.i2c;
    return this.bus.regs.SBI0SR.TRX && (isMaster || word === 'later');
  }

  private beginWord(word: 'none' | 'later'): void {
    const { i2c } = this.bus.state;
    i2c.word = word;
    i2c.pulses = i2c.received = 0;
    i2c.hasLost = false;
  }

  private finishFirstWord(): void {
    const { SBI0CR1, SBI0SR, I2C0AR } = this.bus.regs;
    const { received, isMaster, isAddressed } = this.bus.state.i2c;
    if (isAddressed) SBI0SR.AAS = true;
    // The free data format has neither an address nor a direction bit.
    if (I2C0AR.ALS) return;
    if (isAddressed) {
      SBI0SR.AD0 = received === GENERAL_CALL;
      SBI0SR.TRX = isRead(received);
    } else if (isMaster && SBI0CR1.ACK && !SBI0SR.LRB) SBI0SR.TRX = !isRead(received);
  }
}

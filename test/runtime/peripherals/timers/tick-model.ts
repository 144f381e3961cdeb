// A reference model of TMRA01 and TMRB0 that advances one prescaler tick at a time. It shares no code with the runtime.

const bit = (byte, n) => (byte >> n) & 1;

/** What a write of 0 to 3 does to a flip-flop. */
const commanded = (level, code) => [level ^ 1, 1, 0, level][code];

class Pair {
  regs = { TA01RUN: 0, TA01MOD: 0, TA0REG: 0, TA1REG: 0, TA1FFCR: 0 };
  prescaler = 0;
  uc0 = 0;
  uc1 = 0;
  /** TA0REG itself; `regs` has its buffer. */
  compare = 0;
  halfWritten = false;
  flipFlop = 0;
  triggers = 0;

  constructor(private readonly flags) {}

  get mode() {
    return ['8-bit', '16-bit', 'PPG', 'PWM'][this.regs.TA01MOD >> 6];
  }

  get pwmPeriod() {
    return [undefined, 64, 128, 256][(this.regs.TA01MOD >> 4) & 3];
  }

  write(name, byte) {
    this.regs[name] = byte;
    if (name === 'TA01RUN') {
      if (!bit(byte, 2)) this.prescaler = 0;
      if (!bit(byte, 1)) this.uc1 = 0;
      if (!bit(byte, 0)) this.uc0 = 0;
    } else if (name === 'TA0REG') {
      if (!bit(this.regs.TA01RUN, 7)) this.compare = byte;
      this.halfWritten = this.mode === '16-bit';
    } else if (name === 'TA1REG') this.halfWritten = false;
    else if (name === 'TA1FFCR') this.flipFlop = commanded(this.flipFlop, (byte >> 2) & 3);
    else if (this.mode === 'PWM' && this.pwmPeriod) this.uc0 %= this.pwmPeriod;
  }

  tick() {
    const { TA01RUN, TA01MOD } = this.regs;
    if (!bit(TA01RUN, 2)) return;
    this.prescaler++;
    if (this.prescaler % [NaN, 8, 32, 128][TA01MOD & 3] === 0) this.countEven();
    if (this.prescaler % [NaN, 8, 128, 2048][(TA01MOD >> 2) & 3] === 0) this.countOdd();
  }

  risingEdge() {
    if ((this.regs.TA01MOD & 3) === 0) this.countEven();
  }

  countEven() {
    const { TA01RUN, TA1REG, TA1FFCR } = this.regs;
    const { mode } = this;
    if (!bit(TA01RUN, 0) || (mode === 'PPG' && !bit(TA01RUN, 1)) || (mode === 'PWM' && !this.pwmPeriod)) return;
    this.uc0 = (this.uc0 + 1) % 256;
    const matches = this.uc0 === this.compare && !(mode === '16-bit' && this.halfWritten);
    if (matches) this.trigger();
    if (mode === '8-bit' && matches) {
      this.uc0 = 0;
      this.flags.add('INTTA0');
      if (!bit(TA1FFCR, 0)) this.invert();
    } else if (mode === '16-bit') {
      if (this.uc0 === 0 && bit(TA01RUN, 1)) this.uc1 = (this.uc1 + 1) % 256;
      if (!matches || this.uc1 !== TA1REG) return;
      this.uc0 = this.uc1 = 0;
      this.flags.add('INTTA1');
      this.invert();
    } else if (mode === 'PPG') {
      if (matches) this.flags.add('INTTA0');
      if (matches) this.invert();
      if (this.uc0 === TA1REG) this.endPeriod('INTTA1');
    } else if (mode === 'PWM') {
      if (matches) this.invert();
      if (this.uc0 % this.pwmPeriod === 0) this.endPeriod('INTTA0');
    }
  }

  countOdd() {
    const { TA01RUN, TA1REG, TA1FFCR } = this.regs;
    if (!bit(TA01RUN, 1) || this.mode === '16-bit' || this.mode === 'PPG') return;
    this.uc1 = (this.uc1 + 1) % 256;
    if (this.uc1 !== TA1REG) return;
    this.uc1 = 0;
    this.flags.add('INTTA1');
    if (this.mode === '8-bit' && bit(TA1FFCR, 0)) this.invert();
  }

  trigger() {
    this.triggers++;
    if ((this.regs.TA01MOD & 0x0c) === 0) this.countOdd();
  }

  endPeriod(interrupt) {
    this.uc0 = 0;
    this.flags.add(interrupt);
    this.invert();
    if (bit(this.regs.TA01RUN, 7)) this.compare = this.regs.TA0REG;
  }

  invert() {
    this.flipFlop ^= bit(this.regs.TA1FFCR, 1);
  }
}

class Wide {
  regs = { TB0RUN: 0, TB0MOD: 0x20, TB0FFCR: 0, TB0RG0L: 0, TB0RG1L: 0 };
  prescaler = 0;
  count = 0;
  buffer = 0;
  compares = [0, 0];
  captures = [0, 0];
  flipFlops = [0, 0];

  constructor(private readonly flags) {}

  write(name, byte) {
    const previous = this.regs[name];
    this.regs[name] = byte;
    if (name === 'TB0RUN') {
      if (!bit(byte, 2)) this.prescaler = 0;
      if (!bit(byte, 0)) this.count = 0;
    } else if (name === 'TB0MOD') {
      if (!bit(byte, 5) || !bit(previous, 5)) this.capture(0);
    } else if (name === 'TB0FFCR') {
      this.flipFlops = [commanded(this.flipFlops[0], byte & 3), commanded(this.flipFlops[1], byte >> 6)];
    } else if (name === 'TB0RG0H') {
      this.buffer = 256 * byte + this.regs.TB0RG0L;
      if (!bit(this.regs.TB0RUN, 7)) this.compares[0] = this.buffer;
    } else if (name === 'TB0RG1H') this.compares[1] = 256 * byte + this.regs.TB0RG1L;
  }

  tick() {
    if (bit(this.regs.TB0RUN, 2) && ++this.prescaler % [NaN, 8, 32, 128][this.regs.TB0MOD & 3] === 0) this.countUp();
  }

  edge(signal, level) {
    const { TB0MOD } = this.regs;
    const captureMode = (TB0MOD >> 3) & 3;
    if (signal === 'TB0IN0' && level && (TB0MOD & 3) === 0) this.countUp();
    if (captureMode === 1 && level && signal !== 'TA1OUT') this.capture(signal === 'TB0IN0' ? 0 : 1);
    if (signal === [null, null, 'TB0IN0', 'TA1OUT'][captureMode]) this.capture(level ? 0 : 1);
  }

  countUp() {
    const { TB0RUN, TB0MOD, TB0FFCR } = this.regs;
    if (!bit(TB0RUN, 0) || !bit(TB0RUN, 2)) return;
    this.count = (this.count + 1) % 65_536;
    if (this.count === 0) this.flags.add('INTTBOF0');
    if (this.count === this.compares[0]) {
      this.flags.add('INTTB00');
      this.flipFlops[0] ^= bit(TB0FFCR, 2);
    }
    if (this.count !== this.compares[1]) return;
    this.flags.add('INTTB01');
    this.flipFlops[0] ^= bit(TB0FFCR, 3);
    this.flipFlops[1] ^= bit(TB0MOD, 6);
    if (bit(TB0MOD, 2)) this.count = 0;
    if (bit(TB0RUN, 7)) this.compares[0] = this.buffer;
  }

  capture(register) {
    const { TB0RUN, TB0MOD, TB0FFCR } = this.regs;
    if (!bit(TB0RUN, 2)) return;
    this.captures[register] = this.count;
    this.flipFlops[0] ^= bit(TB0FFCR, 4 + register);
    this.flipFlops[1] ^= register & bit(TB0MOD, 7);
  }
}

export class TickModel {
  flags = new Set();
  pair = new Pair(this.flags);
  wide = new Wide(this.flags);
  inputs = { TA0IN: 0, TB0IN0: 0, TB0IN1: 0, TA1OUT: 0 };

  get outputs() {
    return [this.pair.flipFlop, ...this.wide.flipFlops];
  }

  write(name, byte) {
    (name.startsWith('TA') ? this.pair : this.wide).write(name, byte);
    this.drive('TA1OUT', this.pair.flipFlop);
  }

  drive(signal, level) {
    if (level === this.inputs[signal]) return;
    this.inputs[signal] = level;
    if (signal !== 'TA0IN') return this.wide.edge(signal, level);
    if (level) this.pair.risingEdge();
    this.drive('TA1OUT', this.pair.flipFlop);
  }

  tick() {
    this.wide.tick();
    this.pair.tick();
    if (this.pair.flipFlop !== this.inputs.TA1OUT) this.drive('TA1OUT', this.pair.flipFlop);
  }
}

import { describe, expect, it } from 'vitest';
import { runTogether } from '../../../../runtime/index.js';
import { boot, ENGINES } from '../../firmware.js';
import { bytesAt, codesOf, isRequested, runToState } from '../../probes.js';
import { linesOf, reportsAfter } from '../rules.js';
import { fromFirst, record } from './bench.js';

/** Each chip's port for channel 0, and the code that clears INTTX0. */
const CHIPS = { tmp91fy42: { port: 'P9', clear: '22h' }, tmp91c815: { port: 'PC', clear: '18h' } };
const CASES = ENGINES.flatMap((engine) => Object.keys(CHIPS).map((chip) => ({ engine, chip })));

/** At 20 MHz a state is 100 ns. With N = 10, a period of SIOCLK is 20 states, and a bit is 32 us. */
const CLOCK = 20;
const BIT = 16 * CLOCK;
const uart = (chip) => {
  const { port } = CHIPS[chip];
  return `ld (${port}FC),1 | ld (${port}CR),1 | ld (SC0MOD1),80h | ld (BR0CR),10 | ld (SC0MOD0),29h`;
};
/** The order of the data sheets: first the settings, and then the enable bits. */
const irda = (sircr) => `ld (SIRCR),${sircr & 0xcf} | ld (SIRCR),${sircr}`;

function start(options, code) {
  const mcu = boot(linesOf(`${uart(options.chip)} | ${code} | go: jr $`), { clock: '20MHz', ...options });
  mcu.runUntilSymbol('go');
  return mcu;
}

/** Drives a pulse of `width` nanoseconds for each 0 in `bits`. */
function flash(pin, bits, width, active = 1) {
  for (const [index, bit] of [...bits].entries()) {
    const after = 1000 + index * BIT * 100;
    if (bit === '1') continue;
    pin.drive(active, { after: `${after}ns` });
    pin.drive(1 - active, { after: `${after + width}ns` });
  }
}

/** The byte and the error flags that arrive in the next 400 us, if any. */
function received(mcu) {
  mcu.run('400us');
  return isRequested(mcu, 'INTRX0') ? [mcu.sfr.SC0BUF.readByte(), mcu.sfr.SC0CR.readByte()] : undefined;
}

/** The frames of figures 3.9.25 and 3.9.26, from the start bit to the stop bit. */
const [SENT, SENT_BYTE] = ['0010011001', 0x32];
const [ARRIVING, ARRIVING_BYTE] = ['0100101101', 0x69];
const pulsesOf = (bits, clocks, active = 1) =>
  [...bits].flatMap((bit, index) =>
    bit === '0'
      ? [
          [index * BIT, active],
          [index * BIT + clocks * CLOCK, 1 - active],
        ]
      : [],
  );

function send(mcu, pin) {
  const edges = record(mcu, pin);
  mcu.sfr.SC0BUF.write(SENT_BYTE);
  mcu.run('400us');
  return edges;
}

describe.each(CASES)('IrDA ($chip, $engine)', (options) => {
  it.each([
    [0x20, 3],
    [0xa0, 1],
  ])('with SIRCR = %i, sends each 0 as a high pulse of %i/16 of a bit', (sircr, clocks) => {
    const mcu = start(options, irda(sircr));
    expect(mcu.pins.TXD0.level).toBe(0);
    expect(fromFirst(send(mcu, mcu.pins.TXD0))).toEqual(pulsesOf(SENT, clocks));
    expect([[...mcu.serial0.outputBytes], codesOf(mcu)]).toEqual([[SENT_BYTE], []]);
  });

  it('forgets a frame that an idle receiver began before RXEN was set', () => {
    const mcu = start(options, 'ld (SIRCR),7');
    mcu.pins.RXD0.drive(0);
    mcu.run('50us');
    mcu.sfr.SIRCR.write(0x37);
    expect([received(mcu), codesOf(mcu)]).toEqual([undefined, []]);
  });

  it('puts the pulse in the middle of its bit, whether or not the pin is watched', () => {
    const [plain, modulated] = [0x00, 0x20]
      .map((sircr) => start(options, irda(sircr)))
      .map((mcu) => send(mcu, mcu.pins.TXD0)[0][0]);
    expect(modulated - plain).toBe(7 * CLOCK);
    const mcu = start(options, irda(0x20));
    mcu.sfr.SC0BUF.write(SENT_BYTE);
    const levels = [-10, 10, 50, 70].map((offset) => (runToState(mcu, modulated + offset), mcu.pins.TXD0.level));
    expect(levels).toEqual([0, 1, 1, 0]);
  });

  it.each([
    [0x17, 1],
    [0x57, 0],
  ])('with SIRCR = %i, receives each pulse of level %i as a 0', (sircr, active) => {
    const mcu = start(options, irda(sircr));
    flash(mcu.pins.RXD0, ARRIVING, 6000, active);
    expect([received(mcu), codesOf(mcu)]).toEqual([[ARRIVING_BYTE, 0], []]);
  });

  // x is 50 ns.
  it.each([
    [1, 4 * 50 + 100],
    [7, 16 * 50 + 100],
    [14, 30 * 50 + 100],
  ])('with SIRWD = %i, ignores pulses shorter than %i ns', (setting, width) => {
    const results = [width - 50, width].map((each) => {
      const mcu = start(options, irda(0x10 | setting));
      flash(mcu.pins.RXD0, ARRIVING, each);
      return received(mcu);
    });
    expect(results).toEqual([undefined, [ARRIVING_BYTE, 0]]);
  });

  it('takes a pulse in the stop bit as a framing error', () => {
    const mcu = start(options, irda(0x17));
    flash(mcu.pins.RXD0, '0111111110', 6000);
    expect(received(mcu)).toEqual([0xff, 0x04]);
  });

  it("receives the terminal's bytes", () => {
    const mcu = start(options, irda(0x37));
    mcu.serial0.send('K');
    expect(received(mcu)).toEqual([0x4b, 0]);
  });

  it('resumes from a snapshot at any point of a pulse', () => {
    const mcu = start(options, irda(0x3e));
    flash(mcu.pins.RXD0, ARRIVING, 6000);
    mcu.sfr.SC0BUF.write(SENT_BYTE);
    const snapshots = ['2us', '2us', '10us', '32us'].map((time) => (mcu.run(time), mcu.save()));
    for (const resume of snapshots) {
      const copy = new mcu.constructor({ resume });
      const edges = record(copy, copy.pins.TXD0);
      expect(received(copy)).toEqual([ARRIVING_BYTE, 0]);
      expect(fromFirst(edges.slice(-10))).toEqual(pulsesOf(SENT.slice(1), 3));
    }
  });

  it('lets the two chips talk at 115,200 bps', () => {
    const [other] = Object.keys(CHIPS).filter((chip) => chip !== options.chip);
    const setUp = `ld (BR0CR),2 | ${irda(0x37)}`;
    const untilSent = `busy: bit 7,(INTES0) | jr z,busy | ld (INTCLR),${CHIPS[options.chip].clear}`;
    const talk = `ld a,250 | next: ld (SC0BUF),a | ${untilSent} | inc a | jr nz,next | halt`;
    const listen = 'ld xde,1000h | wait: bit 3,(INTES0) | jr z,wait | ld a,(SC0BUF) | ld (xde+),a | jr wait';
    const [talker, listener] = [
      [options.chip, talk],
      [other, listen],
    ].map(([chip, code]) => {
      const mcu = boot(linesOf(`${uart(chip)} | ${setUp} | go: ${code}`), { ...options, chip, clock: '14.7456MHz' });
      mcu.runUntilSymbol('go');
      return mcu;
    });
    talker.pins.TXD0.connect(listener.pins.RXD0);
    runTogether([talker, listener], '800us', { step: '100us' });
    expect(bytesAt(listener, 0x1000, 7)).toEqual([250, 251, 252, 253, 254, 255, 0]);
    expect([talker, listener].flatMap(codesOf)).toEqual([]);
  });

  /** At 14.7456 MHz, N = 2 gives 115,200 bps, and N = 6 gives 38,400. */
  it.each([
    [`ld (SC0MOD0),5 | ${irda(0x20)}`, /8 data bits and no parity/],
    [`ld (SC0MOD0),5 | ld (SC0CR),20h | ${irda(0x20)}`, /8 data bits and no parity/],
    [`ld (SC0MOD0),0ah | ${irda(0x20)}`, /SC0MOD0.SC must select the baud rate generator/],
    [`ld (BR0CR),6 | ${irda(0xa0)}`, undefined],
    [`ld (BR0CR),4 | ${irda(0xa0)}`, /SIRCR.PLSEL must be 0 above 38400 bps/],
    [`ld (BR0ADD),1 | ld (BR0CR),45h | ${irda(0x20)}`, undefined],
    [`ld (BR0ADD),15 | ld (BR0CR),4ch | ${irda(0xa0)}`, undefined],
    [irda(0x10), /^reserved-value: SIRCR.SIRWD is 0, but the receiver needs 1 to 14/],
    [irda(0x1f), /^reserved-value: SIRCR.SIRWD is 15/],
    [`${irda(0x37)} | ld (SIRCR),36h`, /SIRCR.SIRWD changed while IrDA was enabled/],
    [`${irda(0x17)} | ld (SIRCR),27h | ld (SIRCR),0`, undefined],
  ])('checks %s', (code, report) => {
    const reports = reportsAfter(`${uart(options.chip)} | ${code} | ld (SC0BUF),0`, {
      ...options,
      clock: '14.7456MHz',
    });
    expect(reports).toEqual(report ? [expect.stringMatching(report)] : []);
  });

  it.each([
    [0x20, 115200, 'ld (BR0ADD),8 | ld (BR0CR),42h'],
    [0xa0, 38400, 'ld (BR0ADD),8 | ld (BR0CR),47h'],
  ])('with SIRCR = %i, forbids a fractional divisor at %i bps', (sircr, rate, divisor) => {
    const code = `${uart(options.chip)} | ${divisor} | ${irda(sircr)} | ld (SC0BUF),0`;
    expect(reportsAfter(code, { ...options, clock: '18.432MHz' })).toEqual([
      `forbidden-setting: SIRCR enables IrDA, but at ${rate} bps and this pulse width, BR0CR.BR0ADDE must be 0`,
    ]);
  });

  it('reports a change in the middle of a frame', () => {
    const code = `${uart(options.chip)} | ${irda(0x20)} | ld (SC0BUF),0 | ld (SIRCR),0`;
    expect(reportsAfter(code, options)).toEqual(['forbidden-setting: SIRCR changed in the middle of a frame']);
  });
});

describe.each(ENGINES)("the TMP91C815's optical pins (p65-66, %s)", (engine) => {
  const optical = (latches, sircr = 0x37) =>
    start(
      { engine, chip: 'tmp91c815' },
      `ld (PCFC),0 | ld (P7),${latches} | ld (P7FC2),3 | ld (P7CR),2 | ${irda(sircr)}`,
    );

  it.each([
    [0xff, 1],
    [0xfc, 0],
  ])('with P7 = %i, carry pulses of level %i', (latches, active) => {
    const mcu = optical(latches);
    expect(fromFirst(send(mcu, mcu.pins.OPTTX0))).toEqual(pulsesOf(SENT, 3, active));
    mcu.pins.P70.drive(1 - active);
    flash(mcu.pins.OPTRX0, ARRIVING, 6000, active);
    expect([received(mcu), codesOf(mcu)]).toEqual([[ARRIVING_BYTE, 0], []]);
  });

  it('carry a plain UART while the modem is off', () => {
    const mcu = optical(0xff, 0);
    mcu.pins.P71.connect(mcu.pins.P70);
    mcu.sfr.SC0BUF.write(0x35);
    expect(received(mcu)).toEqual([0x35, 0]);
  });

  it('resume from a snapshot in the middle of a pulse', () => {
    const mcu = optical(0xff);
    flash(mcu.pins.OPTRX0, ARRIVING, 6000);
    mcu.run('4us');
    expect(received(new mcu.constructor({ resume: mcu.save() }))).toEqual([ARRIVING_BYTE, 0]);
  });

  it('let P70F2 choose which pin the receiver hears', () => {
    const mcu = optical(0xff);
    const hear = (pin) => (flash(mcu.pins[pin], ARRIVING, 6000), received(mcu)?.[0]);
    expect(['PC1', 'P70'].map(hear)).toEqual([undefined, ARRIVING_BYTE]);
    mcu.sfr.P7FC2.write(0);
    expect(['PC1', 'P70'].map(hear)).toEqual([ARRIVING_BYTE, undefined]);
  });
});

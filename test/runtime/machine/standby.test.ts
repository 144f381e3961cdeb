import { describe, expect, it } from 'vitest';
import { readTable } from '../../reference-data.js';
import { boot, ENGINES } from '../firmware.js';
import { addressOf, codesOf, isRequested, request, runCycles, runToState, step } from '../probes.js';

/** SYSCR2, with the shortest warm-up. */
const MODES = { IDLE2: 0x1c, IDLE1: 0x18, STOP: 0x14 };
const sources = readTable('chip/interrupts.tsv').filter(({ kind }) => kind !== 'cpu');
const vectors = Object.fromEntries(sources.map(({ vector }) => [Number(vector), 'handler']));

const HANDLER = 'handler: inc 1,xix\n ld a,(SC0BUF)\n ld a,(SC1BUF)\n reti';
const INT1 = ' ld (P7FC),1\n ld (INTE12),1';
/** TMRA0 matches after 400 states. */
const timer = (run) => ` ld (TA0REG),100\n ld (TA01MOD),1\n ld (TA01RUN),${run}`;

describe.each(ENGINES)('standby (%s)', (engine) => {
  /** Stops just after the HALT. XIX counts the handler's runs, and XIY is 1 once the HALT has ended. */
  function asleep(standby, setUp) {
    const code = ` ld (SYSCR2),${standby}\n${setUp}\nsleep: halt\n inc 1,xiy\nidle: jr idle\n${HANDLER}`;
    const mcu = boot(code, { engine, vectors });
    mcu.pins.P70.drive(0);
    while (!mcu.cpu.halted) step(mcu);
    return mcu;
  }

  const outcome = (mcu) => ({ served: mcu.cpu.get('XIX') === 1, awake: mcu.cpu.get('XIY') === 1 });

  describe.each(Object.entries(MODES))('%s', (mode, standby) => {
    function wake(row, level, mask) {
      const enable = row.maskable === 'yes' ? ` ld (${row.level_register}),${level * 0x11}` : '';
      const mcu = asleep(standby, `${enable}\n ei ${mask}`);
      request(mcu, row.source);
      mcu.run('20us');
      return { mcu, ...outcome(mcu) };
    }

    it('is ended by the interrupts that the manual lists, which are served first', () => {
      for (const row of sources) {
        const ends = row.releases_halt.includes(mode);
        expect(wake(row, 3, 3), row.source).toMatchObject({ served: ends, awake: ends });
      }
    });

    it('is ended by a masked INT0 to INT4 alone, with no handler and the flag left set', () => {
      for (const row of sources.filter(({ maskable }) => maskable === 'yes')) {
        const { mcu, served, awake } = wake(row, 3, 4);
        const ends = row.releases_halt_when_masked.includes(mode);
        expect([served, awake, isRequested(mcu, row.source)], row.source).toEqual([false, ends, true]);
      }
    });

    it.each([
      [0, 0],
      [0, 7],
      [7, 0],
    ])('is ended by INT0 to INT4 alone at level %i with IFF = %i, with no handler', (level, mask) => {
      for (const row of sources.filter(({ maskable }) => maskable === 'yes')) {
        expect(wake(row, level, mask), row.source).toMatchObject({
          served: false,
          awake: /^INT[0-4]$/.test(row.source),
        });
      }
    });

    it('is ended by the RESET pin, with no warm-up', () => {
      const mcu = asleep(standby, '');
      mcu.pins.RESET.drive(0);
      mcu.pins.RESET.drive(1);
      expect([mcu.cpu.halted, mcu.cpu.pc]).toEqual([false, 0xff0000]);
      expect(step(mcu)).toBeLessThan(12);
    });

    it(`${mode === 'IDLE2' ? 'runs' : 'stops'} a timer whose I2 bit is set`, () => {
      const mcu = asleep(standby, timer(0x0d));
      mcu.run('1ms');
      expect(isRequested(mcu, 'INTTA0')).toBe(mode === 'IDLE2');
    });
  });

  describe.each([
    ['I2TA01', 'INTTA0', (on) => timer(5 | (on << 3))],
    ['I2TA23', 'INTTA2', (on) => ` ld (TA2REG),100\n ld (TA23MOD),1\n ld (TA23RUN),${5 | (on << 3)}`],
    ['I2TA45', 'INTTA4', (on) => ` ld (TA4REG),100\n ld (TA45MOD),1\n ld (TA45RUN),${5 | (on << 3)}`],
    ['I2TB0', 'INTTB01', (on) => ` ldw (TB0RG1L),100\n ld (TB0MOD),25h\n ld (TB0RUN),${5 | (on << 3)}`],
    ...[0, 1].map((n) => [
      `I2S${n}`,
      `INTTX${n}`,
      (on) =>
        ` ld (P8CR),11h\n ld (P8FC),11h\n ld (SC${n}MOD1),${1 | (on << 7)}\n ld (SC${n}MOD0),10\n ld (SC${n}BUF),0`,
    ]),
    ['I2AD', 'INTAD', (on) => ` ld (ADMOD1),${0x80 | (on << 6)}\n ld b,20\n djnz b,$\n ld (ADMOD0),1`],
  ])('%s', (bit, name, startBlock) => {
    const row = sources.find(({ source }) => source === name);
    const enable = ` ld (${row.level_register}),${row.nibble === 'high' ? 0x10 : 1}\n ei 0`;

    it(`= 1 lets ${name} end IDLE2`, () => {
      const mcu = asleep(MODES.IDLE2, `${enable}\n${startBlock(1)}`);
      step(mcu, 5);
      expect([outcome(mcu), mcu.diagnostics]).toEqual([{ served: true, awake: true }, []]);
    });

    it('= 0 stops the block, and a diagnostic names the bit at the HALT', () => {
      const mcu = asleep(MODES.IDLE2, `${enable}\n${startBlock(0)}`);
      expect(mcu.run()).toBe('halted');
      mcu.run('1ms');
      expect(outcome(mcu)).toEqual({ served: false, awake: false });
      const message = expect.stringMatching(new RegExp(`${name} is enabled.*${bit} is 0`));
      // The converter also reports the conversion that was cut off.
      const diagnostics = mcu.diagnostics.slice(bit === 'I2AD' ? 1 : 0);
      expect(diagnostics).toEqual([{ code: 'endless-halt', message, pc: addressOf(mcu, 'sleep'), count: 1 }]);
    });
  });

  it('enters the handler 18 states after the match that ends IDLE2', () => {
    const mcu = asleep(MODES.IDLE2, ` ld (INTETA01),1\n ei 0\n${timer(0x0d)}`);
    const match = mcu.states - 6 - 7 + 400;
    runToState(mcu, match - 1);
    expect(mcu.cpu.halted).toBe(true);
    runToState(mcu, match + 1);
    expect([mcu.states - match, mcu.cpu.pc]).toEqual([18, addressOf(mcu, 'handler')]);
  });

  it('lets a stopped timer go on from where it was', () => {
    const mcu = asleep(MODES.IDLE1, `${INT1}\n${timer(5)}`);
    mcu.run('1ms');
    // It has had the 7 states of its start and the 6 of the HALT.
    const match = mcu.states + 400 - 13;
    mcu.pins.P70.drive(1);
    runToState(mcu, match - 5);
    expect([mcu.states < match, isRequested(mcu, 'INTTA0')]).toEqual([true, false]);
    step(mcu);
    expect([mcu.states, isRequested(mcu, 'INTTA0')]).toEqual([match, true]);
  });

  it('follows an I2 bit that the host sets during the HALT', () => {
    const mcu = asleep(MODES.IDLE2, timer(5));
    mcu.run('1ms');
    expect(isRequested(mcu, 'INTTA0')).toBe(false);
    mcu.sfr.TA01RUN.modify({ I2TA01: true });
    mcu.run('1ms');
    expect(isRequested(mcu, 'INTTA0')).toBe(true);
  });

  it('leaves IDLE1 at once', () => {
    const mcu = asleep(MODES.IDLE1, `${INT1}\n ei 0`);
    mcu.pins.P70.drive(1);
    expect(step(mcu)).toBe(18 + 2);
  });

  it.each([
    [1, 8],
    [2, 14],
    [3, 16],
  ])('leaves STOP after a warm-up: WUPTM = %i, 2^%i cycles', (code, power) => {
    const mcu = asleep(0x04 | (code << 4), `${INT1}\n ei 0\n${timer(0x0d)}`);
    mcu.run('1ms');
    mcu.pins.P70.drive(1);
    runCycles(mcu, 2 ** power - 2);
    expect([mcu.cpu.halted, isRequested(mcu, 'INTTA0')]).toEqual([true, false]);
    expect(step(mcu)).toBe(1 + 18 + 2);
  });

  it('skips the handler, and says so, if a level goes away during the warm-up', () => {
    const mcu = asleep(MODES.STOP, ` ld (IIMC0),8\n${INT1}\n ei 0`);
    mcu.pins.P70.drive(1);
    runCycles(mcu, 100);
    mcu.pins.P70.drive(0);
    mcu.run('20us');
    expect([outcome(mcu), codesOf(mcu)]).toEqual([{ served: false, awake: true }, ['forbidden-timing']]);
  });

  it.each([
    ['STOP with DRVE = 0 releases', MODES.STOP, true],
    ['STOP with DRVE = 1 holds', MODES.STOP | 1, false],
    ['IDLE1 holds', MODES.IDLE1, false],
  ])('%s the pins', (_, standby, floating) => {
    const mcu = asleep(standby, `${INT1}\n ld (P7),0\n ld (P7CR),2`);
    expect(mcu.pins.P71.floating).toBe(floating);
    mcu.pins.P70.drive(1);
    mcu.run('20us');
    expect([mcu.pins.P71.floating, mcu.pins.P71.level]).toEqual([false, 0]);
  });

  it.each([
    ['interrupts are disabled', MODES.IDLE2, ` ld (INTETA01),1\n${timer(5)}`],
    ['no interrupt has a level', MODES.IDLE2, ' ei 0'],
    ['a pin can end it', MODES.STOP, `${INT1}\n ld (INTETA01),1\n ei 0\n${timer(5)}`],
    ['the watchdog will end it', MODES.IDLE2, ` ld (WDMOD),84h\n ld (INTETA01),1\n ei 0\n${timer(5)}`],
  ])('finds no fault with a HALT when %s', (_, standby, setUp) => {
    const mcu = asleep(standby, setUp);
    mcu.run('100us');
    expect(mcu.diagnostics).toEqual([]);
  });

  it.each([
    [MODES.IDLE1, ` ld (INTETA01),1\n ei 0\n${timer(0x0d)}`, 'INTTA0 is enabled, but it does not end IDLE1'],
    [
      MODES.IDLE2,
      ` ld (SC0MOD1),81h\n ld (SC0MOD0),28h\n ld (INTES0),1\n ei 0\n${timer(5)}`,
      'INTRX0 is enabled, but SIO0 has no clock: TMRA01 stops in IDLE2 because TA01RUN.I2TA01 is 0',
    ],
    [MODES.IDLE2, ' ld (INTE12),1\n ei 0', 'INT1 is enabled, but no pin is set to its function'],
  ])('says why a HALT cannot end', (standby, setUp, reason) => {
    const mcu = asleep(standby, setUp);
    expect(mcu.run()).toBe('halted');
    expect(mcu.diagnostics).toMatchObject([{ code: 'endless-halt', message: expect.stringContaining(reason) }]);
  });
});

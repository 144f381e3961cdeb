// Translated code makes many register accesses without the machine. These tests check that it does so only where nobody
// can tell, for the built-in peripherals and for a user's.
import { describe, expect, it, vi } from 'vitest';
import { PeripheralStub } from '../../../runtime/index.js';
import { boot, ENGINES } from '../firmware.js';

/** Far more runs than it takes for code to be translated. */
const HOT = 3000;

const hot = (body) => ` ld iz,${HOT}\n$$again: ${body}\n djnz iz,$$again`;

function run(code, options) {
  const mcu = boot(`${code}\n halt`, options);
  mcu.run();
  return mcu;
}

/** Runs a loop until it is translated, and returns how many accesses reach the machine in a further millisecond. */
function slowAccesses(setUp, body, prepare = () => {}) {
  const mcu = boot(`${setUp}\nloop: ${body}\n jr loop`);
  prepare(mcu);
  mcu.run('5ms');
  const spies = ['read', 'write'].map((method) => vi.spyOn(mcu.system.registerSpace, method));
  mcu.run('1ms');
  return spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
}

describe('an access stays in translated code', () => {
  it.each([
    ['to a latch', 'ld (P7CR),3', 'chg 0,(P7)'],
    ['to a latch, through a pointer', 'ld (P7CR),3\n lda xix,P7', 'chg 0,(xix)'],
    ['to a latch beside a timer output', 'ld (P7CR),3\n ld (P7FC),2', 'chg 0,(P7)'],
    ['to a direction bit', '', 'xor a,8\n ld (P9CR),a\n ld b,(P9)'],
    ['to a status flag', '', 'bit 7,(INTETA01)\n inc 1,xwa'],
    ["to the watchdog's clear register", 'ld (WDMOD),80h', 'ld (WDCR),4eh\n inc 1,xwa'],
  ])('%s', (_, setUp, body) => {
    // The loop runs more than 700 times. The last few instructions of a run are interpreted.
    expect(slowAccesses(setUp, body)).toBeLessThan(20);
  });

  it('unless its pin is watched', () => {
    expect(slowAccesses('ld (P7CR),3', 'chg 0,(P7)', ({ pins }) => pins.P70.watch(() => {}))).toBeGreaterThan(700);
  });
});

describe.each(ENGINES)('hot register accesses on the %s', (engine) => {
  it('show every edge to a watcher that arrives in the middle of the loop', () => {
    const mcu = boot(`ld (P7CR),3\n${hot('chg 0,(P7)\n chg 1,(P7)')}\n halt`, { engine });
    const edges = { P70: 0, P71: 0 };
    mcu.run({ instructions: 2 + 3 * (HOT / 2) });
    mcu.pins.P70.watch(() => ++edges.P70 === 500 && mcu.pins.P71.watch(() => edges.P71++));
    mcu.run();
    expect(edges).toEqual({ P70: HOT / 2, P71: HOT / 2 - 499 });
  });

  it('read the latch of an output and the level of an input, as the direction changes', () => {
    const read = (direction, sum) => `ld (P9CR),${direction}\n ldcf 3,(P9)\n adc ${sum},0`;
    const mcu = run(`ld (P9),0\n${hot(`${read(8, 'xhl')}\n ${read(0, 'xde')}`)}`, { engine, pins: { P93: 1 } });
    expect([mcu.cpu.get('XHL'), mcu.cpu.get('XDE')]).toEqual([0, HOT]);
  });

  it("read a timer's output through its port", () => {
    // TA1OUT toggles after every 250 ticks of 8 clocks, which is 18 times in a millisecond at 36 MHz.
    const timer = 'ld (P7CR),2\n ld (P7FC),2\n ld (TA01MOD),4\n ld (TA1REG),250\n ld (TA1FFCR),0bh\n ld (TA01RUN),6';
    const mcu = boot(`${timer}\nlow: bit 1,(P7)\n jr z,low\nhigh: bit 1,(P7)\n jr nz,high\n inc 1,xhl\n jr low`, {
      engine,
    });
    mcu.run('100050us');
    expect(mcu.cpu.get('XHL')).toBe(900);
  });

  it('follow a pointer that moves on to another register', () => {
    const mcu = run(`lda xix,P7\nfirst: ${hot('calr put')}\n lda xix,P9\n calr put\n halt\nput: ld (xix),0\n ret`, {
      engine,
    });
    mcu.sfr.P9CR.write(0x08);
    expect(mcu.pins.P93.level).toBe(0);
  });

  it('let the watchdog overflow one period after the last clear', () => {
    const mcu = boot(`ld (WDCR),4eh\n ld (WDMOD),80h\n${hot('ld (WDCR),4eh')}\nfed: jr fed\ndog: halt`, {
      engine,
      vectors: { [0x24]: 'dog' },
    });
    mcu.runUntilSymbol('fed');
    // The last clear began 5 + 4 states ago. The shortest period is 2^15 states.
    const overflow = mcu.states - 9 + 2 ** 15;
    mcu.runUntilSymbol('dog');
    // The CPU ends its JR, of 5 states, and then takes 18 to enter the handler.
    expect(mcu.states - overflow).toBeGreaterThanOrEqual(18);
    expect(mcu.states - overflow).toBeLessThan(18 + 5);
  });

  describe("of a user's peripheral", () => {
    const withWatchdog = (Watchdog, code) => run(code, { engine, peripherals: { Watchdog } });

    it('call its hook for every write', () => {
      let writes = 0;
      class Counting extends PeripheralStub {
        onWriteWDCR(code) {
          if (code === 0x4e) writes++;
        }
      }
      withWatchdog(Counting, hot('ld (WDCR),4eh'));
      expect(writes).toBe(HOT);
    });

    it('call a port that it has wrapped', () => {
      let reads = 0;
      class Wrapping extends PeripheralStub {
        connect() {
          return super.connect().map((port) => ({ ...port, steady: false, read: () => (reads++, port.read()) }));
        }
      }
      withWatchdog(Wrapping, hot('ld a,(WDMOD)'));
      expect(reads).toBe(HOT);
    });

    it('see a steady value change at a write to a register that has no hook', () => {
      class Echo extends PeripheralStub {
        hooksFor(register) {
          return register === 'WDMOD' ? { peek: () => this.regs.WDCR.byte, steady: true } : {};
        }
      }
      const mcu = withWatchdog(Echo, hot('xor a,80h\n ld (WDCR),a\n ldcf 7,(WDMOD)\n adc xhl,0'));
      expect(mcu.cpu.get('XHL')).toBe(HOT / 2);
    });
  });
});

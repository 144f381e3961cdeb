// The translator counts the iterations of an idle loop without running them. It must know which loops are idle.
import { describe, expect, it } from 'vitest';
import { boot, ENGINES } from '../firmware.js';

/** An interrupt after every 2,040 clocks. Its handler folds the registers, PC and SR into XIY. */
const TIMER = 'ld (TA01MOD),1\n ld (TA0REG),255\n ld (INTETA01),4\n ld (TA01RUN),5\n ei 0';
const HANDLER = 'tick: rlc 1,xiy\n add xiy,xwa\n add xiy,xbc\n add xiy,(xsp)\n inc 1,(1000h)\n reti';

describe('a loop that waits gives the same result on both engines', () => {
  it.each([
    ['with no body', ''],
    ['that tests memory', 'cp (1000h),200\n jr nz,loop'],
    ['that loads part of a register', 'ld a,(1000h)\n and a,0c0h\n jr nz,loop'],
    ['that polls a port and feeds the watchdog', 'ld (WDCR),4eh\n bit 0,(P7)\n jr z,loop'],
    ['that counts', 'inc 1,a'],
    ['that counts in another part of the register that it loads', 'ld a,(1000h)\n inc 1,w'],
    ['that passes a value along registers', 'ld c,b\n ld b,a\n ld a,(1000h)'],
    ['that swaps registers', 'ex a,b'],
    ['that inverts a flag', 'ccf'],
    ['that sets flags from a value of the iteration before', 'cp a,(1000h)\n ld a,(1000h)'],
    ['that follows a chain in memory', 'ld wa,(xwa)\n and wa,0ffeh\n or wa,1000h'],
    ['that counts in memory', 'inc 1,(1002h)\n ld a,(1002h)'],
    ['that inverts a latch', 'chg 0,(P6)\n ld a,(P6)'],
  ])('%s', (_, body) => {
    const [expected, actual] = ENGINES.map((engine) => {
      const code = `ld xwa,1001h\n ${TIMER}\nloop: ${body}\n jr loop\n${HANDLER}`;
      const mcu = boot(code, { engine, vectors: { [0x4c]: 'tick' } });
      mcu.run('15ms');
      return [mcu.cpu.getState(), mcu.instructions, mcu.states];
    });
    expect(actual).toEqual(expected);
  });
});

it('an idle loop is counted exactly', () => {
  const mcu = boot('loop: jr loop');
  const { instructions, states } = mcu;
  mcu.run('600s');
  // JR takes 5 states, and a state takes 2 clocks at 36 MHz.
  expect(mcu.states - states).toBeCloseTo(600 * 18e6, -1);
  expect(mcu.instructions - instructions).toBe((mcu.states - states) / 5);
});

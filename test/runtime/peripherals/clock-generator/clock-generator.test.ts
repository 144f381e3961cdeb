import { describe, expect, it } from 'vitest';
import { boot, ENGINES } from '../../firmware.js';
import { codesOf, isRequested, runCycles, step } from '../../probes.js';

/** TMRA0 on phiT1, which is the prescaler source divided by 8, matching after 100 ticks and running in IDLE2. */
function startTimer(mcu) {
  mcu.sfr.TA0REG.write(100);
  mcu.sfr.TA01MOD.write(0x01);
  mcu.sfr.TA01RUN.write(0x0d);
}

describe.each(ENGINES)('clock generator (%s)', (engine) => {
  function halted(code) {
    const mcu = boot(`${code}\n halt`, { engine });
    mcu.run();
    return mcu;
  }

  it('comes out of reset at 1/16, where a state is 32 oscillator cycles', () => {
    const mcu = boot('loop: jr loop', { engine, bare: true });
    step(mcu, 100);
    expect(mcu.cycles).toBe(mcu.states * 32);
  });

  it.each([0, 1, 2, 3, 4])('with GEAR = %i makes a state 2^(GEAR+1) cycles, from the write on', (gear) => {
    const mcu = boot(` ld (SYSCR1),${gear}\nloop: jr loop`, { engine });
    const before = mcu.cycles;
    expect(step(mcu, 1001)).toBe(5 + 1000 * 5);
    expect(mcu.cycles - before).toBe(5005 * 2 ** (gear + 1));
  });

  it('ends a run on time although a loop keeps changing the gear', () => {
    const mcu = boot('loop: ld (SYSCR1),0\n nop\n ld (SYSCR1),4\n jr loop', { engine });
    const [cycles, instructions] = [mcu.cycles, mcu.instructions];
    const round = (5 + 2) * 2 + (5 + 5) * 32;
    runCycles(mcu, 500 * round);
    expect([mcu.cycles - cycles, mcu.instructions - instructions]).toEqual([500 * round, 2000]);
  });

  it.each([
    ['fFPH at gear 1/1', 0, 0, 800],
    ['fFPH at gear 1/4', 0, 2, 3200],
    ['fc/16 at gear 1/1', 2, 0, 12800],
    ['fc/16 at gear 1/4', 2, 2, 12800],
  ])('feeds the prescalers with %s', (_, source, gear, cycles) => {
    const mcu = halted(` ld (SYSCR1),${gear}\n ld (SYSCR0),${0xa0 | source}`);
    const state = 2 ** (gear + 1);
    startTimer(mcu);
    // Up to one cycle of fc/16 is already gone when the timer starts.
    runCycles(mcu, cycles - (source === 0 ? state : 16 + state));
    expect(isRequested(mcu, 'INTTA0')).toBe(false);
    runCycles(mcu, source === 0 ? state : 16 + state);
    expect(isRequested(mcu, 'INTTA0')).toBe(true);
  });

  it('lets a running timer keep its count through a gear change', () => {
    const mcu = halted('');
    startTimer(mcu);
    runCycles(mcu, 40 * 8);
    mcu.sfr.SYSCR1.write(2);
    runCycles(mcu, 60 * 32 - 8);
    expect(isRequested(mcu, 'INTTA0')).toBe(false);
    runCycles(mcu, 8);
    expect(isRequested(mcu, 'INTTA0')).toBe(true);
  });

  it('stops the prescalers while their source is a reserved one', () => {
    const mcu = halted(' ld (SYSCR0),0a1h');
    startTimer(mcu);
    mcu.run('10ms');
    expect([isRequested(mcu, 'INTTA0'), codesOf(mcu)]).toEqual([false, ['reserved-value']]);
    mcu.sfr.SYSCR0.write(0xa0);
    runCycles(mcu, 800);
    expect(isRequested(mcu, 'INTTA0')).toBe(true);
  });

  it('takes a reserved gear as 1/16', () => {
    const mcu = boot(' ld (SYSCR1),7\n halt', { engine });
    const before = mcu.cycles;
    step(mcu);
    expect([mcu.cycles - before, codesOf(mcu)]).toEqual([5 * 32, ['reserved-value']]);
  });

  it.each([
    [1, 8],
    [2, 14],
    [3, 16],
  ])('with WUPTM = %i keeps WUEF at 1 for 2^%i oscillator cycles, whatever the gear', (code, power) => {
    const mcu = boot(` ld (SYSCR1),1\n ld (SYSCR2),${0x0c | (code << 4)}\n ld (SYSCR0),0a4h\n halt`, { engine });
    step(mcu, 2);
    runCycles(mcu, 2 ** power - 4);
    mcu.sfr.SYSCR0.write(0xa0);
    expect(mcu.sfr.SYSCR0.read().WUEF).toBe(true);
    runCycles(mcu, 4);
    expect(mcu.sfr.SYSCR0.read().WUEF).toBe(false);
  });

  it('lets firmware poll WUEF', () => {
    const mcu = boot(' set 2,(SYSCR0)\nwait: bit 2,(SYSCR0)\n jr nz,wait\n halt', { engine });
    const before = mcu.cycles;
    expect(mcu.run()).toBe('halted');
    expect(mcu.cycles - before).toBeGreaterThan(2 ** 14);
    expect(mcu.cycles - before).toBeLessThan(2 ** 14 + 60);
  });

  describe('protect key', () => {
    const areas = [0, 1, 2, 3].flatMap((n) => [`B${n}CS`, `MSAR${n}`, `MAMR${n}`]);

    it.each([...areas, 'BEXCS', 'SYSCR0', 'SYSCR1', 'SYSCR2', 'EMCCR0'])('drops writes to %s', (name) => {
      const mcu = boot(` ld (EMCCR1),0\n ld (${name}),5ah\n halt`, { engine });
      step(mcu);
      const before = mcu.sfr[name].peek();
      mcu.run();
      expect(mcu.sfr[name].peek()).toBe(before);
      expect(mcu.diagnostics).toMatchObject([{ code: 'protected-write', message: expect.stringContaining(name) }]);
    });

    it('is turned on by any value but 0x1F, off by that, and shows in PROTECT', () => {
      const mcu = boot(' ld (EMCCR1),1eh\n ld (INTE12),1\n ld (EMCCR1),1fh\n ld (SYSCR1),1\n halt', { engine });
      step(mcu, 2);
      expect([mcu.sfr.EMCCR0.read().PROTECT, mcu.sfr.INTE12.peek()]).toEqual([true, 1]);
      step(mcu, 2);
      expect([mcu.sfr.EMCCR0.read().PROTECT, mcu.sfr.SYSCR1.peek(), mcu.diagnostics]).toEqual([false, 1, []]);
    });

    it('is off after a reset', () => {
      const mcu = halted(' ld (EMCCR1),0');
      mcu.reset();
      step(mcu, 4);
      expect([mcu.sfr.SYSCR1.peek(), mcu.diagnostics]).toEqual([0, []]);
    });
  });
});

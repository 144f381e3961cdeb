// TMP91C815 data sheet: ports 9 and A on pp72-73, and the release of a HALT on p34.
import { describe, expect, it } from 'vitest';
import { Tmp91c815 } from '../../../runtime/index.js';
import { boot, ENGINES } from '../firmware.js';
import { isRequested } from '../probes.js';
import { linesOf, reportsOf } from './rules.js';

/** SYSCR2 with a warm-up of 2^14 cycles, and with the pins driven in STOP. */
const STANDBY = { IDLE2: 0x2d, IDLE1: 0x29, STOP: 0x25 };

describe.each(ENGINES)('key wake-up on the %s', (engine) => {
  /** Runs `code`, and then sleeps. XIX counts the handler's runs, XIY the wake-ups, and A has the keys' levels. */
  function sleeping(code, options) {
    const source = `${code} | sleep: halt | inc 1,xiy | jr sleep | key: inc 1,xix | ld a,(P9) | reti`;
    const mcu = boot(linesOf(source), { chip: 'tmp91c815', engine, vectors: { 0x70: 'key' }, ...options });
    mcu.run('100us');
    return mcu;
  }
  const enabling = (keys) => `ld (P9FC),${keys} | ld (INTERTCKEY),10h | ei 0`;

  function interruptsAfter(mcu, pin, level) {
    mcu.pins[pin].drive(level);
    mcu.run('2ms');
    return mcu.cpu.get('XIX');
  }

  it.each([0, 1, 2, 3, 4, 5, 6, 7])('requests INTKEY when KI%i falls, and for no other key or edge', (n) => {
    const mcu = sleeping(enabling(1 << n));
    const [key, other] = [`KI${n}`, `P9${(n + 1) % 8}`];
    expect([interruptsAfter(mcu, other, 0), interruptsAfter(mcu, other, 1)]).toEqual([0, 0]);
    expect([interruptsAfter(mcu, key, 0), interruptsAfter(mcu, key, 1)]).toEqual([1, 1]);
    expect([mcu.cpu.get('A'), mcu.diagnostics]).toEqual([0xff ^ (1 << n), []]);
  });

  it('makes no request for a second key until all keys are up', () => {
    const mcu = sleeping(enabling(0xff));
    const changes = ['P90=0', 'P91=0', 'P90=1', 'P90=0', 'P90=1', 'P91=1', 'P91=0'].map((text) => text.split('='));
    const counts = changes.map(([pin, level]) => interruptsAfter(mcu, pin, Number(level)));
    expect(counts).toEqual([1, 1, 1, 1, 1, 1, 2]);
  });

  it('makes a request when a key that is already down is enabled', () => {
    expect(sleeping(enabling(4), { pins: { KI2: 0 } }).cpu.get('XIX')).toBe(1);
  });

  it.each(Object.keys(STANDBY))('ends %s, and runs no handler if INTKEY is masked', (mode) => {
    const outcomes = ['ei 0', 'di'].map((mask) => {
      const mcu = sleeping(`${enabling(1)} | ld (SYSCR2),${STANDBY[mode]} | ${mask}`);
      const handled = interruptsAfter(mcu, 'KI0', 0);
      return [mcu.cpu.get('XIY') > 0, handled, isRequested(mcu, 'INTKEY'), mcu.diagnostics];
    });
    expect(outcomes).toEqual([
      [true, 1, false, []],
      [true, 0, true, []],
    ]);
  });

  it('ends STOP only after the warm-up of 1.024 ms', () => {
    const mcu = sleeping(`${enabling(1)} | ld (SYSCR2),${STANDBY.STOP}`);
    mcu.pins.KI0.drive(0);
    mcu.run('1020us');
    expect(mcu.cpu.get('XIX')).toBe(0);
    mcu.run('10us');
    expect(mcu.cpu.get('XIX')).toBe(1);
  });

  it('finds a key of a matrix by its open-drain KO line', () => {
    const scan = 'ld (PA),0fdh | ld b,(P9) | ld (PA),0fbh | ld c,(P9)';
    const mcu = sleeping(`ld (PAFC),0ffh | ld (PA),0 | ${enabling(0xff)} | halt | ld (P9FC),0 | ${scan} | di`);
    mcu.pins.KO2.connect(mcu.pins.KI5);
    mcu.run('100us');
    expect(['XIX', 'B', 'C'].map((name) => mcu.cpu.get(name))).toEqual([1, 0xff, 0xdf]);
    expect([mcu.pins.KO1.floating, mcu.pins.KO2.floating]).toEqual([true, false]);
  });

  it('remembers in a snapshot that a key is down, and forgets its enable bit at a reset', () => {
    const first = sleeping(enabling(3));
    interruptsAfter(first, 'KI0', 0);
    const mcu = new Tmp91c815({ engine, resume: first.save() });
    expect(interruptsAfter(mcu, 'KI1', 0)).toBe(1);
    mcu.reset();
    expect(isRequested(mcu, 'INTKEY')).toBe(false);
    mcu.run('1ms');
    expect(mcu.cpu.get('XIX')).toBe(2);
  });

  it('reports a HALT that waits for a key while no key input is enabled', () => {
    expect(reportsOf(sleeping(enabling(0)))).toEqual([
      'endless-halt: nothing can end this HALT: INTKEY is enabled, but no pin is set to be a key input',
    ]);
  });
});

import { expect } from 'vitest';
import { boot } from '../../firmware.js';
import { isRequested, runCycles } from '../../probes.js';
import { linesOf } from '../rules.js';

/** Periods of fs in a second. */
export const SECOND = 32768;
/** At the bench's clock a period of fs is 512 cycles, which is time for some 30 instructions. */
const CYCLES_PER_TICK = 512;
export const [IDLE2, IDLE1, STOP] = [0x2d, 0x29, 0x25];

/**
 * Runs firmware (one line, with `|` between instructions) at the start of a period of fs, and then halts. Times are
 * periods of fs since then. No interrupt is taken, and the firmware halts again whenever one wakes it.
 */
export function bench(code, { standby = IDLE2, ...options }) {
  const setUp = `set 6,(SYSCR0) | ld (SYSCR2),${standby} | wait: cp (1000h),1 | jr nz,wait`;
  const mcu = boot(linesOf(`${setUp} | ${code} | sleep: halt | jr sleep`), {
    clock: SECOND * CYCLES_PER_TICK,
    ...options,
  });
  mcu.run({ instructions: 4 });
  const { clocks, interrupts } = mcu.system;
  const { clock: low } = clocks.nodes.find(({ source }) => source === 'low');
  const origin = low.cycleOf(low.ticks + 1);
  const now = () => Math.floor((mcu.cycles - origin) / CYCLES_PER_TICK);
  const runToCycle = (cycle) => runCycles(mcu, origin + cycle - mcu.cycles);
  /** Runs to the middle of a period. */
  const runTo = (tick) => runToCycle((tick + 0.5) * CYCLES_PER_TICK);
  runToCycle(0);
  mcu.writeMemory(0x1000, [1]);
  mcu.runUntilSymbol('sleep');
  expect(now()).toBe(0);
  return {
    mcu,
    now,
    runTo,
    write: (values) => Object.entries(values).forEach(([name, byte]) => mcu.sfr[name].write(byte)),
    read: (...names) => names.map((name) => mcu.sfr[name].readByte()),

    /** Expects the flag to be clear one period before each time, and set at that time. Then clears the flag. */
    expectRequests(name, ...times) {
      for (const time of times) {
        const flags = [time - 1, time].map((tick) => (runTo(tick), isRequested(mcu, name)));
        expect([time, ...flags]).toEqual([time, false, true]);
        interrupts.line(name).clear();
      }
    },

    /** Runs to a time, and gives a pin's edges on the way as [time, level]. */
    edges(pin, until) {
      const edges = [];
      const stop = mcu.pins[pin].watch((level) => edges.push([now(), level]));
      runTo(until);
      stop();
      return edges;
    },
  };
}

/** Saves a snapshot, runs `observe`, and expects the same result from a machine that resumes the snapshot. */
export function expectToResume({ mcu }, observe) {
  const copy = new mcu.constructor({ resume: mcu.save() });
  const expected = observe(mcu);
  expect(observe(copy)).toEqual(expected);
  return expected;
}

/** The cycles of a pin's edges in the next stretch of time. */
export function edgeCycles(mcu, pin, ticks) {
  const cycles = [];
  mcu.pins[pin].watch(() => cycles.push(mcu.cycles));
  runCycles(mcu, ticks * CYCLES_PER_TICK);
  return cycles;
}

import { expect } from 'vitest';
import { boot } from '../firmware.js';

/** Ways for firmware to end. The loop gets hot enough to be translated; a halted CPU can be stopped at any state. */
export const SPIN = 'spin: jr spin';
export const SLEEP = 'sleep: halt\n jr sleep';

/** Runs firmware up to its label `go`. Times are then states since the start of that instruction. */
export function stopwatch(code, options) {
  const mcu = boot(code, options);
  mcu.runUntilSymbol('go');
  const [origin, firstCycle] = [mcu.states, mcu.cycles];
  const line = (name) => mcu.system.interrupts.line(name);
  const watch = {
    mcu,
    now: () => mcu.states - origin,
    cycles: () => mcu.cycles - firstCycle,
    requested: (name) => line(name).requested,
    clear: (name) => line(name).clear(),
    word: (place) => Buffer.from(mcu.readMemory(place, 2)).readUInt16LE(),

    runTo(states) {
      while (watch.now() < states) mcu.runCycles(mcu.cycles - mcu.horizon + step(states), Infinity, false);
    },

    /** Expects the flag to be clear one state before each time, and set at that time. Then clears the flag. */
    expectRequests(name, ...times) {
      for (const time of times) {
        watch.runTo(time - 1);
        expect([watch.now(), watch.requested(name)]).toEqual([time - 1, false]);
        watch.runTo(time);
        expect([watch.now(), watch.requested(name)]).toEqual([time, true]);
        watch.clear(name);
      }
    },

    /** Runs to a time, and gives a pin's edges on the way as [time, level]. */
    edges(pin, states) {
      const edges = [];
      const stop = mcu.pins[pin].watch((level) => edges.push([watch.now(), level]));
      watch.runTo(states);
      stop();
      return edges;
    },

    /** Drives a pin to each [time, level] in turn. */
    drive(pin, ...changes) {
      for (const [time, level] of changes) {
        watch.runTo(time);
        mcu.pins[pin].drive(level);
      }
    },
  };
  // A state is at least two cycles, whatever the gear becomes on the way.
  const step = (states) => 2 * (states - watch.now());
  return watch;
}

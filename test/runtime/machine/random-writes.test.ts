import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Tmp91c829 } from '../../../runtime/index.js';
import { captureState } from '../../../runtime/machine/snapshot/capture.js';
import { readTable } from '../../reference-data.js';
import { batchSize } from '../../seeded.js';
import { boot } from '../firmware.js';

const RUNS = batchSize(5, 40);
const CYCLES = 100_000;

const registers = readTable('chip/registers.tsv');
const blocks = [...new Set(registers.map(({ peripheral }) => peripheral))];
const vectors = Object.fromEntries(
  readTable('chip/interrupts.tsv')
    .slice(1)
    .map(({ vector }) => [Number(vector), 'handler']),
);
const PINS = Object.keys(new Tmp91c829().pins).filter((name) => /^P[5789A]\d$/.test(name));

const upTo = (max) => fc.noBias(fc.integer({ min: 0, max }));
const oneOf = (items) => fc.noBias(fc.constantFrom(...items));
/** Small values make short periods, so that much happens in a short run. */
const byte = fc.oneof(upTo(255), upTo(255), upTo(15));
const namesIn = (some) => registers.filter(({ peripheral }) => some.includes(peripheral)).map(({ name }) => name);

const transfer = fc.tuple(upTo(3), oneOf(namesIn(blocks)), fc.boolean(), upTo(20), upTo(23)).map(
  ([n, register, reads, count, mode]) => `
        lda     xwa,${register}
        ldc     ${reads ? 'dmas' : 'dmad'}${n},xwa
        lda     xwa,2000h
        ldc     ${reads ? 'dmad' : 'dmas'}${n},xwa
        ld      wa,${count + 1}
        ldc     dmac${n},wa
        ld      a,${mode}
        ldc     dmam${n},a`,
);

/** A loop that works on a few blocks, so that their settings meet. It keeps a sum of all that it reads in XIX. */
const program = fc
  .uniqueArray(oneOf(blocks), { minLength: 2, maxLength: 4 })
  .chain((some) => {
    const register = fc.oneof(
      { weight: 12, arbitrary: oneOf(namesIn(some)) },
      { weight: 1, arbitrary: oneOf(namesIn(blocks)) },
    );
    const steps = [
      [24, fc.tuple(register, byte).map(([name, value]) => ` ld (${name}),${value}`)],
      [3, register.map((name) => ` ld wa,ix\n ld (${name}),a`)],
      [6, register.map((name) => ` ld a,(${name})\n rlc 1,xix\n add ix,wa`)],
      [6, upTo(60).map((count) => ` ld b,${count + 1}\n djnz b,$`)],
      [2, upTo(7).map((level) => ` ei ${level}`)],
      [1, fc.constant(' halt')],
      [1, transfer],
    ];
    const step = fc.oneof(...steps.map(([weight, arbitrary]) => ({ weight, arbitrary })));
    return fc.array(step, { maxLength: 80, size: 'max' });
  })
  .map((steps) => `again:\n${steps.join('\n')}\n jrl again\nhandler: inc 1,xiy\n reti`);

/** Gives the pins functions and the interrupts levels, so that what the blocks do has effects. */
const SWITCHES = namesIn(blocks).filter((name) => /^(P[789](CR|FC)|INTE.*)$/.test(name));
const opening = fc
  .tuple(...SWITCHES.map(() => upTo(255)))
  .map((values) => `${values.map((value, index) => ` ld (${SWITCHES[index]}),${value}`).join('\n')}\n ei 0`);

const scenario = fc.record({
  code: fc.tuple(opening, program).map((parts) => parts.join('\n')),
  drives: fc.array(fc.tuple(oneOf([...PINS, 'NMI', 'NMI', 'P81', 'P82']), upTo(2700), upTo(40), upTo(20)), {
    maxLength: 20,
  }),
  input: fc.uint8Array(),
  slices: fc.array(fc.oneof(upTo(50), upTo(10_000)), { minLength: 5, maxLength: 20 }),
});

function prepare({ code, drives, input }, engine) {
  const mcu = boot(code, { engine, vectors });
  if (engine === 'translator') mcu.system.engine.translator.policy.eager = true;
  for (const [pin, start, period, count] of drives) {
    for (let edge = 0; edge <= count; edge++) mcu.pins[pin].drive(edge % 2, { at: `${start + edge * period}us` });
  }
  mcu.serial0.send(input);
  mcu.serial1.send(input, { wait: false });
  return mcu;
}

const runTo = (mcu, cycle) => mcu.runCycles(cycle - mcu.horizon, Infinity, false);

function runInSlices(mcu, slices, between = (same) => same) {
  for (const cycles of slices) {
    runTo(mcu, Math.min(mcu.horizon + cycles, CYCLES));
    mcu = between(mcu);
  }
  runTo(mcu, CYCLES);
  return mcu;
}

/** What firmware and the host can see. How far a lazy count has been brought up to date is left out. */
function outcome(mcu) {
  const { cycle, instructions, cpu, memories, diagnostics } = captureState(mcu.system);
  return {
    ...{ cycle, instructions, cpu, diagnostics },
    memories: JSON.stringify(memories, (_, value) =>
      value instanceof Uint8Array ? Buffer.from(value).toString('hex') : value,
    ),
    registers: registers.map(({ name }) => `${name}=${mcu.sfr[name].peek()}`),
    pins: PINS.map((name) => `${name}=${mcu.pins[name].level}`),
    output: [mcu.serial0.outputBytes, mcu.serial1.outputBytes],
  };
}

it('random writes to registers give one result, on either engine, however the run is sliced, watched or resumed', () => {
  fc.assert(
    fc.property(scenario, (given) => {
      const expected = outcome(runInSlices(prepare(given, 'interpreter'), []));
      expect(outcome(runInSlices(prepare(given, 'translator'), given.slices)), 'sliced').toEqual(expected);

      const watched = prepare(given, 'interpreter');
      for (const name of PINS) watched.pins[name].watch(() => {});
      expect(outcome(runInSlices(watched, given.slices)), 'watched').toEqual(expected);

      const resume = (mcu) => new Tmp91c829({ resume: mcu.save() });
      const [first, ...rest] = given.slices;
      const halves = [first, rest.reduce((sum, cycles) => sum + cycles)];
      expect(outcome(runInSlices(prepare(given, 'translator'), halves, resume)), 'resumed').toEqual(expected);
    }),
    { seed: 829, numRuns: RUNS },
  );
});

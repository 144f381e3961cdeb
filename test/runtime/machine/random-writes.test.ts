import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { captureState } from '../../../runtime/machine/snapshot/capture.js';
import { RELATIVES } from '../../reference-data.js';
import { batchSize, picker } from '../../seeded.js';
import { prologue, RELATIVE_CLOCK, ROUTINES, sendOverI2c } from '../differential/relative-program.js';
import { RelativeStatements, WIRING } from '../differential/relative-statements.js';
import { boot, CHIPS } from '../firmware.js';

const RUNS = batchSize(5, 40);
const CYCLES = 100_000;

const upTo = (max) => fc.noBias(fc.integer({ min: 0, max }));
const oneOf = (items) => fc.noBias(fc.constantFrom(...items));
/** Small values make short periods, so that much happens in a short run. */
const byte = fc.oneof(upTo(255), upTo(255), upTo(15));
const anySeed = upTo(1_000_000);

/** The names in a chip's description that a random program chooses from. */
function partsOf(chip) {
  const { peripherals, interrupts, pins } = new CHIPS[chip]().system.chip;
  const blocks = peripherals.map(({ registers }) => Object.values(registers).map(({ name }) => name));
  return {
    chip,
    isRelative: RELATIVES.includes(chip),
    blocks: blocks.filter((names) => names.length > 0),
    vectors: Object.fromEntries(interrupts.slice(1).map(({ vector }) => [vector, 'handler'])),
    pins: pins.map(({ name }) => name).filter((name) => /^P[5-9A-D]\d$/.test(name)),
  };
}

const transferOf = (register) =>
  fc.tuple(upTo(3), register, fc.boolean(), upTo(20), upTo(23)).map(
    ([n, name, reads, count, mode]) => `
        lda     xwa,${name}
        ldc     ${reads ? 'dmas' : 'dmad'}${n},xwa
        lda     xwa,2000h
        ldc     ${reads ? 'dmad' : 'dmas'}${n},xwa
        ld      wa,${count + 1}
        ldc     dmac${n},wa
        ld      a,${mode}
        ldc     dmam${n},a`,
  );

/**
 * The steps of a loop that works on a few blocks, so that their settings meet. It keeps a sum of all that it reads in
 * XIX. A step that is a number is the seed of a sequence that starts one of a relative's blocks.
 */
const stepsOf = ({ isRelative, blocks }) =>
  fc.uniqueArray(oneOf(blocks), { minLength: 2, maxLength: 4 }).chain((some) => {
    const anyRegister = oneOf(blocks.flat());
    const register = fc.oneof({ weight: 12, arbitrary: oneOf(some.flat()) }, { weight: 1, arbitrary: anyRegister });
    const steps = [
      [24, fc.tuple(register, byte).map(([name, value]) => ` ld (${name}),${value}`)],
      [3, register.map((name) => ` ld wa,ix\n ld (${name}),a`)],
      [6, register.map((name) => ` ld a,(${name})\n rlc 1,xix\n add ix,wa`)],
      [6, upTo(60).map((count) => ` ld b,${count + 1}\n djnz b,$`)],
      [2, upTo(7).map((level) => ` ei ${level}`)],
      [1, fc.constant(' halt')],
      [1, transferOf(anyRegister)],
      [isRelative ? 12 : 0, anySeed],
    ];
    const step = fc.oneof(...steps.map(([weight, arbitrary]) => ({ weight, arbitrary })));
    return fc.array(step, { maxLength: 80, size: 'max' });
  });

/** Gives the pins functions and the interrupts levels, so that what the blocks do has effects. */
function openingOf({ isRelative, blocks }) {
  const switches = blocks.flat().filter((name) => (isRelative ? /^INTE/ : /^(P[789](CR|FC)|INTE.*)$/).test(name));
  return fc.tuple(...switches.map((name) => upTo(255).map((value) => ` ld (${name}),${value}`)));
}

function programOf({ chip, isRelative }, opening, steps) {
  const sequence = (seed, index) => {
    const writer = new RelativeStatements(chip, picker(seed), `step${index}_`);
    return ` ${writer.any(writer.families)}`;
  };
  const lines = steps.map((step, index) => (typeof step === 'number' ? sequence(step, index) : step));
  const loop = `${opening.join('\n')}\n ei 0\nagain:\n${lines.join('\n')}\n jrl again\nhandler: inc 1,xiy\n reti`;
  return isRelative ? `${prologue(chip)}\n${loop}${ROUTINES}` : loop;
}

function scenarioOf(parts) {
  const inputs = [...parts.pins, 'NMI', 'NMI', ...(WIRING[parts.chip]?.inputs ?? ['P81', 'P82'])];
  return fc.record({
    code: fc.tuple(openingOf(parts), stepsOf(parts)).map(([opening, steps]) => programOf(parts, opening, steps)),
    drives: fc.array(fc.tuple(oneOf(inputs), upTo(2700), upTo(40), upTo(20)), { maxLength: 20 }),
    busSeed: anySeed,
    input: fc.uint8Array(),
    slices: fc.array(fc.oneof(upTo(50), upTo(10_000)), { minLength: 5, maxLength: 20 }),
  });
}

function prepare({ chip, isRelative, vectors }, { code, drives, busSeed, input }, engine) {
  const mcu = boot(code, { chip, engine, vectors, clock: isRelative ? RELATIVE_CLOCK : undefined });
  if (engine === 'translator') mcu.system.engine.translator.policy.eager = true;
  // A relative's clock is slower, so its run lasts longer.
  const stretch = isRelative ? 9 : 1;
  for (const [pin, start, period, count] of drives) {
    for (let edge = 0; edge <= count; edge++) {
      mcu.pins[pin].drive(edge % 2, { after: `${stretch * (start + edge * period)}us` });
    }
  }
  if (isRelative) sendOverI2c(mcu, picker(busSeed));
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
function outcome({ blocks, pins }, mcu) {
  const { cycle, instructions, cpu, memories, diagnostics } = captureState(mcu.system);
  return {
    ...{ cycle, instructions, cpu, diagnostics },
    memories: JSON.stringify(memories, (_, value) =>
      value instanceof Uint8Array ? Buffer.from(value).toString('hex') : value,
    ),
    registers: blocks.flat().map((name) => `${name}=${mcu.sfr[name].peek()}`),
    pins: pins.map((name) => `${name}=${mcu.pins[name].level}`),
    output: [mcu.serial0.outputBytes, mcu.serial1.outputBytes],
  };
}

describe.each(Object.keys(CHIPS))('random writes to the registers of the %s', (chip) => {
  it('give one result, on either engine, however the run is sliced, watched or resumed', () => {
    const parts = partsOf(chip);
    const resultOf = (mcu, slices, between) => outcome(parts, runInSlices(mcu, slices, between));
    fc.assert(
      fc.property(scenarioOf(parts), (given) => {
        const start = (engine) => prepare(parts, given, engine);
        const expected = resultOf(start('interpreter'), []);
        expect(resultOf(start('translator'), given.slices), 'sliced').toEqual(expected);

        const watched = start('interpreter');
        for (const name of parts.pins) watched.pins[name].watch(() => {});
        expect(resultOf(watched, given.slices), 'watched').toEqual(expected);

        const resume = (mcu) => new CHIPS[chip]({ resume: mcu.save() });
        const [first, ...rest] = given.slices;
        const halves = [first, rest.reduce((sum, cycles) => sum + cycles)];
        expect(resultOf(start('translator'), halves, resume), 'resumed').toEqual(expected);
      }),
      { seed: 829, numRuns: RUNS },
    );
  });
});

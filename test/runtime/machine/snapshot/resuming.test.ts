import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { assemble, Tmp91c829 } from '../../../../runtime/index.js';
import { RELATIVES } from '../../../reference-data.js';
import { batchSize, picker } from '../../../seeded.js';
import { busyMachine, busyRelative, expectSameSnapshot } from '../../busy-machine.js';
import { boot, CHIPS, ENGINES } from '../../firmware.js';

const EXAMPLES = new URL('../../../../examples/', import.meta.url);
const SPAN_IN_MICROSECONDS = 20_000;
const CUTS = batchSize(3, 12);

/** An example for another chip names it in the command at its top. */
function example(name) {
  const source = readFileSync(new URL(name, EXAMPLES), 'utf8');
  const Chip = CHIPS[/--chip (\w+)/.exec(source)?.[1] ?? 'tmp91c829'];
  let image;
  return (options) => {
    const mcu = new Chip(options);
    mcu.load((image ??= assemble(source, { chip: mcu.system.chip })));
    mcu.serial0.send('help\rstatus\r');
    mcu.analog.AN0.set(2.2);
    return mcu;
  };
}

const PROGRAMS = [
  ['busy.asm', busyMachine],
  ...RELATIVES.map((chip) => [`busy-${chip}.asm`, (options) => busyRelative(chip, options)]),
  ...readdirSync(EXAMPLES)
    .filter((name) => name.endsWith('.asm'))
    .map((name) => [name, example(name)]),
];

describe('a run that is cut by snapshots', () => {
  it.each(PROGRAMS)('ends as the unbroken one, on either engine and across them: %s', (name, start) => {
    const unbroken = start({ engine: 'interpreter' });
    unbroken.run(`${SPAN_IN_MICROSECONDS}us`);
    const expected = unbroken.save();

    for (const [seed, engines] of [['interpreter'], ['translator'], ENGINES].entries()) {
      const pick = picker(seed + name.length);
      const cuts = Array.from({ length: CUTS }, () => pick(SPAN_IN_MICROSECONDS)).sort((a, b) => a - b);
      let mcu = start({ engine: engines[0] });
      [...cuts, SPAN_IN_MICROSECONDS].forEach((cut, index) => {
        mcu.run(`${cut - (cuts[index - 1] ?? 0)}us`);
        mcu = new mcu.constructor({ engine: engines[index % engines.length], resume: mcu.save() });
      });
      expectSameSnapshot(mcu.save(), expected);
    }
  });

  const MOMENTS = {
    'in a frame': (mcu) => mcu.pins.P80.level === 0 && mcu.serial0.outputBytes.length > 0,
    'in a conversion': (mcu) => mcu.sfr.ADMOD0.peek() & 0x40,
    'in a repeat': (mcu) => mcu.cpu.get('BC') === 17,
    'in a burst': (mcu) => mcu.cpu.get('DMAC1') === 5,
    asleep: (mcu) => mcu.cpu.halted,
    "before a handler's first instruction": (mcu) => mcu.cpu.pc === mcu.addressOf('on_receive'),
    'with the bus released': (mcu) => mcu.instructions > 100 && mcu.pins.P54.level === 0,
  };

  it.each(Object.keys(MOMENTS))('may be cut %s', (moment) => {
    const mcu = busyMachine();
    mcu.runUntil(() => MOMENTS[moment](mcu), { every: '100ns', timeout: '5ms' });
    const resumed = new Tmp91c829({ resume: mcu.save() });
    for (const each of [mcu, resumed]) each.run('3ms');
    expectSameSnapshot(resumed.save(), mcu.save());
  });

  const isSending = (mcu) => mcu.pins.SCL.level === 0 && mcu.pins.SDA.level === 1;

  it.each([
    ['tmp91fy42', 'in a word on the I2C bus', isSending],
    ['tmp91fy42', 'in an IrDA pulse', (mcu) => mcu.cycles > 20_000 && mcu.pins.TXD0.level === 1],
    ['tmp91fy42', 'while the flash is programmed', (mcu) => mcu.cpu.pc < 0x3000 && mcu.cpu.get('XDE') === 0xfc0002],
    ['tmp91fy42', 'in SLOW mode', (mcu) => mcu.sfr.SYSCR1.peek() & 0x08],
    ['tmp91c815', 'in a word on the I2C bus', isSending],
    ['tmp91c815', "in the DFM's lock-up", (mcu) => mcu.sfr.DFMCR0.peek() & 0x20],
    ['tmp91c815', 'on the multiplied clock', (mcu) => mcu.cpu.get('BC') === 1234],
    ['tmp91c815', 'in a line of the LCD', (mcu) => mcu.pins.D1BSCP.level === 1],
  ])('may be cut on the %s %s', (chip, _, hasCome) => {
    const mcu = busyRelative(chip);
    mcu.runUntil(() => hasCome(mcu), { every: '500ns', timeout: '10ms' });
    const resumed = new mcu.constructor({ resume: mcu.save() });
    for (const each of [mcu, resumed]) each.run('3ms');
    expectSameSnapshot(resumed.save(), mcu.save());
  });

  it.each(ENGINES)('can go back to the same snapshot again and again on the %s', (engine) => {
    const mcu = busyMachine({ engine });
    mcu.run('4ms');
    const snapshot = mcu.save();
    const results = [0, 1, 2].map(() => {
      mcu.run('3ms');
      const result = mcu.save();
      mcu.restore(snapshot);
      return result;
    });
    expectSameSnapshot(mcu.save(), snapshot);
    expectSameSnapshot(results[2], results[0]);
  });

  it('runs the code of the snapshot, not what was translated since', () => {
    const mcu = boot('loop: inc 1,xwa\n jr loop');
    const snapshot = mcu.save();
    mcu.writeMemory('loop', assemble(' dec 1,xwa').segments[0].bytes);
    mcu.run({ instructions: 20_000 });
    mcu.restore(snapshot);
    mcu.run({ instructions: 20_000 });
    expect(mcu.cpu.get('XWA')).toBe(10_000);
  });

  it('gives a watcher that comes later the edges that one there all along gets', () => {
    const edgesOf = (mcu) => {
      const edges = [];
      for (const pin of ['P71', 'P80', 'P95']) mcu.pins[pin].watch((level, time) => edges.push([pin, level, time]));
      return edges;
    };
    const [watched, unwatched] = [busyMachine(), busyMachine()];
    const expected = edgesOf(watched);
    for (const mcu of [watched, unwatched]) mcu.run('3333us');
    const resumed = new Tmp91c829({ resume: unwatched.save() });
    const edges = edgesOf(resumed);
    expected.length = 0;
    for (const mcu of [watched, resumed]) mcu.run('2ms');
    expect(edges.length).toBeGreaterThan(20);
    expect(edges).toEqual(expected);
  });

  it("tells a pin's watcher of the level that a restore brings, and of no other", () => {
    const mcu = new Tmp91c829();
    const snapshot = mcu.save();
    mcu.pins.P70.drive(1);
    const seen = [];
    for (const pin of Object.values(mcu.pins)) pin.watch((level) => seen.push([pin.name, level]));
    mcu.restore(snapshot);
    expect(seen).toEqual([['P70', 0]]);
  });

  it('keeps the symbols, the source lines and what runUntilOutput has matched', () => {
    const mcu = example('demo.asm')();
    mcu.runUntilOutput('Hello');
    const resumed = new Tmp91c829({ resume: mcu.save() });
    expect(resumed.runUntilOutput('the')).toBe(' from the');
    expect(() => resumed.runUntilSymbol('reset', { timeout: '1us' })).toThrow(/\(reset, <source>:\d+\)/);
  });

  it("holds the state of a user's device", () => {
    const counter = () => ({
      start: 0x200000,
      size: 1,
      state: { reads: 0 },
      read() {
        return ++this.state.reads;
      },
    });
    const mcu = boot('loop: add a,(200000h)\n jr loop');
    mcu.attach(counter());
    mcu.run({ instructions: 6 });
    const other = new Tmp91c829();
    expect(() => other.restore(mcu.save())).toThrow('it has state for the device at 0x200000');
    other.attach(counter());
    other.restore(mcu.save());
    other.run({ instructions: 2 });
    expect(other.cpu.get('A')).toBe(1 + 2 + 3 + 4);
  });
});

import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { assemble, Tmp91c829 } from '../../../runtime/index.js';
import { picker, seeds } from '../../seeded.js';
import { ENGINES, sourceOf } from '../firmware.js';
import { request } from '../probes.js';
import { DATA, PATCHED, randomProgram } from './random-program.js';

/** A machine, and a function that gives all that can be seen of it. */
function start(image, engine, { eager = false, microOps = false } = {}) {
  const mcu = new Tmp91c829({ engine });
  const edges = [];
  if (eager) mcu.system.engine.translator.policy.eager = true;
  if (microOps) mcu.system.engine.runner.threshold = -Infinity;
  mcu.load(image);
  for (const pin of ['P71', 'P72', 'P73']) mcu.pins[pin].watch((level) => edges.push(`${pin}=${level}@${mcu.cycles}`));
  const digest = (address, length) => createHash('md5').update(mcu.readMemory(address, length)).digest('hex');
  const look = () => ({
    cpu: mcu.cpu.getState(),
    counts: [mcu.instructions, mcu.states, mcu.cycles],
    memory: [digest(0, 0x3000), ...DATA.slice(1).map((address) => digest(address - 0x80, 0x900))],
    diagnostics: mcu.diagnostics,
    edges: edges.splice(0),
  });
  return { mcu, look };
}

function countTranslated({ system: { engine } }) {
  const run = engine.translator.run.bind(engine.translator);
  let count = 0;
  engine.translator.run = (...parameters) => {
    const exit = run(...parameters);
    count += engine.translator.instructions;
    return exit;
  };
  return () => count;
}

const randomCut = (pick) => (pick(2) ? { instructions: 1 + pick(8000) } : { time: `${1 + pick(3000)}us` });

describe('the interpreter and the translator agree', () => {
  it.each(seeds(4, 24))('on random program %i, at random cuts and when the host changes its code', (seed) => {
    const pick = picker(seed);
    const image = assemble(randomProgram(pick));
    const eager = seed % 4 === 0;
    const pair = [start(image, 'interpreter'), start(image, 'translator', { eager })];
    const translated = countTranslated(pair[1].mcu);
    for (let cut = 0; cut < 12; cut++) {
      const [limit, patch] = [randomCut(pick), pick(3) === 0 && [pick(256)]];
      const [expected, actual] = pair.map(({ mcu, look }) => {
        if (patch) mcu.writeMemory(PATCHED + 3, patch);
        return { stop: mcu.run(limit), ...look() };
      });
      expect(actual).toEqual(expected);
    }
    if (eager) expect(translated()).toBeGreaterThan(0);
  });

  it.each(seeds(2, 6))('on random program %i, when only one engine runs in slices', (seed) => {
    const pick = picker(1000 + seed);
    const image = assemble(randomProgram(pick));
    const [whole, sliced] = [start(image, 'translator'), start(image, 'interpreter')];
    for (let cut = 0; cut < 30; cut++) sliced.mcu.run(randomCut(pick));
    sliced.mcu.run({ instructions: 1 });
    whole.mcu.run({ instructions: sliced.mcu.instructions });
    expect(whole.look()).toEqual(sliced.look());
  });

  it('on where each of many interrupts is taken, once single steps around the interrupts are translated', () => {
    const loop = 'add xwa,xbc\n push xwa\n ld (1000h),wa\n muls xde,wa\n pop xbc\n inc 3,xbc\n'.repeat(4);
    const timer = 'ld (TA01MOD),1\n ld (TA0REG),61\n ld (INTETA01),4\n ld (TA01RUN),5\n ei 0';
    const handler = 'rlc 1,xix\n add xix,(xsp+2)\n add ix,(xsp)\n reti';
    const source = sourceOf(`${timer}\nloop: ${loop} jr loop\ntick: ${handler}`, { vectors: { [0x4c]: 'tick' } });
    const pair = ['interpreter', 'translator'].map((engine) => start(assemble(source), engine));
    for (const { mcu } of pair) mcu.run('100ms');
    const translated = countTranslated(pair[1].mcu);
    for (const { mcu } of pair) mcu.run({ instructions: 50_000 });
    expect(pair[1].look()).toEqual(pair[0].look());
    expect(translated()).toBeGreaterThan(49_000);
  });

  it("on running a handler's first instruction before the next interrupt, even if its guard fails", () => {
    const code = 'ld (INTETA01),1\n ei 0\nloop: swi 3\n jr loop\ntrap: push xix\nsecond: pop xix\ntick: reti';
    const image = assemble(sourceOf(code, { vectors: { [0x0c]: 'trap', [0x4c]: 'tick' } }));
    for (const engine of ENGINES) {
      const { mcu } = start(image, engine, { eager: engine === 'translator' });
      for (let count = 0; count < 50 || mcu.cpu.pc !== mcu.addressOf('loop'); count++) mcu.step();
      mcu.cpu.set('XSP', 0x2801);
      mcu.step();
      request(mcu, 'INTTA0');
      mcu.step();
      expect(mcu.cpu.pc).toBe(mcu.addressOf('second'));
    }
  });

  it.each(seeds(3, 16))('on random bytes %i', (seed) => {
    const pick = picker(2000 + seed);
    const bytes = (length) => Uint8Array.from({ length }, () => pick(256));
    // Every vector leads into the bytes, and the empty memory around them traps.
    const vectors = Uint8Array.from({ length: 256 }, (_, index) => [pick(256), 0x10, 0, 0][index % 4]);
    const segments = [
      { address: 0x1000, bytes: bytes(256) },
      { address: 0x1100, bytes: new Uint8Array(256).fill(0xf9) },
      { address: 0xffff00, bytes: vectors },
    ];
    const pair = [
      start({ segments }, 'interpreter', { microOps: seed % 2 === 1 }),
      start({ segments }, 'translator', { eager: true }),
    ];
    for (let cut = 0; cut < 8; cut++) {
      const banks = Array.from({ length: 16 }, () => 0x1000 + pick(0x2000));
      const state = { pc: 0x1000 + pick(256), xsp: 0x2800, banks };
      const limit = { instructions: 1 + pick(400), time: '20ms' };
      const [expected, actual] = pair.map(({ mcu, look }) => {
        mcu.cpu.setState(state);
        return { stop: mcu.run(limit), ...look() };
      });
      expect(actual).toEqual(expected);
    }
  });
});

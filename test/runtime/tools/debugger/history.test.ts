import { describe, expect, it } from 'vitest';
import { Debugger } from '../../../../runtime/index.js';
import { batchSize, picker } from '../../../seeded.js';
import { busyMachine, expectSameSnapshot } from '../../busy-machine.js';
import { boot, ENGINES } from '../../firmware.js';
import { debuggersOn } from './programs.js';

describe.each(ENGINES)('the debugger on the %s', (engine) => {
  const { debug } = debuggersOn(engine);

  describe('going back', () => {
    it('returns the identical state after any steps forward', () => {
      const mcu = busyMachine({ engine });
      const d = new Debugger(mcu);
      const pick = picker(7);
      for (let round = 0; round < batchSize(3, 15); round++) {
        d.continue(`${1 + pick(400_000)}ns`);
        const states = Array.from({ length: 1 + pick(12) }, () => {
          const before = mcu.save();
          d.step();
          return before;
        });
        const end = mcu.save();
        for (const state of states.toReversed()) {
          d.stepBack();
          expectSameSnapshot(mcu.save(), state);
        }
        d.step(states.length);
        expectSameSnapshot(mcu.save(), end);
      }
    });

    it('undoes many steps at once, and stops at the start', () => {
      const { mcu, debug: d } = debug();
      const start = mcu.instructions;
      d.step(1000);
      expect([d.stepBack(990).reason, mcu.instructions]).toEqual(['arrived', start + 10]);
      expect([d.stepBack(11).reason, mcu.instructions]).toEqual(['start', start]);
    });

    it('finds each earlier breakpoint in turn', () => {
      const { mcu, debug: d } = debug();
      d.continue();
      d.break('inner', { condition: 'B % 70 == 0' });
      const stops = [1, 2, 3, 4].map(() => [d.continueBack().reason, mcu.readMemory('count', 1)[0]]);
      expect(stops.join(' ')).toBe('breakpoint,140 breakpoint,70 breakpoint,0 start,0');
    });

    it('stops before the instruction that last wrote a watched byte', () => {
      const { mcu, debug: d, at } = debug();
      d.continue();
      d.watch('count');
      d.continueBack();
      expect([at(), mcu.readMemory('count', 1)[0]]).toEqual(['inner', 199]);
    });

    it('says who last wrote a byte, without moving', () => {
      const { mcu, debug: d } = debug();
      d.continue();
      const before = mcu.save();
      expect(d.lastWrite('buffer').pc).toBe(mcu.addressOf('move'));
      expect(d.lastWrite('buffer+5', 4)).toBeUndefined();
      expectSameSnapshot(mcu.save(), before);
    });

    it('replays what the host fed in, and tells listeners nothing twice', () => {
      const mcu = busyMachine({ engine });
      const d = new Debugger(mcu);
      const heard = [];
      mcu.serial0.onByte((byte) => heard.push(byte));
      const feeds = [
        () => mcu.serial0.send('more'),
        () => mcu.pins.NMI.drive(0),
        () => d.execute('set word[sum] = 7'),
        () => mcu.analog.AN1.set(4),
      ];
      for (const feed of feeds) {
        d.continue('700us');
        feed();
      }
      d.break('main', { condition: `cycles > ${mcu.cycles + 20_000}` });
      d.continue();
      const end = mcu.save();
      expect(d.continueBack().reason).toBe('start');
      d.continue();
      expectSameSnapshot(mcu.save(), end);
      expect(heard).toEqual([...mcu.serial0.outputBytes]);
    });

    it('takes another course once the past is changed', () => {
      const { mcu, debug: d } = debug();
      d.step(100);
      d.execute('set [count] = 77');
      d.continue();
      d.continueBack();
      d.execute('set [count] = 1');
      d.continue();
      expect(mcu.readMemory('count', 1)[0]).toBe(201);
    });

    it('starts its history anew if the machine was run by other means', () => {
      const { mcu, debug: d } = debug();
      d.step(3);
      mcu.run({ instructions: 50 });
      const { instructions } = mcu;
      d.step(2);
      expect([d.continueBack().reason, mcu.instructions]).toEqual(['start', instructions]);
    });

    it('replays a cycle that the WAIT pin stretches', () => {
      const { mcu, debug: d } = debug('  ld (B2CS),82h\nloop: inc 1,xwa\n jr loop', {});
      for (let pulse = 0; pulse < 10; pulse++) mcu.pins.P55.drive(pulse % 2, { after: `${pulse * 5 + 1}us` });
      d.continue('60us');
      d.step();
      const before = mcu.save();
      d.step();
      d.stepBack();
      expectSameSnapshot(mcu.save(), before);
    });
  });
});

describe('a long history', () => {
  it('still reaches its first write, after a long run', () => {
    const mcu = boot('first: ld (1000h),1\nloop: inc 1,xwa\n inc 1,xbc\n jr loop');
    const d = new Debugger(mcu);
    d.continue('50s');
    expect(mcu.instructions).toBeGreaterThan(270_000_000);
    const { instructions } = mcu;
    d.stepBack(3);
    expect(mcu.instructions).toBe(instructions - 3);
    d.break('first');
    d.continueBack();
    expect(mcu.cpu.pc).toBe(mcu.addressOf('first'));
  });
});

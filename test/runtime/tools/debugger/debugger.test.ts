import { describe, expect, it } from 'vitest';
import { Debugger } from '../../../../runtime/index.js';
import { busyMachine, expectSameSnapshot } from '../../busy-machine.js';
import { ENGINES } from '../../firmware.js';
import { debuggersOn } from './programs.js';

describe.each(ENGINES)('the debugger on the %s', (engine) => {
  const { debug, ticking } = debuggersOn(engine);
  const runTo = (session, place) => session.debug.execute(`until ${place}`);

  describe('breakpoints', () => {
    it('stop before their instruction, each time, until they are deleted', () => {
      const { mcu, debug: d, at } = debug();
      const breakpoint = d.break('inner');
      for (const count of [0, 1, 2]) {
        expect(d.continue()).toMatchObject({ reason: 'breakpoint', hits: [{ breakpoint }] });
        expect([at(), mcu.readMemory('count', 1)[0]]).toEqual(['inner', count]);
      }
      d.delete(breakpoint);
      expect(d.continue().reason).toBe('halted');
    });

    it.each([['B == 150 && [count] > 100'], [undefined]])('stop only when their condition holds: %s', (text) => {
      const { mcu, debug: d } = debug();
      d.break('inner', { condition: text ?? (() => mcu.cpu.get('B') === 150) });
      d.continue();
      expect(mcu.cpu.get('B')).toBe(150);
    });

    it('can be put at a source line, and switched off', () => {
      const { mcu, debug: d, at } = debug();
      const { file, line } = mcu.debugInfo.lineAt(mcu.addressOf('copy'));
      d.break('inner').enabled = false;
      d.break(`${file}:${line}`);
      d.continue();
      expect(at()).toBe('copy');
    });

    it('stop once at a repeat, not at each item', () => {
      const { debug: d } = debug();
      d.break('move');
      expect([d.continue().reason, d.continue().reason]).toEqual(['breakpoint', 'halted']);
    });

    it('change nothing of the run', () => {
      const [plain, debugged] = [busyMachine({ engine }), busyMachine({ engine })];
      const d = new Debugger(debugged);
      d.break('fold', { condition: '0' });
      d.watch('sum', { condition: '0' });
      d.continue('3ms');
      plain.run('3ms');
      plain.system.horizon = plain.cycles;
      expectSameSnapshot(debugged.save(), plain.save());
    });
  });

  describe('watchpoints', () => {
    it('stop after a write, and say who made it', () => {
      const { debug: d, at } = debug();
      d.watch('count');
      d.continue();
      expect(d.continue().hits[0].message).toMatch(/^0x001000 written with 0x02 \(was 0x01\) by .*\(inner,/);
      expect(at()).toBe('counted');
    });

    it('see one item of a repeat, and reads if asked to', () => {
      const { mcu, debug: d } = debug();
      d.watch('buffer+2');
      d.continue();
      expect(mcu.cpu.get('BC')).toBe(2);
      d.watch('WDCR', { on: 'read' });
      expect(d.continue().hits[0].message).toMatch(/\(WDCR\) read as 0xFF by .*trapped/);
    });

    it("see a CPU register's changes", () => {
      const { debug: d } = debug();
      d.watch('XDE');
      expect(d.continue().hits[0].message).toMatch(/^XDE changed from 0x00 to 0x1010 by .*copy\+/);
    });

    it('see what the hardware does: micro DMA, a flag and a pin', () => {
      const messageOf = (target) => {
        const d = new Debugger(busyMachine({ engine }));
        d.watch(target);
        return d.continue('2ms').hits[0].message;
      };
      expect(messageOf('copy+100h')).toMatch(/by micro DMA channel 1$/);
      expect(messageOf('INTES0.IRX0C')).toBe('INTES0.IRX0C changed from 0x00 to 0x01');
      expect(messageOf('P71')).toBe('P71 went to 1');
    });
  });

  describe('catching', () => {
    it("stops at a handler's first instruction", () => {
      const { debug: d, at } = ticking();
      d.catchInterrupt('intta0');
      expect(d.continue().hits[0].message).toMatch(/^INTTA0 taken at .*awake/);
      expect(at()).toBe('tick');
      const other = debug();
      other.debug.catchInterrupt('SWI1');
      other.debug.continue();
      expect(other.at()).toBe('handler');
    });

    it('stops at a diagnostic, and at its repeats', () => {
      const { debug: d, at } = debug();
      d.catchDiagnostic('write-only-read');
      expect([1, 2].map(() => (d.continue(), at()))).toEqual(['again', 'done']);
    });
  });

  describe('stepping', () => {
    it('goes into calls, and takes a repeat whole', () => {
      const session = debug();
      expect([1, 1, 2].map((count) => (session.debug.step(count), session.at()))).toEqual(['loop', 'outer', 'inner']);
      runTo(session, 'move');
      session.debug.step();
      expect(session.at()).toBe('moved');
    });

    it('sleeps through a HALT, into the handler that ends it', () => {
      const session = ticking();
      runTo(session, 'sleep');
      session.debug.step();
      expect(session.at()).toBe('tick');
    });

    it('with next goes over calls, SWI, interrupts and a routine that moves its return address', () => {
      const session = debug();
      const next = () => (session.debug.next(), session.at());
      expect([next(), next()]).toEqual(['loop', 'back']);
      runTo(session, 'moved');
      expect([next(), next()]).toEqual(['skipped', 'trapped']);
      const sleeper = ticking();
      runTo(sleeper, 'sleep');
      sleeper.debug.next();
      expect(sleeper.at()).toBe('awake');
    });

    it('with next still stops at a breakpoint inside the call', () => {
      const { debug: d, at } = debug();
      d.break('inner');
      expect([d.next(5).reason, at()]).toEqual(['breakpoint', 'inner']);
    });

    it('with finish leaves one routine or handler at a time', () => {
      const session = debug();
      runTo(session, 'inner');
      expect([1, 2].map(() => (session.debug.finish(), session.at()))).toEqual(['returned', 'back']);
      expect(() => session.debug.finish()).toThrow('no routine');
      const sleeper = ticking();
      runTo(sleeper, 'tick');
      sleeper.debug.finish();
      expect(sleeper.at()).toBe('awake');
    });
  });

  describe('the call stack', () => {
    const frames = ({ mcu, debug: d }) =>
      d.backtrace().map(({ address, interrupt, guessed }) => [mcu.debugInfo.symbolAt(address), interrupt, guessed]);

    it('has the calls and the interrupt that led here', () => {
      const session = ticking();
      runTo(session, 'helper');
      expect(frames(session)).toEqual([
        ['tick+0x04', undefined, false],
        ['awake', 'INTTA0', false],
      ]);
    });

    it('guesses from the stack those that are older than the history', () => {
      const { mcu } = debug();
      mcu.runUntilSymbol('inner');
      expect(frames({ mcu, debug: new Debugger(mcu) })).toEqual([
        ['calling', undefined, true],
        ['loop', undefined, true],
      ]);
      const sleeper = ticking().mcu;
      sleeper.runUntilSymbol('tick');
      expect(frames({ mcu: sleeper, debug: new Debugger(sleeper) })).toEqual([['awake', 'an interrupt', true]]);
    });
  });
});

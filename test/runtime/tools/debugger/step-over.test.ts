import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { assemble, Debugger, Tmp91c829 } from '../../../../runtime/index.js';
import { expectSameSnapshot } from '../../busy-machine.js';
import { boot, ENGINES } from '../../firmware.js';

/** TMRA0 interrupts every 200 states. */
const TIMER = ' ld (TA01MOD),1\n ld (TA0REG),50\n ld (INTETA01),1\n ld (TA01RUN),5\n ei 0\n';
const TICK = { 0x4c: 'tick' };
const CALL = 'ask: calr work\ndone: halt\n';

/** Two tasks that yield to each other. The second one's stack is made by hand. */
const tasks = (stack, other = 'other: calr yield\n jr other') => ` ld xiy,${stack}\n lda xwa,other\n ld (xiy),xwa
 ld xsp,2000h\nask: calr work\ndone: halt\nwork: calr yield\nagain: calr yield\n ret\n${other}
yield: ld xwa,xsp\n ld xsp,xiy\nswitched: ld xiy,xwa\n ret`;

/** In each, `ask` calls `work`, which comes back to `done` with this XSP. */
const ROUTINES = [
  ['jumps by PUSH and RET', `${CALL}work: lda xwa,tail\n push xwa\n ret\ntail: nop\n ret`],
  ['jumps by RETI', `${CALL}work: lda xwa,tail\n push xwa\n push sr\n reti\ntail: nop\n ret`],
  ['calls by PUSH and JP', `${CALL}work: lda xwa,back\n push xwa\n jp leaf\nback: ret\nleaf: ret`],
  ['jumps through a register', `${CALL}work: lda xix,tail\n jp (xix)\ntail: ret`],
  ['ends in a tail call', `${CALL}work: jp leaf\nleaf: calr last\n jr last\nlast: ret`],
  ['returns through a register', `${CALL}work: pop xix\n ld b,3\nspin: djnz b,spin\n jp (xix)`],
  ['drops its arguments', ` push xwa\n${CALL}work: retd 4`],
  ['moves its return address up', ` push xwa\n${CALL}work: pop xix\n inc 4,xsp\n push xix\n ret`],
  ['moves its return address down', `${CALL}work: pop xix\n push xwa\n push xix\n ret`, 0x2ffc],
  ['leaves a result for its return address', `${CALL}work: ld xix,(xsp)\n ld (xsp),xwa\n jp (xix)`, 0x2ffc],
  [
    'reads text after the call, and calls others meanwhile',
    `ask: calr work\n db "abc",0\ndone: halt\nwork: pop xix\nmore: ld a,(xix+)\n cp a,0\n jr z,last\n calr put\n jr more
last: jp (xix)\nput: pop xiy\n jp (xiy)`,
  ],
  [
    'picks from a table after the call',
    'ask: calr work\n dl 0,done\n nop\ndone: halt\nwork: pop xix\n ld xix,(xix+4)\n jp (xix)',
  ],
  ['is left by a callee that drops its own return address', `${CALL}work: calr leaf\n halt\nleaf: inc 4,xsp\n ret`],
  ['drops its return address and jumps back', 'done: nop\nask: calr work\n halt\nwork: pop xwa\n jr done', 0x3000],
  ['fetches PC', `${CALL}work: calr here\nhere: pop xix\n ret`],
  ['runs its end twice', `${CALL}work: calr twice\ntwice: inc 1,a\n ret`],
  ['recurses', ` ld b,5\n${CALL}work: sub b,1\n ret z\n calr work\n ret`],
  [
    'is left by longjmp',
    ' ld (1000h),xsp\nask: calr work\n halt\ndone: halt\nwork: push xiz\n calr leaf\nleaf: ld xsp,(1000h)\n nop\n jp done',
  ],
  [
    'is left by longjmp, with its caller',
    ' ld (1000h),xsp\n calr ask\n halt\ndone: halt\nask: calr work\n ret\nwork: lda xwa,(xsp+4)\n calr leaf\n ret\nleaf: ld xsp,(1000h)\n jp done',
  ],
  ['keeps XSP in a register', `${CALL}work: ld xiz,xsp\n sub xsp,20\n calr leaf\n ld xsp,xiz\nleaf: ret`],
  ['makes room by loading XSP', `${CALL}work: ld xwa,xsp\n sub xwa,8\n ld xsp,xwa\n inc 8,xsp\n ret`],
  ...['1800h', '2800h'].flatMap((stack) => [
    [
      `works on a stack at ${stack}`,
      ` ld xsp,2000h\n${CALL}work: ld xiz,xsp\n ld xsp,${stack}\n calr leaf\n ld xsp,xiz\nleaf: ret`,
      0x2000,
    ],
    [`yields to a task at ${stack}`, tasks(stack), 0x2000],
    [
      `yields to a task at ${stack} that runs the same code`,
      tasks(stack, 'other: calr yield\n calr work\n jr other'),
      0x2000,
    ],
  ]),
  [
    'yields to a task whose stack is a local of its caller',
    tasks('2100h').replace(' ld xsp,2000h', ' sub xsp,1000h'),
    0x2000,
  ],
];

describe.each(ENGINES)('the debugger on the %s', (engine) => {
  function start(code, place, vectors) {
    const mcu = boot(` nop\n${code}`, { engine, vectors });
    const debug = new Debugger(mcu);
    debug.execute(`until ${place}`);
    const at = () => mcu.debugInfo.symbolAt(mcu.cpu.pc);
    const callers = () => debug.backtrace().map(({ address }) => mcu.debugInfo.symbolAt(address));
    return { mcu, debug, at, callers, where: () => [at(), mcu.cpu.get('XSP')] };
  }

  it.each(ROUTINES)('with next and with finish gets past a routine that %s', (_, code, stackPointer = 0x3000) => {
    const { mcu, debug, where, callers } = start(code, 'ask');
    const before = mcu.instructions;
    expect([debug.next().reason, ...where()]).toEqual(['arrived', 'done', stackPointer]);
    expect(callers()).toEqual([]);
    const after = mcu.save();
    debug.stepBack(mcu.instructions - before - 1);
    expect(callers()[0]).toBe('ask');
    expect(debug.finish().reason).toBe('arrived');
    expectSameSnapshot(mcu.save(), after);
  });

  it.each(ROUTINES)('does so with an interrupt after most instructions: %s', (_, code, stackPointer = 0x3000) => {
    const timer = TIMER.replace('50', '11');
    const { debug, where } = start(`${timer}${code}\ntick: reti`, 'ask', TICK);
    debug.next();
    expect(where()).toEqual(['done', stackPointer]);
  });

  it('finishes a routine that has popped its return address, even if it did not see the call', () => {
    const mcu = boot(`${CALL}work: pop xix\n calr leaf\n jp (xix)\nleaf: ret`, { engine });
    mcu.runUntilSymbol('work');
    const debug = new Debugger(mcu);
    debug.step(2);
    expect(debug.backtrace()).toMatchObject([{ guessed: false }, { address: mcu.addressOf('ask'), guessed: true }]);
    debug.finish();
    debug.finish();
    expect(mcu.cpu.pc).toBe(mcu.addressOf('done'));
  });

  it('with next takes a call that only fetches PC for one instruction', () => {
    const { debug, at } = start(' nop\nask: calr here\nhere: pop xix\n halt', 'ask');
    debug.next();
    expect(at()).toBe('here');
  });

  it('stays at its own depth of a recursion', () => {
    const code = ` ld b,6\n${CALL}work: lda xix,join\n djnz b,deeper\n jp (xix)\ndeeper: calr work\njoin: ret`;
    const { debug, where } = start(code, 'deeper');
    debug.step(3);
    debug.next();
    expect(where()).toEqual(['join', 0x2ff8]);
    debug.finish();
    expect(where()).toEqual(['join', 0x2ffc]);
  });

  it('gets past a recursion that is deeper than the frames it keeps', () => {
    const code = ` ld xsp,200000h\n ld bc,20000\n${CALL}work: sub bc,1\n ret z\n calr work\n ret`;
    const { debug, where } = start(code, 'ask');
    debug.next();
    expect(where()).toEqual(['done', 0x200000]);
  });

  it('stops at the reset vector if the chip is reset meanwhile', () => {
    const { debug, at } = start(` ld (WDMOD),82h\n${CALL}work: jr work\nstuck: jr stuck`, 'ask', { 0x24: 'stuck' });
    debug.next();
    expect(at()).toBe('reset_');
  });

  describe('at a repeat that is interrupted', () => {
    const copying = (repeat = 'ldir') => `${TIMER} ld (1500h),7\nagain: ld xhl,1400h\n ld xde,2000h\n ld a,7\n ld bc,257
copy: ${repeat}\ncopied: inc 1,(1000h)\n jr again\ntick: reti`;

    it.each(['ldir', 'lddrw', 'cpir a,(xhl+)'])('goes over all of %s with next', (repeat) => {
      const { mcu, debug, at } = start(copying(repeat), 'copy', TICK);
      debug.next();
      expect([at(), mcu.cpu.get('BC')]).toEqual(['copied', 0]);
    });

    it('stops at a breakpoint once for each start, in both directions', () => {
      const { mcu, debug } = start(copying(), 'copy', TICK);
      debug.break('copy', { condition: '0' });
      debug.break('copy');
      const stops = (move) => [1, 2, 3].map(() => (debug[move](), [mcu.readMemory(0x1000, 1)[0], mcu.cpu.get('BC')]));
      expect(stops('continue').join(' ')).toBe('1,257 2,257 3,257');
      expect(stops('continueBack').join(' ')).toBe('2,257 1,257 0,257');
    });

    it('knows the repeat when the breakpoint is set in the handler, after a long run', () => {
      const { mcu, debug } = start(copying(), 'copy', TICK);
      debug.continue('20ms');
      for (let round = 0; round < 20; round++) {
        debug.continue('150us');
        debug.execute('until tick');
        debug.execute('until copy');
        expect(mcu.cpu.get('BC')).toBe(257);
      }
    });

    it('finishes the handler in the middle of it, and goes on from there', () => {
      const { mcu, debug, at } = start(copying(), 'copy', TICK);
      debug.step();
      expect(at()).toBe('tick');
      debug.finish();
      expect([at(), mcu.cpu.get('BC') < 257]).toEqual(['copy', true]);
      debug.next();
      expect(at()).toBe('copied');
    });
  });

  describe('across task switches', () => {
    it.each(['1800h', '2800h'])("shows each task's own callers, with the other stack at %s", (stack) => {
      const { debug, callers, at } = start(tasks(stack), 'switched');
      expect(callers()).toEqual(['work', 'ask']);
      debug.finish();
      expect([at(), callers()]).toEqual(['other', []]);
      debug.execute('until switched');
      expect(callers()).toEqual(['work', 'ask']);
      debug.finish();
      expect([at(), callers()]).toEqual(['again', ['ask']]);
      debug.execute('until switched');
      expect(callers()).toEqual(['other']);
    });

    it('guesses the callers of a task that was parked before the history began', () => {
      const mcu = boot(tasks('2800h'), { engine });
      mcu.runUntilSymbol('other');
      const debug = new Debugger(mcu);
      debug.execute('until again');
      expect(debug.backtrace()).toMatchObject([{ address: mcu.addressOf('ask'), guessed: true }]);
      debug.finish();
      expect(mcu.cpu.pc).toBe(mcu.addressOf('done'));
    });

    it('shows the interrupted task from a handler that has a stack of its own', () => {
      const code = `${TIMER} ld xsp,2000h\n${CALL}work: jr work
tick: ld xiz,xsp\n ld xsp,2800h\nserve: calr leaf\n ld xsp,xiz\n reti\nleaf: ret`;
      const { mcu, debug, callers, where } = start(code, 'leaf', TICK);
      debug.execute('until leaf');
      expect(callers()).toEqual(['serve', 'work', 'ask']);
      // Also if the history begins on the handler's stack.
      const late = new Debugger(mcu);
      late.execute('until leaf');
      expect(late.backtrace().map(({ guessed }) => guessed)).toEqual([false, false, true]);
      late.finish();
      late.finish();
      expect(where()).toEqual(['work', 0x1ffc]);
    });

    it.each(['task_a', 'task_b'])('with next stays in %s of a preemptive scheduler', (task) => {
      const mcu = new Tmp91c829({ engine });
      mcu.load(assemble(readFileSync('examples/scheduler.asm')));
      const debug = new Debugger(mcu);
      debug.execute(`until ${task}`);
      const stackPointer = mcu.cpu.get('XSP');
      debug.continue('1950us');
      debug.execute('until work');
      const { seconds } = mcu;
      for (let step = 0; step < 300; step++) {
        debug.next();
        expect(mcu.cpu.get('XSP')).toBe(stackPointer);
      }
      // The other task has had its 2 ms.
      expect(mcu.seconds - seconds).toBeGreaterThan(0.002);
    });
  });
});

import { describe, expect, it } from 'vitest';
import { Debugger } from '../../../../runtime/index.js';
import { boot } from '../../firmware.js';

const BOARD = {
  memory: {
    flash: { kind: 'rom', size: '64KB', start: '0xFF0000' },
    mirrored: { kind: 'ram', size: '256', start: '0x400000', span: '1KB' },
    first: { kind: 'ram', size: '256', chipSelect: 'CS0' },
    second: { kind: 'ram', size: '256', chipSelect: 'CS1' },
  },
};

/** A busy loop that now and then reaches memory in every way that there is, under a timer interrupt and micro DMA. */
const PROGRAM = `
rare    equ     2F00h
table   equ     2E00h
copy    equ     2D00h
moved   equ     2C00h
        ld      (P6FC),7
        ld      (MSAR0),10h
        ld      (MSAR1),10h
        ld      (B1CS),83h
        ld      (100000h),77h
        ld      xwa,table
        ldc     dmas0,xwa
        ld      xwa,moved
        ldc     dmad0,xwa
        ld      wa,200
        ldc     dmac0,wa
        ld      a,0
        ldc     dmam0,a
        ld      (DMA0V),14h
        ld      (TA0REG),90
        ld      (TA1REG),70
        ld      (TA01MOD),05h
        ld      (INTETA01),44h
        ld      (TA01RUN),07h
        ei      0
        ld      xiz,0
round:  ld      bc,60
busy:   push    xbc
        add     (rare+4),bc
        pop     xbc
        djnz    bc,busy
        inc     1,xiz
        ld      xwa,xiz
        ld      (rare),wa
        and     xwa,3Fh
        lda     xix,(table)
        add     xix,xwa
        inc     3,(xix)
        ld      xhl,table
        ld      xde,copy
        ld      bc,40h
        ldir
        sla     8,wa
        and     wa,300h
        add     xwa,400010h
        inc     1,(xwa)
        xor     (bank),80h
        ld      a,(bank)
        ld      (B0CS),a
        inc     1,(100000h)
        swi     1
        jr      round
bank    equ     2B00h
tick:   incw    1,(rare+8)
trap:   reti
`;

function start(engine, stops, { stepping = false, eager = false } = {}) {
  const mcu = boot(PROGRAM, { engine, board: BOARD, vectors: { 4: 'trap', 0x4c: 'tick', 0x50: 'tick' } });
  const { sequencer, engine: cpu } = mcu.system;
  if (eager) cpu.translator.policy.eager = true;
  // An observer that declares no watch makes the machine run one instruction at a time, even during a replay.
  if (stepping) sequencer.observe({ isHardware: true });
  const debug = new Debugger(mcu);
  // The watch then arrives when the code is translated already.
  debug.continue('2ms');
  for (const [method, ...args] of stops) debug[method](...args);
  return { mcu, debug };
}

function record({ mcu, debug }) {
  const note = ({ reason, hits }) => ({
    reason,
    messages: hits.map(({ message }) => message),
    counts: [mcu.instructions, mcu.cycles],
    cpu: mcu.cpu.getState(),
    flow: mcu.system.engine.interpreter.flow === 'repeat',
  });
  const repeat = (count, move) => Array.from({ length: count }, () => note(move()));
  return [
    ...repeat(20, () => debug.continue('10ms')),
    ...repeat(3, () => debug.continueBack()),
    ...repeat(2, () => debug.step()),
    ...repeat(5, () => debug.continue('10ms')),
  ];
}

const CASES = [
  ['a write beside the stack', [['watch', 'rare+1']], /written with .* by 0xFF/],
  ['a write through a pointer', [['watch', 'table+16', { length: 40 }]], /written/],
  ['a read by LDIR', [['watch', 'table+20', { on: 'read' }]], /read as/],
  [
    'a write by LDIR, with a breakpoint',
    [
      ['watch', 'copy+7'],
      ['break', 'trap'],
    ],
    /written/,
  ],
  ['an access in a handler', [['watch', 'rare+8', { on: 'access' }]], /read as/],
  ['a push of an interrupt entry', [['watch', 0x2ff6]], /taking INTTA0/],
  ['a read of a vector', [['watch', 0xffff4c, { on: 'read' }]], /taking INTTA0/],
  ['a write by micro DMA', [['watch', 'moved', { length: 200 }]], /micro DMA channel 0/],
  ['a write to one mirror', [['watch', 0x400210]], /written/],
  ['a write to a bank', [['watch', 0x100000]], /written/],
  ['a condition', [['watch', 'rare', { condition: 'word[rare] % 3 == 0' }]], /written/],
  ['a change', [['watch', 'word[rare] / 2 + [copy+3]']], /changed from .* by 0xFF/],
  ['a change through a mirror', [['watch', '[400110h]']], /changed from .* by 0xFF/],
  ['a change by a bank switch', [['watch', '[100000h]']], /changed from .* by 0xFF/],
  ['a change by an interrupt entry', [['watch', 'word[2FF6h]']], /taking INTTA0/],
  ['a change behind a pointer', [['watch', '[XIX]']], /changed from/],
  ['a register', [['watch', 'B0CS']], /written/],
  ['an interrupt', [['catchInterrupt', 'INTTA0']], /INTTA0 taken/],
  ['an SWI', [['catchInterrupt']], /SWI1 taken/],
];

describe('a watchpoint stops just as it does when every instruction is observed', () => {
  it.each(CASES)('at %s', (_, stops, message) => {
    const expected = record(start('interpreter', stops, { stepping: true }));
    expect(expected.flatMap(({ messages }) => messages).join('\n')).toMatch(message);
    expect(record(start('interpreter', stops))).toEqual(expected);
    expect(record(start('translator', stops))).toEqual(expected);
    expect(record(start('translator', stops, { eager: true }))).toEqual(expected);
  });
});

it('sees a change that an event makes between two instructions', () => {
  const { mcu, debug } = start('translator', [['watch', '[rare+2]']]);
  mcu.pins.P70.watch(() => mcu.writeMemory('rare', [0, 0, 9]));
  mcu.pins.P70.drive(!mcu.pins.P70.level, { after: '5ms' });
  expect(debug.continue('10ms').hits).toMatchObject([{ message: '[rare+2] changed from 0x00 to 0x09' }]);
  expect(mcu.seconds).toBeLessThan(0.0072);
});

describe('the translator keeps running', () => {
  it.each([
    ['watch', 'rare+2'],
    ['watch', 'rare+2', { on: 'access' }],
    ['watch', 'word[rare+2] > 5'],
    ['catchInterrupt', 'INT0'],
  ])('after %s(%s)', (...stop) => {
    const { mcu, debug } = start('translator', [stop]);
    debug.continue('100ms');
    const { interpreter } = mcu.system.engine;
    const run = interpreter.run.bind(interpreter);
    let interpreted = 0;
    interpreter.run = (...args) => (interpreted++, run(...args));
    const before = mcu.instructions;
    debug.continue('20ms');
    expect(interpreted).toBeLessThan((mcu.instructions - before) / 5);
  });
});

it('a watchpoint on reads of the top of the stack stops at every POP, also in translated code', () => {
  const mcu = boot('loop: push a\n pop c\n jr loop');
  mcu.system.engine.translator.policy.eager = true;
  mcu.run('1ms');
  const debug = new Debugger(mcu);
  debug.watch(0x2ffc, { on: 'read', length: 4 });
  debug.continue('1ms');
  for (let round = 0; round < 40; round++) {
    const before = mcu.instructions;
    debug.continue('1ms');
    expect(mcu.instructions - before).toBe(3);
  }
});

import { describe, expect, it } from 'vitest';
import { Tmp91c829 } from '../../../runtime/api/chips/tmp91c829.js';
import { assemble } from '../../../runtime/tools/assembler/index.js';
import { boot, ENGINES, sourceOf } from '../firmware.js';

const ROM = { memory: { flash: { kind: 'rom', size: '64KB', start: '0xFF0000' } } };
const TIMER = 'ld (TA01MOD),1\n ld (TA0REG),100\n ld (INTETA01),1\n ld (TA01RUN),5\n ei 0\n';
const NO_WATCHDOG = 'ld (WDMOD),0\n ld (WDCR),0b1h\n';

/** The label `cause` is where the CPU is said to have been. */
const CRASHES = [
  [
    'an interrupt has no vector',
    `${TIMER}cause: jr cause`,
    {},
    'missing-handler',
    /^INTTA0 .* 0xFFFF4C leads to 0x000000/,
  ],
  [
    'a vector is erased',
    `${TIMER}cause: jr cause`,
    { board: ROM },
    'missing-handler',
    /^INTTA0 .* 0xFFFFFF, in erased/,
  ],
  [
    'a vector leads to empty RAM',
    `${TIMER}cause: jr cause`,
    { vectors: { 0x4c: '2000h' } },
    'missing-handler',
    /0x002000/,
  ],
  [
    'an interrupt ends a HALT, and has no vector',
    `${TIMER} set 3,(TA01RUN)\n halt\ncause: nop`,
    {},
    'missing-handler',
    /^INTTA0/,
  ],
  [
    'a vector has been cleared',
    `ld xwa,0\n ld (0ffff4ch),xwa\n ${TIMER}cause: jr cause`,
    { vectors: { 0x4c: 'cause' } },
    'missing-handler',
    /overwritten/,
  ],
  ['SWI has no vector', 'cause: swi 3\n halt', {}, 'missing-handler', /^SWI3 .* 0xFFFF0C/],
  [
    'a null pointer is called',
    'ld xhl,0\ncause: call (xhl)\n halt',
    {},
    'runaway',
    /^CALL went to 0x000000, in the register/,
  ],
  ['a jump leads to empty RAM', 'cause: jp 200000h', {}, 'runaway', /^JP went to 0x200000, .* only zeros/],
  [
    'a jump leads off the board',
    'cause: jp 200000h',
    { board: ROM },
    'runaway',
    /0x200000, where the board has nothing/,
  ],
  ['a jump leads to erased ROM', 'cause: jp 0ff8000h', { board: ROM }, 'runaway', /0xFF8000, in erased memory/],
  [
    "a jump leads to a dump's padding",
    'cause: jp pad\n halt\npad: db 64 dup (0ffh)',
    {},
    'runaway',
    /in erased memory/,
  ],
  ['the code ends in RAM', 'cause: nop', {}, 'runaway', /ran off the end/],
  ['the code ends in ROM', 'cause: inc 1,a', { board: ROM }, 'runaway', /ran off the end .* erased/],
  ['the code ends before a gap', 'cause: inc 1,a\n org 0ff0080h\n dl 0\n jp 0', {}, 'runaway', /ran off the end/],
  [
    'the code ends after a hot loop',
    'ld bc,30000\nloop: inc 1,a\ncause: djnz bc,loop',
    {},
    'runaway',
    /ran off the end/,
  ],
  [
    'the code ends after a HALT',
    `${TIMER} set 3,(TA01RUN)\n jr wait\ncause: reti\nwait: halt`,
    { vectors: { 0x4c: 'cause' } },
    'runaway',
    /ran off the end/,
  ],
  [
    'a push is not popped',
    'calr work\n halt\nwork: ld xwa,123456h\n push xwa\ncause: ret',
    {},
    'runaway',
    /^RET went to 0x123456.* stack at 0x002FF8/,
  ],
  [
    'a hot routine overwrites its return address',
    'ld bc,8000\nloop: calr work\n jr loop\nwork: ld xwa,(xsp)\n dec 1,bc\n cp bc,0\n scc nz,de\n extz xde\n neg de\n exts xde\n and xwa,xde\n ld (xsp),xwa\ncause: ret',
    {},
    'runaway',
    /^RET went to 0x000000/,
  ],
  [
    'a handler ends with RET',
    `${TIMER}stay: jr stay\ncause: ret`,
    { vectors: { 0x4c: 'cause' } },
    'runaway',
    /ends with RETI/,
  ],
  [
    'a routine ends with RETI',
    'ld xsp,2000h\n calr cause\n halt\ncause: reti',
    {},
    'runaway',
    /no interrupt has left its frame; a routine ends with RET$/,
  ],
  [
    'a handler does not pop what it pushed',
    `${TIMER}stay: jr stay\ntick: push xwa\ncause: reti`,
    { vectors: { 0x4c: 'tick' } },
    'runaway',
    /handler's pushes and pops do not balance/,
  ],
  [
    'a handler pops too much',
    `${TIMER}stay: jr stay\ntick: pop wa\ncause: reti`,
    { board: ROM, vectors: { 0x4c: 'tick' } },
    'bad-stack',
    /underflowed: RETI/,
  ],
  [
    'a handler never returns',
    `ld xsp,1100h\n ${TIMER}cause: jr cause\ntick: ei 0\n jr cause`,
    { vectors: { 0x4c: 'tick' } },
    'bad-stack',
    /does not end with RETI; 42 are under way/,
  ],
  [
    'locals behind a frame pointer leave the RAM',
    'again: link xiz,-200\ncause: ld (xiz-190),a\n calr again',
    {},
    'bad-stack',
    /overflowed: LD wrote/,
  ],
  [
    'XSP is not set before a call',
    `${NO_WATCHDOG}cause: calr work\n halt\nwork: ret`,
    { bare: true },
    'bad-stack',
    /not been set: CALR wrote to 0x0000FC/,
  ],
  [
    'XSP is not set before an interrupt',
    `${NO_WATCHDOG} ${TIMER}cause: jr cause\ntick: reti`,
    { bare: true, vectors: { 0x4c: 'tick' } },
    'bad-stack',
    /not been set: taking INTTA0/,
  ],
  [
    'the stack is in ROM',
    'ld xsp,0ff8000h\ncause: calr work\n halt\nwork: ret',
    { board: ROM },
    'bad-stack',
    /not in RAM: .* in ROM/,
  ],
  [
    'the stack is off the board',
    'ld xsp,200000h\ncause: calr work\n halt\nwork: ret',
    { board: ROM },
    'bad-stack',
    /not in RAM: .* no memory/,
  ],
  ['recursion has no end', 'cause: calr cause', {}, 'bad-stack', /overflowed: CALR wrote to 0x000FFC/],
  [
    'locals leave the RAM',
    'again: lda xsp,(xsp-100)\ncause: ld (xsp+2),a\n jr again',
    {},
    'bad-stack',
    /overflowed: LD/,
  ],
  [
    'the stack grows into the code',
    'ld xsp,0ff0400h\n jr cause\n align 4\ncause: calr cause',
    {},
    'bad-stack',
    /overflowed: CALR overwrote the code/,
  ],
  ['RET has no call', 'cause: ret', { board: ROM }, 'bad-stack', /underflowed: RET read from 0x003000/],
];

describe('when firmware crashes', () => {
  it.each(CRASHES)(
    'the first diagnostic names the cause, and the rest is folded: %s',
    (_, code, options, kind, message) => {
      const [interpreted, translated] = ENGINES.map((engine) => {
        const mcu = boot(` ${code}`.replace(/^ (\w+:)/, '$1'), { ...options, engine });
        // To the first diagnostic, and then on for a while.
        mcu.runUntil(() => mcu.diagnostics.length > 0, { every: '200us' });
        mcu.run({ instructions: 4000 });
        expect(mcu.diagnostics[0]).toMatchObject({ code: kind, pc: mcu.addressOf('cause') });
        expect(mcu.diagnostics[0].message).toMatch(message);
        const others = mcu.diagnostics.slice(1).filter((each) => !/after-crash|watchdog-overflow/.test(each.code));
        expect(others).toEqual([]);
        return mcu.diagnostics;
      });
      expect(translated).toEqual(interpreted);
    },
  );

  it('names the bytes of an undefined instruction, and then the handler that it lacks', () => {
    const mcu = boot(' db 0c8h,01h\n halt');
    mcu.run('1ms');
    expect(mcu.diagnostics.map(({ code }) => code)).toEqual(['undefined-opcode', 'missing-handler', 'after-crash']);
    expect(mcu.diagnostics[0].message).toContain('(C8 01)');
    expect(mcu.diagnostics[1].message).toMatch(/^INTUNDEF .* 0xFFFF08/);
  });

  it('blames the watchdog first if that is what raised the interrupt', () => {
    const mcu = boot(' ld xsp,3000h\nstay: jr stay', { bare: true });
    mcu.run('100ms');
    expect(mcu.diagnostics.map(({ code }) => code)).toEqual(['watchdog-overflow', 'missing-handler', 'after-crash']);
  });

  it('counts each round of a reset loop, and reports what happens between the crashes', () => {
    const mcu = boot(' ld xsp,3000h\n ld (WDMOD),82h\n ld a,(P8CR)\n jp 200000h', { bare: true });
    mcu.run('100ms');
    expect(mcu.diagnostics.map(({ code }) => code)).toEqual(['write-only-read', 'runaway', 'watchdog-overflow']);
    expect(mcu.diagnostics.map(({ count }) => count)).toEqual([4, 4, 3]);
  });

  it('takes a jump to the start for a restart', () => {
    const mcu = boot(' ld a,(P8CR)\n jp 0ff8000h', { board: ROM, vectors: { 0x1c: 'reset_' } });
    mcu.run({ instructions: 3 * 8 });
    expect(mcu.diagnostics).toMatchObject([
      { code: 'write-only-read', count: 3 },
      { code: 'runaway', count: 3 },
    ]);
  });

  it('says that no image is loaded', () => {
    const mcu = new Tmp91c829();
    mcu.run('1ms');
    expect(mcu.diagnostics[0].message).toMatch(/reset, but has no handler.*no image is loaded/);
  });

  it('stops a strict run before the CPU has gone any further', () => {
    const mcu = boot(' jp 200000h', { strict: true });
    expect([mcu.run('1ms'), mcu.cpu.pc]).toEqual(['diagnostic', 0x200000]);
  });

  it('folds nothing into a crash whose code is silenced', () => {
    const mcu = boot(' jp 0', { silence: ['runaway'] });
    mcu.run({ instructions: 5 });
    expect(mcu.diagnostics[0].code).toBe('unassigned-register');
  });

  it('goes on folding after a snapshot, and stops when the host sets PC', () => {
    const mcu = boot(' jp 0\nwork: ld a,(P8CR)\n ret');
    mcu.run({ instructions: 1 });
    const resumed = new Tmp91c829({ resume: mcu.save() });
    resumed.run({ instructions: 20 });
    resumed.call('work');
    expect(resumed.diagnostics.map(({ code }) => code)).toEqual(['runaway', 'after-crash', 'write-only-read']);
  });

  it('goes on reporting after a push that was lost, if the firmware survives it', () => {
    const mcu = boot(' calr main\nmain: ld xsp,3000h\n ld a,(P8CR)\n halt', { bare: true });
    mcu.run('1ms');
    expect(mcu.diagnostics.map(({ code }) => code)).toEqual(['bad-stack', 'write-only-read']);
  });
});

describe('it is no crash', () => {
  it.each([
    ['to run a long row of NOPs', ' rept 2000\n nop\n endm\n halt'],
    ['to run NOPs that were copied to RAM', ' ld (1040h),0eh\n call 1000h\n halt'],
    ['to push over a routine that ran on the stack', ' ld (2ff8h),0eh\n call 2ff8h\n push xwa\n push xwa\n halt'],
    ['to end the code with HALT', ' halt', { board: ROM }],
    ['to end the code with SWI 7', ' jr last\nexit: halt\nlast: swi 7', { board: ROM, vectors: { 0x1c: 'exit' } }],
  ])('%s', (_, code, options = {}) => {
    const mcu = boot(code, options);
    expect([mcu.run(), mcu.diagnostics]).toEqual(['halted', []]);
  });

  it.each([
    ['after the last instruction', ' ld a,1'],
    ['at the target of a call', ' call 200000h'],
  ])('to stop %s, until the CPU goes on', (_, code) => {
    const mcu = boot(code, { strict: true });
    expect([mcu.run({ instructions: 1 }), mcu.diagnostics]).toEqual(['instructions', []]);
    const { pc } = mcu.cpu;
    expect([mcu.run({ instructions: 1 }), mcu.cpu.pc, mcu.diagnostics[0].code]).toEqual(['diagnostic', pc, 'runaway']);
  });

  it('to run to a label that ends the code', () => {
    const mcu = boot(' ld a,1\ndone:', { strict: true });
    mcu.runUntilSymbol('done');
    expect(mcu.diagnostics).toEqual([]);
  });

  it('to return to the host from an image that has no vectors', () => {
    const mcu = new Tmp91c829();
    mcu.load(assemble(' org 0ff0000h\nwork: ret'));
    mcu.call('work');
    expect(mcu.diagnostics).toEqual([]);
  });

  it('to run code from a device', () => {
    const mcu = new Tmp91c829();
    mcu.load(assemble(sourceOf(' call 200000h\n halt')));
    mcu.attach({ start: 0x200000, size: 256, read: () => 0x0e });
    expect([mcu.run(), mcu.diagnostics]).toEqual(['halted', []]);
  });
});

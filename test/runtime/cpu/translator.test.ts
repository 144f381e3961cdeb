import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { commandPath, projectRoot, tlcs900 } from '../../cli/command.js';
import { boot, ENGINES } from '../firmware.js';

/** Far more runs than it takes for code to be translated. */
const HOT = 3000;

const hot = (body) => ` ld iz,${HOT}\n$$again: ${body}\n djnz iz,$$again`;

describe.each(ENGINES)('hot code on the %s', (engine) => {
  function run(code, options) {
    const mcu = boot(`${code}\n halt`, { engine, ...options });
    mcu.run();
    return mcu;
  }

  /** `INC 1,XHL` and `RET` in RAM, called until it is hot. */
  const inRam = (address) => `ldw (${address}),61ebh\n ld (${address}+2),0eh\nfirst:${hot(`call ${address}`)}`;

  it.each([
    ['a store', 'ld (1001h),62h'],
    ['LDIR', 'push xhl\n ld (2000h),62h\n lda xhl,2000h\n lda xde,1001h\n ld bc,1\n ldir\n pop xhl'],
    [
      'micro DMA',
      'ld (2000h),62h\n lda xwa,2000h\n ldc dmas0,xwa\n lda xwa,1001h\n ldc dmad0,xwa\n' +
        ' ld wa,1\n ldc dmac0,wa\n ei 0\n ld (DMAR),1\n nop',
    ],
  ])('follows self-modifying code that is changed by %s', (_, change) => {
    const mcu = run(`${inRam('1000h')}\n ${change}\nsecond:${hot('call 1000h')}`);
    expect(mcu.cpu.get('XHL')).toBe(HOT * 3);
  });

  it('follows a change that the host makes to the code', () => {
    const mcu = boot(`${inRam('1000h')}\n halt\nsecond:${hot('call 1000h')}\n halt`, { engine });
    mcu.run();
    mcu.writeMemory(0x1001, [0x62]);
    mcu.cpu.set('PC', mcu.addressOf('second'));
    mcu.run();
    expect(mcu.cpu.get('XHL')).toBe(HOT * 3);
  });

  it('detects self-modifying code at an address that a translated store has treated as data', () => {
    const mcu = run(`
        lda     xix,2e01h
        ld      a,61h
first:  ${hot('calr poke')}
        ld      (2e00h),0ebh
        ld      (2e02h),0eh
second: ${hot('calr poke\n call 2e00h\n xor a,3')}
        halt
poke:   ld      (xix),a
        ret`);
    // INC 1 and INC 2 take turns.
    expect(mcu.cpu.get('XHL')).toBe(HOT * 1.5);
  });

  it('times each access when a pointer walks out of internal RAM', () => {
    const mcu = boot(`ld (B2CS),89h\n lda xix,3000h-2*${HOT - 100}\nfirst:${hot('ld wa,(xix+)')}\ndone: halt`, {
      engine,
    });
    mcu.runUntilSymbol('first');
    const before = mcu.states;
    mcu.runUntilSymbol('done');
    // In 8 bits with a wait each byte of code takes 3 states, a jump 3 more, and a word of data 6.
    const [start, inside, outside, taken, last] = [9, 2 + 9, 6 + 9, 9 + 3, 9];
    expect(mcu.states - before).toBe(start + (HOT - 100) * inside + 100 * outside + (HOT - 1) * taken + last);
  });

  it('sees a pair of registers change while it polls them as a word', () => {
    const mcu = boot('ld (TB0MOD),29h\n ld (TB0RUN),5\nwait: ld wa,(TB0CP0L)\n cp wa,0\n jr z,wait\n halt', { engine });
    mcu.pins.P93.drive(0);
    mcu.sfr.P9FC.write(0x08);
    mcu.pins.P93.drive(1, { after: '5ms' });
    expect(mcu.run({ time: '5010us', stopWhenHalted: true })).toBe('halted');
    // The counter has ticked at 4.5 MHz since a microsecond after the start.
    expect(mcu.cpu.get('WA') / 4.5).toBeCloseTo(5000, -1);
  });

  it('keeps the banks apart when one routine runs in all of them', () => {
    const mcu = run(hot('incf\n inc 1,xwa'));
    expect([0, 1, 2, 3].map((bank) => mcu.cpu.get(`XWA${bank}`))).toEqual(Array(4).fill(HOT / 4));
  });

  it('passes lazy flags from one routine to another', () => {
    const mcu = run(`
        lda     xiy,below
first:  ${hot('call (xiy)\n adc xhl,0\n lda xiy,above\n call (xiy)\n adc xde,0\n lda xiy,below')}
        halt
below:  cp      iz,1001
        ret
above:  ld      wa,500
        sub     wa,iz
        inc     1,a
        ret`);
    expect([mcu.cpu.get('XHL'), mcu.cpu.get('XDE')]).toEqual([1000, HOT - 500]);
  });
});

describe('the code cache', () => {
  it('stays bounded however much code runs', () => {
    // Empty memory is all NOPs.
    const mcu = boot('jp 100000h');
    mcu.run({ instructions: 450_000 });
    expect(mcu.system.engine.cache.sites.weight).toBeLessThan(250_000);
    expect(mcu.cpu.pc).toBe(0x100000 + 450_000 - 1);
  });
});

describe('where code may not be generated', () => {
  const args = ['run', join(projectRoot, 'examples/demo.asm')];

  it.each(['--disallow-code-generation-from-strings', '--jitless'])('the demo runs under %s', (flag) => {
    const { status, stdout } = spawnSync(process.execPath, [flag, commandPath, ...args], { encoding: 'utf8' });
    expect({ status, stdout }).toEqual({ status: 0, stdout: tlcs900(args).stdout });
  });
});

import { describe, expect, it } from 'vitest';
import { formatProfile, recordProfile } from '../../../../runtime/index.js';
import { boot } from '../../firmware.js';

// The manual's states.
const [NOP, HALT, CALR, RET, RETI, INTERRUPT, DMA_BYTE] = [2, 6, 10, 9, 12, 18, 8];
const INTTX0 = 0x88;

function profile(code, { vectors, limit } = {}) {
  const mcu = boot(code, { vectors });
  const end = recordProfile(mcu);
  mcu.run(limit);
  const result = end();
  return { ...result, of: (name) => result.routines.find((routine) => routine.name === name) };
}

const NESTED = `
main:   calr    outer
        calr    inner
        halt
outer:  nop
        calr    inner
        ret
inner:  nop
        ret`;

describe('a profile', () => {
  it('gives each routine its calls, its own states, and those with its callees', () => {
    const { of, routines, states, halted } = profile(NESTED);
    const inner = NOP + RET;
    const outer = NOP + CALR + RET;
    expect(of('inner')).toMatchObject({ calls: 2, self: 2 * inner, total: 2 * inner });
    expect(of('outer')).toMatchObject({ calls: 1, self: outer, total: outer + inner });
    expect(of('main')).toMatchObject({ calls: 0, self: 2 * CALR + HALT, total: states });
    expect([routines.map(({ name }) => name), halted]).toEqual([['main', 'inner', 'outer'], 0]);
  });

  it('counts recursion once in the total', () => {
    const { of } = profile('main: ld b,5\n calr down\n halt\ndown: sub b,1\n ret z\n calr down\n ret');
    expect(of('down')).toMatchObject({ calls: 5, total: of('down').self });
  });

  it('keeps an interrupt apart from the routine that it broke into, and sleep apart from both', () => {
    const code = `main: ld (SC0MOD0),0Ah\n ld (INTES0),30h\n ld (SC0MOD1),80h\n ld (SC0BUF),0\n ei 0\n calr nap\n halt
nap: halt\n ret\nsent: reti`;
    const { of, halted } = profile(code, { vectors: { [INTTX0]: 'sent' } });
    expect(of('sent')).toMatchObject({ interrupt: 'INTTX0', calls: 1, self: INTERRUPT + RETI });
    expect(of('nap')).toMatchObject({ self: HALT + RET, total: HALT + RET });
    // Most of a frame, at 16 states a bit.
    expect(halted).toBeGreaterThan(6 * 16);
  });

  it('counts micro DMA by itself', () => {
    const code =
      ' ld xwa,1000h\n ldc dmas0,xwa\n ldc dmad0,xwa\n ld wa,3\n ldc dmac0,wa\n ld (DMAB),1\n ei 0\n ld (DMAR),1\n nop\n halt';
    expect(profile(code)).toMatchObject({ dma: 3 * DMA_BYTE, halted: 0 });
  });

  it('follows a routine that leaves without RET', () => {
    const { of } = profile('main: calr away\nhome: nop\n halt\naway: ld xsp,3000h\n jr home');
    expect(of('away').self).toBeLessThan(CALR);
    expect(of('main').self).toBeGreaterThanOrEqual(CALR + NOP + HALT);
  });

  it.each(['1800h', '2800h'])('follows a switch to a task whose stack is at %s, and back', (stack) => {
    const { of } = profile(`main: ld xiy,${stack}\n lda xwa,other\n ld (xiy),xwa\n ld xsp,2000h\n calr first\n halt
first: calr yield\n nop\n ret\nother: calr second\nsecond: nop\n calr yield
yield: ld xwa,xsp\n ld xsp,xiy\n ld xiy,xwa\n ret`);
    expect(of('first')).toMatchObject({ calls: 1, self: CALR + NOP + RET });
    expect(of('second')).toMatchObject({ calls: 1, self: NOP + CALR });
    expect(of('yield').calls).toBe(2);
  });

  it('starts afresh from the reset vector after a reset', () => {
    const mcu = boot('main: calr stuck\nstuck: halt');
    const end = recordProfile(mcu);
    mcu.run();
    mcu.reset();
    mcu.run();
    expect(end().routines.find(({ name }) => name === 'stuck')).toMatchObject({ calls: 2, total: 2 * HALT });
  });

  it('as text has a row for each routine up to a limit, and the stack', () => {
    expect(
      formatProfile(profile(NESTED), 2)
        .split('\n')
        .map((line) => line.trim().replace(/ +/g, ' ')),
    ).toEqual([
      'self total calls routine',
      '26 37.7% 69 100.0% 0 main',
      '22 31.9% 22 31.9% 2 inner',
      '21 30.4% (1 more)',
      '69 states in all',
      '',
      'stack at 0x003000: 8 bytes deep, down to 0x002FF8',
      expect.stringMatching(/^at 0xFF001D \(outer\+0x01, /),
      'in outer > inner',
      '',
    ]);
  });
});

describe("a profile's stack depth", () => {
  const depths = (code) => profile(code).stacks.map(({ top, bytes }) => [top, bytes]);

  it.each([
    ['pushes', ' push xwa\n push a\n pop a\n pop xwa', 5],
    ['a frame', ' link xiz,-20\n unlk xiz', 24],
    ['arithmetic', ' lda xsp,(xsp-100)\n sub xsp,10\n add xsp,110', 110],
    ['a saved XSP put back', ' push xwa\n ld xiz,xsp\n push wa\n ld xsp,xiz\n push xwa', 8],
  ])('follows %s', (_, code, bytes) => {
    expect(depths(`${code}\n halt`)).toEqual([[0x3000, bytes]]);
  });

  it('is given for each stack that XSP is loaded with', () => {
    const code = ' push wa\n ld xiz,xsp\n ld xsp,2000h\n push xwa\n push xwa\n ld xsp,xiz\n push wa\n halt';
    expect(depths(code)).toEqual([
      [0x2000, 8],
      [0x3000, 4],
    ]);
  });

  it('shows runaway recursion', () => {
    const { stacks } = profile(' ld xsp,200000h\ndown: calr down', { limit: { instructions: 40_001 } });
    expect(stacks).toMatchObject([{ top: 0x200000, bytes: 160_000 }]);
  });
});

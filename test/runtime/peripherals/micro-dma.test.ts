import { describe, expect, it } from 'vitest';
import { boot, ENGINES } from '../firmware.js';
import { addressOf, bytesAt, codesOf, isRequested, request, runToState, step } from '../probes.js';

const SOURCE = 0x1100;
const DESTINATION = 0x1200;
const INTTA0 = 0x13;
const INTTA1 = 0x14;
const NOP = 2;

const HANDLERS = `
timer:  ld      a,(${DESTINATION})
        inc     1,xix
        reti
done:   inc     1,xiy
        reti
nmi:    ldc     iz,dmac0
        reti`;

const program = (number, { source = SOURCE, destination = DESTINATION, count = 5, mode = 0 }) => `
        ld      xwa,${source}
        ldc     dmas${number},xwa
        ld      xwa,${destination}
        ldc     dmad${number},xwa
        ld      wa,${count}
        ldc     dmac${number},wa
        ld      a,${mode}
        ldc     dmam${number},a`;

describe.each(ENGINES)('micro DMA (%s)', (engine) => {
  /** Runs the set-up, and stops before the code. The byte at SOURCE + n holds 0x80 + n. */
  function start(setUp, code = ' nop\n'.repeat(20) + 'idle: jr idle') {
    const vectors = { 0x20: 'nmi', 0x4c: 'timer', 0xa0: 'done', 0xa4: 'done', 0xa8: 'done', 0xac: 'done' };
    const mcu = boot(`${setUp}\ncode:\n${code}\n${HANDLERS}`, { engine, vectors });
    mcu.writeMemory(
      SOURCE - 16,
      Array.from({ length: 32 }, (_, index) => 0x70 + index),
    );
    while (mcu.cpu.pc !== addressOf(mcu, 'code')) step(mcu);
    return mcu;
  }

  const onTimer = (settings, more = '') => start(`${program(0, settings)}\n ld (DMA0V),${INTTA0}\n${more}\n ei 0`);

  /** The states that one request takes. */
  function trigger(mcu, name = 'INTTA0') {
    request(mcu, name);
    return step(mcu) - NOP;
  }

  describe.each([
    ['byte', 0, 1, 8],
    ['word', 1, 2, 8],
    ['long', 2, 4, 12],
  ])('a %s', (_, code, size, states) => {
    it.each([
      [0, 0, 1],
      [1, 0, -1],
      [2, 1, 0],
      [3, -1, 0],
      [4, 0, 0],
    ])(`in mode %i takes ${states} states, and steps the source by %i and the destination by %i`, (mode, from, to) => {
      const mcu = onTimer({ mode: (mode << 2) | code });
      for (let item = 0; item < 2; item++) {
        expect(trigger(mcu)).toBe(states);
        const expected = Array.from({ length: size }, (_, index) => 0x80 + item * from * size + index);
        expect(bytesAt(mcu, DESTINATION + item * to * size, size)).toEqual(expected);
      }
      expect(bytesAt(mcu, DESTINATION + (to > 0 ? 2 : 1) * size, 1)).toEqual([0]);
      expect(mcu.cpu.getState().control).toMatchObject({
        DMAS0: SOURCE + 2 * from * size,
        DMAD0: DESTINATION + 2 * to * size,
        DMAC0: 3,
      });
      expect([isRequested(mcu, 'INTTA0'), mcu.diagnostics]).toEqual([false, []]);
    });
  });

  it('in counter mode adds 1 to the source in 5 states, and moves nothing', () => {
    const mcu = onTimer({ mode: 0x14 });
    expect(trigger(mcu)).toBe(5);
    expect(mcu.cpu.getState().control).toMatchObject({ DMAS0: SOURCE + 1, DMAD0: DESTINATION, DMAC0: 4 });
    expect([bytesAt(mcu, DESTINATION, 1), mcu.diagnostics]).toEqual([[0], []]);
  });

  it.each([
    ['an odd source', { source: SOURCE + 1 }, 10],
    ['odd addresses on both sides', { source: SOURCE + 1, destination: DESTINATION + 1 }, 12],
    ['the registers, which are 8 bits wide', { source: 0x90 }, 10],
    ['16-bit memory with 2 waits', { destination: 0x010000 }, 10],
  ])('takes longer over a word with %s', (_, addresses, states) => {
    const area = ' ld (MSAR0),1\n ld (MAMR0),7\n ld (B0CS),80h';
    expect(trigger(onTimer({ mode: 1, ...addresses }, area))).toBe(states);
  });

  it('uses the low 24 bits of its addresses', () => {
    const mcu = onTimer({ source: 0x55000000 + SOURCE, destination: 0x7f000000 + DESTINATION });
    trigger(mcu);
    expect([bytesAt(mcu, DESTINATION, 1), mcu.cpu.get('DMAD0')]).toEqual([[0x80], 0x7f000001 + DESTINATION]);
  });

  it.each([0, 1, 2, 3])('channel %i with a count of 1 moves one item, clears its vector and raises its INTTC', (n) => {
    const mcu = start(`${program(n, { count: 1 })}\n ld (DMA${n}V),${INTTA0}\n ei 0`);
    trigger(mcu);
    expect([bytesAt(mcu, DESTINATION, 2), mcu.sfr[`DMA${n}V`].peek()]).toEqual([[0x80, 0], 0]);
    expect([0, 1, 2, 3].filter((other) => isRequested(mcu, `INTTC${other}`))).toEqual([n]);
  });

  it('leaves later requests to the handler, once the count has ended', () => {
    const mcu = onTimer({ count: 2 }, ' ld (INTETA01),1\n ld (INTETC01),1');
    const counts = [1, 2, 3].map(() => {
      request(mcu, 'INTTA0');
      step(mcu, 5);
      return [mcu.cpu.get('XIY'), mcu.cpu.get('XIX')];
    });
    expect(counts).toEqual([
      [0, 0],
      [1, 0],
      [1, 1],
    ]);
  });

  it('counts as level 6 whatever the source has, so only IFF = 7 blocks it', () => {
    const mcu = start(`${program(0, {})}\n ld (DMA0V),${INTTA0}`, ` nop\n ei 6\n ld a,(${DESTINATION})\n halt`);
    expect(trigger(mcu)).toBe(0);
    mcu.run();
    expect(mcu.cpu.get('A')).toBe(0x80);
  });

  it('goes before a maskable interrupt of level 6, but after NMI', () => {
    const setUp = `${program(0, {})}\n ld (DMA0V),${INTTA1}\n ld (INTETA01),6\n ei 0`;
    const mcu = start(setUp);
    for (const name of ['INTTA0', 'INTTA1', 'NMI']) request(mcu, name);
    step(mcu, 3);
    expect([mcu.cpu.get('IZ'), mcu.cpu.get('A')]).toEqual([5, 0x80]);
  });

  it('serves the lower channel first', () => {
    const first = `${program(0, { mode: 0x10 })}\n ld (DMA0V),${INTTA1}`;
    const mcu = start(`${first}\n${program(2, { source: SOURCE + 1, mode: 0x10 })}\n ld (DMA2V),${INTTA0}\n ei 0`);
    request(mcu, 'INTTA0');
    expect(trigger(mcu, 'INTTA1')).toBe(16);
    expect(bytesAt(mcu, DESTINATION, 1)).toEqual([0x81]);
  });

  it('chains two channels that share a vector: the lower runs to its end, then the higher', () => {
    const second = program(1, { source: SOURCE + 1, destination: DESTINATION + 2, count: 2 });
    const mcu = onTimer({ count: 2 }, `${second}\n ld (DMA1V),${INTTA0}`);
    const moved = [1, 2, 3, 4].map(() => (trigger(mcu), bytesAt(mcu, DESTINATION, 4).filter(Boolean).length));
    expect([moved, bytesAt(mcu, DESTINATION, 4)]).toEqual([
      [1, 2, 3, 4],
      [0x80, 0x80, 0x81, 0x81],
    ]);
  });

  it('moves one item for a soft start, and then clears the bit', () => {
    const mcu = start(program(2, {}), ' ld (DMAR),4\n ld (DMAR),0\n ei 0\n nop');
    step(mcu, 3);
    expect(mcu.sfr.DMAR.peek()).toBe(4);
    expect(step(mcu) - NOP).toBe(8);
    expect([mcu.sfr.DMAR.peek(), mcu.cpu.get('DMAC2')]).toEqual([0, 4]);
  });

  it('is done before the instruction after a soft start', () => {
    const loop = ` ld bc,300\nloop: ld (DMAR),1\n ldc wa,dmac0\n add hl,wa\n djnz bc,loop\n halt`;
    const mcu = start(`${program(0, { count: 300, mode: 0x10 })}\n ei 0`, loop);
    mcu.run();
    expect(mcu.cpu.get('HL')).toBe((299 * 300) / 2);
  });

  it('runs a burst to its end on one request', () => {
    const mcu = onTimer({ count: 6 }, ' ld (DMAB),1');
    expect(trigger(mcu)).toBe(6 * 8);
    expect(bytesAt(mcu, DESTINATION, 7)).toEqual([...Array(6).fill(0x80), 0]);
    expect(isRequested(mcu, 'INTTC0')).toBe(true);
  });

  it.each([
    ['during the first item', 4, 0],
    ['during the last item', 76, 0],
    ['after the last item', 84, 1],
  ])('drops a request at the end of a burst, and keeps a later one: %s', (_, state, kept) => {
    const mcu = start(`${program(0, { count: 10 })}\n ld (DMAB),1\n ld (DMA0V),0bh\n ld (P7FC),1\n ei 0`);
    const after = (states) => ({ after: `${Math.round((states * 1000) / 18)}ns` });
    mcu.pins.P70.drive(1);
    mcu.pins.P70.drive(0, after(1));
    mcu.pins.P70.drive(1, after(state));
    mcu.run('20us');
    expect([mcu.cpu.get('DMAC0'), Number(isRequested(mcu, 'INTTC0')), Number(isRequested(mcu, 'INT1'))]).toEqual([
      0,
      1,
      kept,
    ]);
  });

  it.each([
    ['the receive buffer moves one item', 0x200, 4],
    ['anything else runs to the end of the count', SOURCE, 0],
  ])('does not clear INTRX0 itself, so a channel that reads %s', (_, source, count) => {
    const mcu = start(`${program(0, { source })}\n ld (DMA0V),21h\n ei 0`);
    trigger(mcu, 'INTRX0');
    expect([mcu.cpu.get('DMAC0'), isRequested(mcu, 'INTRX0')]).toEqual([count, count === 0]);
  });

  it('takes a count of 0 as 65536', () => {
    const mcu = onTimer({ count: 0, source: 0, mode: 0x14 }, ' ld (DMAB),1');
    expect([trigger(mcu), mcu.cpu.get('DMAS0')]).toEqual([65536 * 5, 65536]);
  });

  it('lets a run end inside a burst, which not even NMI breaks into', () => {
    const mcu = start(`${program(0, { count: 100 })}\n ld (DMAB),1\n ei 0\n ld (DMAR),1`);
    const begun = mcu.states;
    runToState(mcu, begun + 40 * 8);
    expect([mcu.cpu.get('DMAC0'), mcu.sfr.DMAR.peek()]).toEqual([60, 1]);
    mcu.cpu.set('IZ', 1);
    request(mcu, 'NMI');
    step(mcu);
    expect([mcu.states - begun, mcu.cpu.get('IZ'), mcu.sfr.DMAR.peek()]).toEqual([800 + 18 + 3, 0, 0]);
  });

  it('lets the watchdog reset the chip in the middle of a burst', () => {
    const arm = ' ld (WDMOD),82h\n ld (WDCR),4eh';
    const mcu = start(`${program(0, { count: 0, mode: 0x10 })}\n ld (DMAB),1\n ei 0\n${arm}\n ld (DMAR),1`);
    step(mcu);
    expect(mcu.cpu.pc).toBe(0xff0005);
    expect(mcu.cpu.get('DMAC0')).toBe(65536 - Math.ceil((2 ** 15 - 7 - 5) / 8));
  });

  it('is paced by a timer while the CPU works', () => {
    const timer = ' ld (TA0REG),25\n ld (TA01MOD),1\n ld (TA01RUN),5';
    const mcu = start(`${program(0, { count: 1000, mode: 0x14 })}\n ld (DMA0V),${INTTA0}\n ei 0\n${timer}`);
    runToState(mcu, mcu.states + 100 * 100 + 50);
    expect(mcu.cpu.get('DMAC0')).toBe(900);
  });

  it.each([
    ['a timer at a level that IFF admits ends IDLE2', 'INTTA0', 0x13, ' ld (INTETA01),4', true],
    ['a timer at a lower level does not', 'INTTA0', 0x13, ' ld (INTETA01),3', false],
    ['a timer does not end IDLE1', 'INTTA0', 0x13, ' ld (INTETA01),4\n ld (SYSCR2),18h', false],
    ['INT1 at level 0 ends STOP', 'INT1', 0x0b, ' ld (SYSCR2),14h', true],
  ])('makes its transfer if its source ends the HALT: %s', (_, name, vector, setUp, ends) => {
    const mcu = start(`${program(0, {})}\n ld (DMA0V),${vector}\n${setUp}\n ei 4`, ' halt\nidle: jr idle');
    step(mcu);
    request(mcu, name);
    mcu.run('100us');
    expect([mcu.cpu.halted, mcu.cpu.get('DMAC0'), mcu.cpu.get('XIX')]).toEqual([!ends, ends ? 4 : 5, 0]);
  });

  it('waits during a HALT that its source does not end', () => {
    const mcu = start(`${program(0, {})}\n ld (DMA0V),${INTTA0}\n ld (INTETC01),1\n ei 0`, ' halt\n nop');
    step(mcu);
    request(mcu, 'INTTA0');
    mcu.run('1ms');
    expect([mcu.cpu.halted, mcu.cpu.get('DMAC0')]).toEqual([true, 5]);
    expect(mcu.diagnostics).toMatchObject([{ code: 'endless-halt', message: expect.stringContaining('micro DMA') }]);
    request(mcu, 'NMI');
    step(mcu, 3);
    expect(mcu.cpu.get('DMAC0')).toBe(4);
  });

  it.each([0x03, 0x15, 0x18, 0x1c, 0x20])('reports DMAM = %i as reserved, and still counts', (mode) => {
    const mcu = onTimer({ mode });
    trigger(mcu);
    expect([codesOf(mcu), mcu.cpu.get('DMAC0')]).toEqual([['reserved-value'], 4]);
  });

  it.each([
    [0, []],
    [2, []],
    [4, ['forbidden-setting']],
  ])('wants its source below the level 3 of an interrupt that is taken: level %i', (level, codes) => {
    const mcu = start(`${program(0, {})}\n ld (DMA0V),${INTTA1}\n ld (INTETA01),${(level << 4) | 3}\n ei 0`);
    trigger(mcu);
    expect(codesOf(mcu)).toEqual(codes);
  });

  it.each([
    [0x00, []],
    [0x09, ['reserved-value']],
    [0x0a, []],
    [0x27, []],
    [0x28, ['reserved-value']],
  ])('takes only start vectors and 0 in DMA2V: %i', (vector, codes) => {
    expect(codesOf(start(` ld (DMA2V),${vector}`))).toEqual(codes);
  });

  it.each([
    [' ei 0', []],
    [' di', ['forbidden-timing']],
  ])('wants a soft start to have begun before the next one:%s', (mask, codes) => {
    expect(codesOf(start(`${program(0, {})}\n${mask}\n ld (DMAR),1\n ld (DMAR),1`))).toEqual(codes);
  });

  it('reports two soft starts in one write, and serves both', () => {
    const mcu = start(`${program(0, {})}\n${program(1, {})}\n ei 0\n ld (DMAR),3`);
    expect([step(mcu) - NOP, codesOf(mcu)]).toEqual([16, ['reserved-value']]);
  });
});

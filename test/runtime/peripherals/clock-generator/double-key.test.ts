import { describe, expect, it } from 'vitest';
import { Tmp91c815 } from '../../../../runtime/index.js';
import { boot, ENGINES } from '../../firmware.js';
import { codesOf, isRequested } from '../../probes.js';
import { halted } from './programs.js';

const FIRST = 'ld (EMCCR1),5ah | ld (EMCCR2),0a5h';
const SECOND = 'ld (EMCCR1),0a5h | ld (EMCCR2),5ah';
const KEY = `${FIRST} | ${SECOND}`;

describe.each(ENGINES)('the double protect key (%s)', (engine) => {
  const options = { chip: 'tmp91c815', engine };

  it.each([
    ['both keys', KEY, true],
    ['both keys as words', 'ldw (EMCCR1),0a55ah | ldw (EMCCR1),5aa5h', true],
    ['both keys twice', `${KEY} | ${KEY}`, false],
    ['the first key', FIRST, false],
    ['the second key', SECOND, false],
    ['the keys in the wrong order', `${SECOND} | ${FIRST}`, false],
    ['a wrong write between the keys', `${FIRST} | ld (EMCCR2),0 | ${SECOND}`, false],
    ['a false start and both keys', `${FIRST} | ${KEY}`, true],
    ["both keys and the other chips' unlock code", `${KEY} | ld (EMCCR1),1fh`, true],
  ])('after %s', (_, code, on) => {
    const mcu = halted(code, options);
    expect([mcu.sfr.EMCCR0.read().PROTECT, codesOf(mcu)]).toEqual([on, []]);
  });

  it.each('B0CS B3CS BEXCS MSAR0 MAMR3 LOCAL0 LOCAL3 SYSCR0 SYSCR1 SYSCR2 EMCCR0 EMCCR3 DFMCR0 DFMCR1'.split(' '))(
    'drops a write to %s, and requests INTP0',
    (register) => {
      const mcu = halted(KEY, options);
      const before = mcu.system.registers.slice();
      const { address } = mcu.system.chip.peripherals.find(({ registers }) => register in registers).registers[
        register
      ];
      mcu.sfr[register].write(before[address] ^ 0x11);
      expect(mcu.system.registers[address]).toBe(before[address]);
      expect([isRequested(mcu, 'INTP0'), codesOf(mcu)]).toEqual([true, ['protected-write']]);
    },
  );

  it('enters the handler of INTP0 for each such write, and for no other', () => {
    const code = `${KEY} | ld (INTEP01),1 | ei 0 | ld bc,500
loop: ld (SYSCR1),4 | ld (P7),0 | djnz bc,loop | halt
count: inc 1,xix | reti`;
    const mcu = boot(` ${code.replaceAll('|', '\n')}`, { ...options, vectors: { 0x80: 'count' } });
    mcu.run();
    expect(mcu.cpu.get('XIX')).toBe(500);
  });

  it('does not take a HALT to wait for INTP0 or INTP1, which guard against a runaway', () => {
    expect(codesOf(halted(`${KEY} | ld (INTEP01),66h | ei 0`, options))).toEqual([]);
  });

  it('keeps half a key in a snapshot, and forgets it at a reset', () => {
    const resume = halted(FIRST, options).save();
    const afterSecondKey = (resets) => {
      const mcu = new Tmp91c815({ engine, resume });
      if (resets) mcu.reset();
      mcu.sfr.EMCCR1.write(0xa5);
      mcu.sfr.EMCCR2.write(0x5a);
      return mcu.sfr.EMCCR0.read().PROTECT;
    };
    expect([false, true].map(afterSecondKey)).toEqual([true, false]);
  });
});

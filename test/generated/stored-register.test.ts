import { describe, expect, it } from 'vitest';
import { storedRegister } from '../../generated/support/stored-register.js';

const CLOCKS = [
  { name: 'SLOW', code: 1, quantity: 8 },
  { name: 'FAST', code: 2, quantity: 2 },
];

/** A register with a flag in bit 7, a number in bits 6 to 4, and named values in two bits from `clockShift` up. */
function create({ address = 1, twin = 'A', clockShift = 0, registers = new Uint8Array(4) } = {}) {
  const fields = {
    RUN: { name: `RUN${twin}`, shift: 7, width: 1 },
    COUNT: { name: `COUNT${twin}`, shift: 4, width: 3 },
    CLOCK: { name: `CLOCK${twin}`, shift: clockShift, width: 2, values: CLOCKS },
  };
  return storedRegister(registers, { name: `MODE${twin}`, address, fields });
}

describe('a register in `regs`', () => {
  it('reads and sets each field, and leaves the other bits alone', () => {
    const register = create();
    register.byte = 0x0c;
    Object.assign(register, { RUN: true, COUNT: 5, CLOCK: 'FAST' });
    expect([register.byte, register.RUN, register.COUNT, register.CLOCK]).toEqual([0xde, true, 5, 'FAST']);
    expect([register.codeOf('CLOCK'), register.quantityOf('CLOCK')]).toEqual([2, 2]);
  });

  it('gives a code that has no name as a number, with no quantity', () => {
    const register = create();
    register.CLOCK = 3;
    expect([register.CLOCK, register.quantityOf('CLOCK')]).toEqual([3, undefined]);
  });

  it('decodes another byte without storing it', () => {
    const register = create();
    expect([register.fieldsIn(0xa1), register.byte]).toEqual([{ RUN: true, COUNT: 2, CLOCK: 'SLOW' }, 0]);
  });

  it.each(['storedByte', 'fieldsIn'])('may have a field called %s, as version 1 of the format allows', (name) => {
    const register = storedRegister(new Uint8Array([6]), { address: 0, fields: { [name]: { shift: 1, width: 2 } } });
    expect(register[name]).toBe(3);
  });

  it.each([8, -1, 1.5, NaN, 2 ** 32, 'SLOW', undefined])('refuses %s in a field of three bits', (value) => {
    expect(() => (create().COUNT = value)).toThrow(/^COUNTA cannot be/);
  });

  it('has its own byte, names and bit positions beside a twin', () => {
    const registers = new Uint8Array(4);
    const twins = [{ address: 1 }, { address: 2, twin: 'B' }, { address: 3, clockShift: 2 }];
    const [first, second, moved] = twins.map((twin) => create({ ...twin, registers }));
    [first.CLOCK, second.CLOCK, moved.CLOCK] = ['SLOW', 'FAST', 'FAST'];
    expect([...registers]).toEqual([0, 1, 2, 8]);
    expect(() => (second.COUNT = 8)).toThrow(/^COUNTB cannot be/);
  });
});

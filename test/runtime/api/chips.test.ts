import { describe, expect, it } from 'vitest';
import { assemble, disassembleImage, Machine, Tmp91c815, Tmp91c829, Tmp91fy42 } from '../../../runtime/index.js';

describe.each([
  ['tmp91c829', Tmp91c829, 0x9c],
  ['TMP91FY42', Tmp91fy42, 0x9c],
  ['Tmp91c815', Tmp91c815, 0x98],
])('the library takes %s', (name, Chip, address) => {
  it('as a class, which is a Machine, and by name', () => {
    expect(new Chip()).toBeInstanceOf(Machine);
    expect(new Chip().sfr.INTES0.address).toBe(address);
    expect(new Machine(name).save()).toEqual(new Chip().save());
  });

  it.each([name, Chip.chip])('in the assembler and the disassembler', (chip) => {
    const image = assemble(' org 8000h\n ld (INTES0),5\n', { chip });
    expect([...image.segments[0].bytes]).toEqual([0x08, address, 5]);
    expect(disassembleImage(image, { chip, entries: [0x8000] })).toContain('INTES0');
  });
});

it('VREFH starts at a voltage that the chip may be supplied with', () => {
  expect([Tmp91c829, Tmp91fy42, Tmp91c815].map((Chip) => new Chip().analog.VREFH.volts)).toEqual([5, 3.3, 3.3]);
});

it('an unknown chip is refused, with the nearest name', () => {
  expect(() => new Machine('tmp91fy24')).toThrow('did you mean tmp91fy42?');
  expect(() => assemble('', { chip: 'z80' })).toThrow('the chips are tmp91c829, tmp91fy42, tmp91c815');
});

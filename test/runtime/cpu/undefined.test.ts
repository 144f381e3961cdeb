import { describe, expect, it } from 'vitest';
import { bytesOf, readTable } from '../../reference-data.js';
import { placed, rigs } from './flat-cpu.js';

const START = { pc: 0x4000, sr: 0xa845, banks: Array(16).fill(0x2000), xix: 1, xiy: 2, xiz: 3, xsp: 0x3000 };
const SWI_2 = placed(0xffff08, [0x56, 0x34, 0x12, 0]);

// A trap is never translated: translated code ends before it.
describe.each(['the lone Cpu', 'the interpreter'])('undefined codes on %s', (name) => {
  it('act as SWI 2, return to after the offending byte, and step no pointer', () => {
    const rig = rigs[name]();
    const rows = readTable('isa/undefined.tsv').filter(({ kind, bytes }) => kind === 'opcode' && bytes !== 'F6');
    expect(rows.length).toBeGreaterThan(0);
    for (const { bytes } of rows) {
      const code = bytesOf(bytes);
      const { states, written } = rig.execute(START, [...placed(START.pc, code), ...SWI_2]);
      expect(rig.registers.getState(), bytes).toMatchObject({ ...START, pc: 0x123456, xsp: 0x2ffa });
      expect(written, bytes).toEqual(new Map(placed(0x2ffa, [0x45, 0xa8, code.length, 0x40, 0, 0])));
      expect(states, bytes).toBe(19);
    }
  });

  it("stack the address of F6 itself, where Toshiba's ROM monitor looks for its breakpoint", () => {
    const { written } = rigs[name]().execute(START, [...placed(START.pc, [0xf6]), ...SWI_2]);
    expect(written).toEqual(new Map(placed(0x2ffa, [0x45, 0xa8, 0x00, 0x40, 0, 0])));
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cpu, decoderFor } from '../../generated/cpu/index.js';
import { bytesOf, readTable } from '../reference-data.js';

function decode(bytes, description = cpu) {
  const fetched = [];
  const instruction = decoderFor(description)((address) => {
    fetched.push(address);
    return bytes[address] ?? 0;
  }, 0);
  return { ...instruction, fetched };
}

describe('the decoder', () => {
  it('rejects every undefined code at its offending byte', () => {
    const rows = readTable('isa/undefined.tsv').filter(({ kind }) => kind !== 'cr');
    const wrong = rows.filter((row) => {
      const bytes = bytesOf(row.bytes);
      const { operation, length } = decode(bytes);
      return operation !== undefined || length !== bytes.length;
    });
    expect(rows.length).toBeGreaterThan(100);
    expect(wrong.slice(0, 10)).toEqual([]);
  });

  it.each([
    ['a dummy instruction', '01'],
    ['the other dummy instruction', '04'],
    ['CP r,#3 on a long', 'E8 D8'],
    ['LDI on other registers', '81 10'],
    ['RET cc after B1', 'B1 F0'],
    ['MUL rr,# on a high byte', 'C8 08'],
    ['a misaligned long register', 'E7 02'],
    ['a PC-relative address outside LDAR', 'C3 13'],
    ['RLD on a word', '90 06'],
    ['a step of 11', 'C5 E3'],
    ['LDF 4', '17 04'],
    ['EI 8', '06 08'],
  ])('rejects %s', (_, text) => {
    expect(decode(bytesOf(text))).toMatchObject({ operation: undefined, length: bytesOf(text).length });
  });

  it('takes LDC with any control register code, at any size', () => {
    const rows = readTable('isa/undefined.tsv').filter(({ kind }) => kind === 'cr');
    expect(rows.length).toBeGreaterThan(10);
    for (const text of [...rows.map((row) => row.bytes), 'E8 2E 3C']) {
      expect(decode(bytesOf(text)), text).toMatchObject({ operation: 'LDC', length: bytesOf(text).length });
    }
  });

  it('ignores the filler bytes of LDX', () => {
    expect(decode(bytesOf('F7 AA 12 BB 34 CC')).operands).toEqual(decode(bytesOf('F7 00 12 00 34 00')).operands);
  });

  it.each([
    ['ADD WA,(XIX+4)', '9C 04 80', { base: 5 }],
    ['JP Z,0x123456', 'F2 56 34 12 D6', { base: 10, notTaken: 7 }],
    ['RLC 1,QA', 'C7 E2 E8 01', { base: 4, shiftsPerState: 4 }],
    ['LDIRW', '93 11', { base: 1, perItem: 7 }],
    ['LDAR XWA,$+4', 'F3 13 00 00 30', { base: 7 }],
  ])('adds what the prefix of %s costs to its states', (_, text, states) => {
    expect(decode(bytesOf(text)).states).toEqual(states);
  });

  it('fetches each byte of an instruction once, in order, and no other', () => {
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 8, maxLength: 8 }), (bytes) => {
        const { length, fetched } = decode(bytes);
        return length >= 1 && length <= 7 && fetched.length === length && fetched.every((at, index) => at === index);
      }),
      { seed: 1, numRuns: 10000 },
    );
  });

  it('follows an edited description that has been through JSON', () => {
    const edited = JSON.parse(JSON.stringify(cpu));
    edited.forms.find(({ operation }) => operation === 'NOP').encoding[0].value = 0x01;
    expect(decode([0x01], edited).operation).toBe('NOP');
    expect(decode([0x00], edited).operation).toBeUndefined();
    expect(decode([0x00]).operation).toBe('NOP');
  });
});

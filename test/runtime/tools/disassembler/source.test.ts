import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../../../runtime/tools/assembler/index.js';
import { disassembleImage } from '../../../../runtime/tools/disassembler/source.js';
import { readImage } from '../../../../runtime/tools/images/read-image.js';
import { bytesOf, readTable, referencePath } from '../../../reference-data.js';
import { batchSize } from '../../../seeded.js';

const plain = ({ segments, entry }) => ({
  entry,
  segments: segments.map(({ address, bytes }) => [address, [...bytes]]),
});

/** Checks that the source assembles back, and gives its statements. */
function roundTrip(image, options?) {
  const source = disassembleImage(image, options);
  const again = assemble(source);
  expect(plain(again)).toEqual(plain(image));
  expect(again.warnings).toEqual([]);
  return source
    .split('\n')
    .map((line) => line.replace(/;.*/, '').trim().replace(/ +/, ' '))
    .filter(Boolean);
}

const stripped = (source) => ({ segments: assemble(source).segments });
const codeAt = (address, bytes) => ({ segments: [{ address, bytes: bytesOf(bytes) }], entry: address });

describe('disassembling to source', () => {
  it('follows the vectors, labels the targets, and keeps the rest as data', () => {
    const image = stripped(` org 0FF0000h
      main: lda xix,text\n calr send\n loop: jr loop
      text: db "Hello",0,1
      send: ld (SC0BUF),a\n ret z\n jp main
      trap: reti\n db 20 dup (0FFh)
       org 0FFFF00h\n dl main,trap,-1`);
    expect(roundTrip(image)).toEqual([
      ...['ORG 0xFF0000', 'on_RESET:', 'LDA XIX,data_FF000A', 'CALR sub_FF0011', 'loc_FF0008:', 'JR loc_FF0008'],
      ...['data_FF000A:', 'DB "Hello"', 'DB 0x00,0x01'],
      ...['sub_FF0011:', 'LD (SC0BUF),A', 'RET Z', 'JP on_RESET'],
      ...['on_SWI1:', 'RETI', 'DB 20 DUP (0xFF)'],
      ...['ORG 0xFFFF00', 'DL on_RESET', 'DL on_SWI1', 'DL 0xFFFFFFFF'],
    ]);
  });

  it('finds code behind a computed jump once it is given as an entry', () => {
    const image = codeAt(0x4000, 'B4 D8 05 0E');
    expect(roundTrip(image)).toContain('DB 0x05,0x0E');
    expect(roundTrip(image, { entries: [0x4002] })).toContain('HALT');
  });

  it.each([
    ['21 00', 'LD A,0x00:8'],
    ['C2 00 10 00 21', 'LD A,(0x001000:24)'],
    ['8C 00 21', 'LD A,(XIX+0x00:8)'],
    ['C1 00 10 21', 'LD A,(0x1000)'],
    ['C7 E0 04', 'DB 0xC7,0xE0,0x04'],
  ])('forces a width only where needed, and failing that keeps the bytes: %s', (bytes, text) => {
    expect(roundTrip(codeAt(0x4000, bytes))).toContain(text);
  });

  it('labels a target inside an instruction', () => {
    expect(roundTrip(codeAt(0x4000, '21 0E 68 FD'))).toEqual(
      expect.arrayContaining(['loc_004001: LABEL $+1', 'LD A,0x0E', 'JR loc_004001']),
    );
  });

  it('keeps a label from slipping under the limit of a shorter encoding', () => {
    expect(roundTrip(codeAt(0xfffc, '1B 00 00 01 0E'))).toContain('JP loc_010000:24');
  });

  it("uses the image's own labels, except those that an assembler would misread", () => {
    const names = ['main', 'XWA', 'nz', 'a3', 'SC0BUF', '.x', 'a-b', 'MAIN'];
    const symbols = new Map(names.map((name, index) => [name, { kind: 'label', value: 0x4000 + 2 * index }]));
    const lines = roundTrip({ ...codeAt(0x4000, '66 FE '.repeat(names.length)), symbols });
    expect(lines.filter((line) => line.endsWith(':'))).toEqual(['main:', 'loc_00400E:']);
  });

  it.each(readTable('workloads/expected.tsv'))('gives back the workload $name', ({ name }) => {
    const lines = roundTrip(readImage(readFileSync(referencePath(`workloads/${name}.hex`))));
    expect(lines).toContain('LD (SC0BUF),A');
  });

  it('gives back random images, byte for byte', () => {
    // Across the limits of 8-bit and 16-bit addresses, and with bytes that make addresses near by.
    const byte = fc.oneof(fc.nat(255), fc.nat(255), fc.constantFrom(0, 1, 0x1a, 0x1b, 0x41, 0xc1, 0xf2, 0xff));
    const piece = fc.option(fc.array(byte, { minLength: 1, maxLength: 200, size: 'max' }), { freq: 3 });
    const vector = fc.constantFrom(0x10, 0xffc0, 0xff0000, 0xffff20).map((to) => [to, to >> 8, to >> 16, 0]);
    fc.assert(
      fc.property(fc.tuple(piece, piece, piece, piece), vector, fc.boolean(), (pieces, reset, follow) => {
        const segments = [0, 0xffc0, 0xff0000, 0xffff00].flatMap((address, index) =>
          pieces[index] ? { address, bytes: Uint8Array.from([...(index === 3 ? reset : []), ...pieces[index]]) } : [],
        );
        roundTrip({ segments }, { follow, entries: segments.map(({ address }) => address + 8) });
      }),
      { seed: 3, numRuns: batchSize(10, 60) },
    );
  });
});

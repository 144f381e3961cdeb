import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chip } from '../../../../generated/chip.js';
import { assemble } from '../../../../runtime/tools/assembler/index.js';
import { disassemble } from '../../../../runtime/tools/disassembler/instruction-text.js';
import { adding, resolveEdited } from '../../../generator/cpu/cpu-spec.js';
import { bytesOf, readTable } from '../../../reference-data.js';
import { batchSize } from '../../../seeded.js';
import { assembled, problemsOf } from './assembled.js';

/** The text without what only the encoding decides: the digits of a number, and a displacement of zero. */
const meaningOf = (text) =>
  text?.replace(/0x[\dA-F]+/g, (number) => String(Number(number))).replace(/\+0(?=[),]|$)/, '');

/** PHASE gives each its own address, so that one program holds them all. */
function mismatches(rows) {
  const source = rows.map(({ address, text }, index) => ` org ${index * 8}\n phase ${address}\n ${text}\n`).join('');
  const { segments } = assemble(source);
  expect(segments).toHaveLength(rows.length);
  return rows.filter(({ address, text, length }, index) => {
    const { bytes } = segments[index];
    const again = disassemble(bytes, address);
    return meaningOf(again?.text) !== meaningOf(text) || again.length !== bytes.length || bytes.length > length;
  });
}

describe('LDC', () => {
  it('takes the code of a control register in place of its name', () =>
    expect(assembled(' ldc 7Fh,xwa\n ldc wa,20h')).toBe('E8 2E 7F D8 2F 20'));

  it.each([' ldc 100h,xwa', ' ldc dmas9,xwa', ' ldc dmac0,xwa'])('refuses%s', (source) =>
    expect(problemsOf(source)).toHaveLength(1),
  );
});

describe('every instruction', () => {
  it.each(['isa/decode.tsv', 'isa/decode-extra.tsv'])('of %s assembles to its operation and operands', (table) => {
    const rows = readTable(table).map((row) => ({ ...row, address: parseInt(row.address, 16) }));
    expect(rows.length).toBeGreaterThan(100);
    expect(mismatches(rows).slice(0, 10)).toEqual([]);
  });

  it('that random bytes decode to assembles to its operation and operands', () => {
    // Prefixes and small operands are where the choices are, so they come up more often than by chance.
    const first = fc.oneof(fc.nat(255), fc.integer({ min: 0xc0, max: 0xf7 }));
    const byte = fc.oneof(fc.nat(255), fc.nat(255), fc.constantFrom(0, 1, 3, 7, 0x7f, 0x80, 0xe0, 0xff));
    const samples = fc.tuple(fc.nat(0xffffff), first, ...Array(6).fill(byte));
    const numRuns = batchSize(1000, 10_000);
    const rows = fc
      .sample(fc.noBias(samples), { seed: 3, numRuns })
      .map(([address, ...bytes]) => ({ address, ...disassemble(bytes, address) }))
      .filter(({ text }) => text);
    expect(rows.length).toBeGreaterThan(0.4 * numRuns);
    expect(mismatches(rows).slice(0, 10)).toEqual([]);
  });

  it("of the manual's worked examples gets its bytes, or fewer", () => {
    const rows = readTable('isa/worked-examples.tsv').map(({ text, bytes, before }) => ({
      text,
      address: Number(/\bPC=(\w+)/.exec(before)?.[1] ?? 0x4000),
      length: bytesOf(bytes).length,
    }));
    expect(mismatches(rows)).toEqual([]);
  });
});

describe('the choice of encoding', () => {
  it.each([
    ['LD B,0', 'CA A8'],
    ['LD B,7', 'CA AF'],
    ['LD B,8', '22 08'],
    ['LD XWA,7', 'E8 AF'],
    ['LD XWA,-1', '40 FF FF FF FF'],
    ['LD A,B', 'CA 89'],
    ['CP A,7', 'C9 DF'],
    ['CP XWA,7', 'E8 CF 07 00 00 00'],
    ['PUSH A', '14'],
    ['LD A,(0xFF)', 'C0 FF 21'],
    ['LD A,(0x100)', 'C1 00 01 21'],
    ['LD A,(0xFFFF)', 'C1 FF FF 21'],
    ['LD A,(0x10000)', 'C2 00 00 01 21'],
    ['LD A,(XIX+0)', '84 21'],
    ['LD A,(XIX+127)', '8C 7F 21'],
    ['LD A,(XIX+128)', 'C3 F1 80 00 21'],
    ['LD A,(XIX-128)', '8C 80 21'],
    ['LD A,(XIX-129)', 'C3 F1 7F FF 21'],
    ['LD A,(XWA3+1)', 'C3 31 01 00 21'],
    ['LD (0x12),0x34', '08 12 34'],
    ['LD (0x1234),(0x1235)', 'F1 34 12 14 35 12'],
    ['JP 0x12', 'F0 12 D8'],
    ['JP T,(0x1234)', '1A 34 12'],
    ['JP 0x10000', '1B 00 00 01'],
    ['RET T', '0E'],
  ])('is the shortest, and what AS takes among equals: %s', (text, bytes) => {
    expect(assembled(` ${text}`)).toBe(bytes);
  });

  it.each([
    ['LD A,(0x12:16)', 'C1 12 00 21'],
    ['LD A,(0x12:24)', 'C2 12 00 00 21'],
    ['LD A,(XIX+0:8)', '8C 00 21'],
    ['LD A,(XIX+1:16)', 'C3 F1 01 00 21'],
    ['JP 0x12:24', '1B 12 00 00'],
    ['LD B,0:8', '22 00'],
    ['LD XWA,1:32', '40 01 00 00 00'],
  ])('yields to a forced width: %s', (text, bytes) => expect(assembled(` ${text}`)).toBe(bytes));

  it('is as short for a forward reference', () => {
    expect(assembled(' ld xwa,k\n ld a,(xix+z)\n ld a,(port)\nk equ 3\nz equ 0\nport equ 12h')).toBe(
      'E8 AB 84 21 C0 12 21',
    );
  });

  it('grows when its own length pushes a label over the limit', () => {
    expect(assembled(' org 0FCh\n ld a,(next)\nnext:')).toBe('C0 FF 21');
    expect(assembled(' org 0FDh\n ld a,(next)\nnext:')).toBe('C1 01 01 21');
  });

  it('settles for the longer one where each choice would undo itself', () => {
    expect(assembled('from: ld xwa,10-(to-from)\nto:')).toBe('40 05 00 00 00');
  });

  it('lets a long row of jumps push each other out of reach', () => {
    // Each reaches just past the next one, so the last decides for all.
    const jumps = Array.from({ length: 200 }, (_, n) => ` j t${n + 1}\nt${n}: ds 125\n`).join('');
    const opcodes = (gap) =>
      new Set(assemble(` org 100000h\n${jumps} ds ${gap}\nt200:`).segments.map(({ bytes }) => bytes[0]));
    expect(opcodes(2)).toEqual(new Set([0x68]));
    expect(opcodes(3)).toEqual(new Set([0x78]));
  });
});

describe("other assemblers' spellings", () => {
  it.each([
    ['lda xix,(xiy+4)', 'BD 04 34'],
    ['lda xix,xiy+4', 'BD 04 34'],
    ['lda xix,xiy', 'B5 34'],
    ['jp (xix)', 'B4 D8'],
    ['call t,xix', 'B4 E8'],
    ['jr t,$', '68 FE'],
    ['jr eq,$', '66 FE'],
    ['jr uge,$', '6F FE'],
    ['jr c,$', '67 FE'],
    ['scc c,c', 'CB 77'],
    ['inc a', 'C9 61'],
    ['inc 8,a', 'C9 60'],
    ['incw (xix)', '94 61'],
    ['sla xwa', 'E8 EC 01'],
    ['sla 16,xwa', 'E8 EC 00'],
    ['rlc 1,(xix)', '84 78'],
    ['ld a,ra3', 'C7 30 89'],
    ['ld a,a3', 'C7 30 89'],
    ['ld wa,wa3', 'D7 30 88'],
    ["ld wa,wa'", 'D7 D0 88'],
    ['ld wa,wa`', 'D7 D0 88'],
    ["ex f,f' ; it's a comment", '16'],
    ['ex a,(xix)', '84 31'],
    ['ld a,(4+xix)', '8C 04 21'],
    ['ld a,( xix - 2*3 )', '8C FA 21'],
    ['ld a,(xix+0FFFFFFFFh)', '8C FF 21'],
    ['ld a,(xix+:2)', 'C5 F1 21'],
    ['ld a,(-xix:4)', 'C4 F2 21'],
    ['ld wa,(xix+)', 'D5 F1 20'],
    ['lda xix,xiy+', 'F5 F6 34'],
    ['ld a,(1)+(8)', '21 09'],
    ['ei', '06 00'],
    ['ei 7', '06 07'],
    ['swi', 'FF'],
    ['djnz $', 'CA 1C FD'],
    ['ldirw', '93 11'],
    ['cpi', '83 14'],
    ['rld (xix)', '84 06'],
    ['minc2 8,ix', 'DC 39 06 00'],
    ['ldar xix,$+4', 'F3 13 00 00 34'],
  ])('%s', (text, bytes) => expect(assembled(` ${text}`)).toBe(bytes));
});

describe('a number in an instruction', () => {
  it.each([
    ['ld a,255', 'ld a,256'],
    ['ld a,-128', 'ld a,-129'],
    ['ld a,(0FFFFFFh)', 'ld a,(1000000h)'],
    ['ld a,(0FFh:8)', 'ld a,(100h:8)'],
    ['ld a,(xix+32767)', 'ld a,(xix+32768)'],
    ['inc 1,a', 'inc 0,a'],
    ['inc 8,a', 'inc 9,a'],
    ['sla 16,a', 'sla 17,a'],
    ['bit 7,(xix)', 'bit 8,(xix)'],
    ['bit 15,wa', 'bit 16,wa'],
    ['ldf 3', 'ldf 4'],
    ['ei 7', 'ei 8'],
    ['minc1 8,ix', 'minc1 0,ix'],
    ['jr $+129', 'jr $+130'],
    ['jr $-126', 'jr $-127'],
    ['jrl $+32770', 'jrl $+32771'],
  ])('fits in %s and not in %s', (good, bad) => {
    expect(assembled(` org 10000h\n ${good}`)).not.toBe('');
    expect(problemsOf(` org 10000h\n ${bad}`)).toMatchObject([{ code: expect.stringMatching(/^out-of-/) }]);
  });

  it.each([
    ['minc1 8,ix', 'minc1 7,ix'],
    ['minc4 8,ix', 'minc4 4,ix'],
    ['bit 7,a', 'bit 8,a'],
  ])('has a defined result in %s, and causes a warning in %s', (good, odd) => {
    expect(assemble(` ${good}`).warnings).toEqual([]);
    expect(assemble(` ${odd}`).warnings).toMatchObject([{ code: 'undefined-result' }]);
  });
});

describe('a form that is added to the spec', () => {
  it('assembles in every size and mode, with no other edit', () => {
    const edit = adding({ syntax: 'NEW<W> (mem),#', sizes: 'BW', encoding: '{src} 01 #', states: '2.2.-' });
    const options = { chip: { ...chip, cpu: resolveEdited(edit).description } };
    expect(assembled(' new (xix+4),5\n neww (1234h),5', options)).toBe('8C 04 01 05 D1 34 12 01 05 00');
    expect(problemsOf(' new (xix+4),5')).toMatchObject([{ code: 'unknown-mnemonic' }]);
  });

  it('is chosen where it is shorter', () => {
    const edit = ({ load }) =>
      load.operations.LD.forms.push({ syntax: 'LD XIZ,XSP', sizes: 'L', encoding: '01', states: '-.-.1' });
    const options = { chip: { ...chip, cpu: resolveEdited(edit).description } };
    expect(assembled(' ld xiz,xsp\n ld xiy,xsp', options)).toBe('01 EF 8D');
  });
});

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Tmp91c829 } from '../../../../runtime/api/chips/tmp91c829.js';
import { assemble } from '../../../../runtime/tools/assembler/index.js';
import { readSymbolFile, writeSymbolFile } from '../../../../runtime/tools/images/symbol-file.js';
import { readTable, referencePath } from '../../../reference-data.js';
import { including } from './assembled.js';

const program = assemble(
  `COUNT equ -3
wait macro
 djnz b,$
 endm
 org 0FF0000h
main: ldir
.again: wait
 include "text.inc"`,
  including({ 'text.inc': ' db "12345678"' }),
);

describe('an assembly', () => {
  it('tells labels from constants', () => {
    expect(Object.fromEntries(program.symbols)).toEqual({
      COUNT: { kind: 'constant', value: -3 },
      main: { kind: 'label', value: 0xff0000 },
      'main.again': { kind: 'label', value: 0xff0002 },
    });
  });

  it('maps each address to its line', () => {
    expect([...program.lines]).toEqual([
      [0xff0000, { file: 'main.asm', line: 6, text: 'main: ldir' }],
      [0xff0002, { file: 'main.asm', line: 3, text: ' djnz b,$' }],
      [0xff0005, { file: 'text.inc', line: 1, text: ' db "12345678"', isData: true }],
    ]);
  });

  it("lists addresses, bytes and the manual's states", () => {
    expect(program.listing.split('\n').map((line) => line.trim().replace(/ +/g, ' '))).toEqual(
      expect.arrayContaining([
        '1 = -0x03 COUNT equ -3',
        '6 FF0000 83 11 7n+1 main: ldir',
        '3+ FF0002 CA 1C FD 6/4 djnz b,$',
        '; text.inc',
        '1 FF0005 31 32 33 34 35 36 37 db "12345678"',
        'FF000C 38',
        '0xFF0002 label main.again',
      ]),
    );
  });
});

describe('a symbol file', () => {
  it('holds the symbols and the lines', () => {
    const { symbols, lines } = program;
    expect(readSymbolFile(writeSymbolFile(program))).toEqual({ segments: [], symbols, lines });
  });

  it('may be written by hand', () => {
    const { symbols } = readSymbolFile('\ufeff{"formatVersion": 1, "labels": {"a": 16, "b": "0x20"}}');
    expect([...symbols.values()].map(({ value }) => value)).toEqual([16, 32]);
  });

  it.each([
    [':00000001FF', 'which is JSON'],
    ['[]', 'no "formatVersion"'],
    ['{"formatVersion": 2}', 'only "formatVersion": 1'],
    ['{"formatVersion": 1, "label": {}}', 'no "label"'],
    ['{"formatVersion": 1, "labels": []}', '"labels" must be an object'],
    ['{"formatVersion": 1, "labels": {"a": "FF"}}', 'the label a needs a whole number'],
    ['{"formatVersion": 1, "labels": {"a\\nb": 1}}', '"a?b" is no name'],
    ['{"formatVersion": 1, "lines": {"0x10": 5}}', 'the line at 0x10 needs'],
  ])('is refused with the cause: %s', (text, words) => expect(() => readSymbolFile(text, 'fw.json')).toThrow(words));

  it('is refused before it is parsed if it would fill the memory', () => {
    expect(() => readSymbolFile(`[${'0,'.repeat(5_000_000)}0]`)).toThrow('5000000 values at most');
    expect(() => readSymbolFile('['.repeat(33))).toThrow('32 levels');
  });
});

describe('the workloads', () => {
  const read = (name) => readFileSync(referencePath(`workloads/${name}`));

  it.each(readTable('workloads/expected.tsv'))('$name assembles unchanged and prints its checksum', (workload) => {
    const image = assemble(read(`${workload.name}.asm`), { include: (name) => ({ name, content: read(name) }) });
    expect(image.warnings).toEqual([]);
    const mcu = new Tmp91c829();
    mcu.load(image);
    expect(mcu.run({ instructions: 2 * workload.instructions })).toBe('halted');
    expect(mcu.serial0.output).toBe(`${workload.checksum}\n`);
  });
});

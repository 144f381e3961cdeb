import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { batchSize } from '../../seeded.js';
import { compare } from './maps.js';

const agreesOn = (lines, ...matched) => expect(compare(lines)).toMatchObject({ found: [], matched });

describe('a C header', () => {
  it('has its comments skipped', () => {
    const lines = [
      '// #define P1 2',
      '/*',
      '#define P2 7',
      '*/',
      '#define URL "http://x/*"',
      '#define WDCR /* 1 */ 0x301',
    ];
    agreesOn([...lines, '// goes on \\', '#define P5 1'], 'WDCR');
  });

  it('keeps its line numbers past comments and continued lines', () => {
    const { inFile } = compare(['/* a', 'b */', '#define WDMOD \\', '  0x300', '\t#define  WDCR 0x302']);
    expect(inFile).toMatchObject([{ line: 5, column: 11, sourceLine: '\t#define  WDCR 0x302' }]);
  });

  it.each([
    ['01401', 'octal'],
    ['(3 << 8 | 1)', 'shifts'],
    ['(*((volatile u8 *)0x300 + 1))', 'pointer arithmetic'],
    ['(((volatile u8 *)0x300)[1])', 'an index'],
    ['(*(u8 *)((u16 *)0x2FF + 1))', 'a pointer to words'],
    ['(*(u8 *)(unsigned long)LATER)\n#define LATER 0x301', 'a later macro'],
    ['HEX(301)\n#define HEX(n) 0x##n', 'pasting'],
    ['SUM * 2 - 0xFF\n#define SUM 512 + 256', 'a macro without brackets'],
  ])('may give an address as %j: %s', (expression) => agreesOn(`#define WDCR ${expression}`, 'WDCR'));

  it('counts on in an enum', () => agreesOn('enum { WDMOD = 0x300, /* next */ WDCR };', 'WDMOD', 'WDCR'));

  it('may have several rows of a table on a line', () => {
    agreesOn(['{ 0x01, "P1" }, { 0x04, "P1CR" },', '// { 0x07, "P2" },', '{ 0x300, "WDMOD" },'], 'P1', 'P1CR', 'WDMOD');
  });

  it('gets a warning for an address that depends on another file', () => {
    const { found, matched, missing } = compare(['#define P1 (*(u8*)1)', '#define WDCR (*(u8*)(BASE + 0x301))']);
    expect([found, matched]).toEqual([['2 warning unknown-address'], ['P1']]);
    expect(missing).not.toContain('WDCR');
  });

  it('may define a name by itself without looping', () => {
    expect(compare(['#define WDCR WDMOD', '#define WDMOD WDCR']).found).toEqual(['1 error no-registers-found']);
  });

  it('forgets what it undefines', () => agreesOn(['#define WDCR 1', '#undef WDCR', '#define WDCR 0x301'], 'WDCR'));
});

describe('conditionals', () => {
  it.each([
    ['#if 0', '#else'],
    ['#define CHIP 829\n#if CHIP == 815', '#elif CHIP == 829'],
    ['#define NEW\n#ifndef NEW', '#else'],
    ['#define NEW\n#if defined(OTHER) && !defined NEW', '#else'],
  ])('that the file decides hide the other arm: %j', (first, second) => {
    agreesOn([first, '#define INTES0 0x98', second, '#define INTES0 0x9C', '#endif'], 'INTES0');
  });

  it('that it does not decide have all arms read, and a warning for one that differs', () => {
    const lines = ['#ifdef C815', '#define INTES0 0x98', '#else', '#define INTES0 0x9C', '#endif'];
    expect(compare(lines)).toMatchObject({ found: ['2 warning conditional-address'], matched: ['INTES0'] });
  });

  it('do not excuse a register that no arm has right', () => {
    expect(compare(['#ifdef SERIAL', '#define INTES0 0x98', '#endif']).found).toEqual(['2 error wrong-address']);
  });

  it('do not include the guard of the file', () => {
    const lines = ['#ifndef IO_H', '#define IO_H', '#define INTES0 0x98', '#ifdef X', '#define INTES0 0x9C', '#endif'];
    expect(compare([...lines, '#endif'])).toMatchObject({ found: ['3 error wrong-address'], matched: [] });
  });

  it('work in an assembler include', () => {
    agreesOn(['new equ 1', ' if NEW = 0', 'INTES0 equ 98h', ' else', 'INTES0 equ 9Ch', ' endif'], 'INTES0');
    agreesOn(['.if 0', '.equ INTES0, 0x98', '.endif', '.equ WDCR, 0x301'], 'WDCR');
  });
});

describe('an assembler include', () => {
  it('has its comments and macro bodies skipped', () => {
    const comments = [';P1 equ 2', '* P2 equ 7', '# P5 equ 1', '// P6 equ 1', "WDCR equ 301h ; don't /* care"];
    agreesOn([...comments, 'port macro', 'P7 equ 1', ' endm', 'P8 equ 18h'], 'P8', 'WDCR');
  });

  it('may use a name before it defines it, in any case', () => {
    agreesOn(['WDCR: equ wdmod+1', 'WDMOD: equ 1100000000B', 'WDTE: equ 10000000B'], 'WDMOD', 'WDCR');
  });
});

describe('a YAML map', () => {
  it('may be in block form, and in groups with a base', () => {
    const lines = ['WDMOD:', '  $: 0x0300', '  WDTE: 7', 'serial:', '  base: 0x200', '  registers:'];
    const { found, matched } = compare(
      [...lines, '    SC0CR: { offset: 1 }', '    BR0CR:', '      offset: 4'],
      'a.yaml',
    );
    expect([found, matched]).toEqual([['9 error wrong-address'], ['SC0CR', 'WDMOD']]);
  });

  it('may put the address first, and use an alias', () => {
    agreesOn(['P1: 1', '0x300: WDMOD', 'DOG: &dog 0x301', 'WDCR: *dog'], 'P1', 'WDMOD', 'WDCR');
  });

  it('may write a whole number with a point', () => agreesOn('{ "WDCR": 769.0 }', 'WDCR'));

  it('has both values of a repeated key checked', () => {
    expect(compare(['WDCR: 0x302', 'WDCR: 0x301']).found).toEqual(['1 error wrong-address']);
  });

  it('has a syntax error located', () => {
    expect(compare(['P1: 1', 'P2: "6" x'], 'a.yaml').found).toEqual(['2 error map-syntax']);
  });
});

describe('the way that a file is saved', () => {
  const bytes = (text) => Buffer.from(text, 'latin1');
  const header = (comment) => `${comment}\n#define WDMOD 0x300\n#define WDCR 0x302\n`;

  it.each([
    ['CRLF', header('/* */').replaceAll('\n', '\r\n')],
    ['a byte-order mark', `\uFEFF${header('#define P1_MASK 1')}`],
    ['UTF-16', Buffer.from(`\uFEFF${header('/* 監視 */')}`, 'utf16le')],
    ['EUC-JP', bytes(header('/* \xb4\xc6\xbb\xeb */'))],
    ['Shift JIS with a backslash for a second byte', bytes(header('// \x8b\x40\x94\x5c'))],
    ['ISO-2022-JP with */ for a character', bytes(header('/* \x1b$B$*/*\x1b(B */'))],
  ])('makes no difference: %s', (_, content) => {
    expect(compare(content)).toMatchObject({ found: ['3 error wrong-address'], matched: ['WDMOD'] });
  });
});

describe('a file without registers', () => {
  it.each([
    ['is empty', ''],
    ['is prose', 'WDMOD is the mode register.\n'],
    ['has them all in comments', '/* #define WDMOD 0x300 */\n'],
    ['is for an unrelated chip', '#define PORTB (*(volatile u8 *)0x25)\n'],
    ['is binary', Uint8Array.from({ length: 4096 }, (_, index) => (index * 73) >> 2)],
    ['is an SVD of no peripherals', '<device><peripherals/></device>'],
  ])('is an error if it %s', (_, content) => {
    expect(compare(content)).toMatchObject({
      problems: [{ code: 'no-registers-found', severity: 'error' }],
      matched: [],
    });
  });
});

describe('limits', () => {
  const lines = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const doubling = lines(40, (n) => `#define M${n}(x) M${n + 1}(x) M${n + 1}(x)`);

  it.each([
    ['file-too-large', 'a.h', () => ' '.repeat(16 * 1024 * 1024 + 1)],
    ['file-too-large', 'a.yaml', () => ' '.repeat(2 * 1024 * 1024 + 1)],
    ['nesting-too-deep', 'a.h', () => `#define P1 ${'('.repeat(100_000)}1`],
    ['nesting-too-deep', 'a.h', () => `#define F(x) x\n#define P1 ${'F('.repeat(1000)}1${')'.repeat(1000)}`],
    ['nesting-too-deep', 'a.h', () => `#define P1 1\n${'#if 1\n'.repeat(100_000)}`],
    ['nesting-too-deep', 'a.inc', () => `P1 equ ${'-'.repeat(100_000)}1`],
    ['nesting-too-deep', 'a.yaml', () => `P1: ${'['.repeat(100_000)}`],
    ['nesting-too-deep', 'a.svd', () => '<device>'.repeat(100_000)],
    ['too-many-items', 'a.h', () => [...doubling, '#define P1 M0(1)']],
    ['too-many-items', 'a.svd', () => `<device>${'<a/>'.repeat(1_000_000)}</device>`],
    ['too-many-items', 'a.inc', () => lines(100_001, (n) => `N${n} equ 1`)],
  ])('refuse with %s what is absurd in %s (%#)', (code, name, content) => {
    expect(compare(content(), name)).toMatchObject({ problems: [{ code, severity: 'error' }], matched: [] });
  });

  it('cut an absurd name short in a message', () => {
    expect(compare(`<${'a'.repeat(100_000)}`).problems[0].message.length).toBeLessThan(200);
  });

  it('allow 250 brackets, and a chain of 2000 macros', () => {
    agreesOn(`#define WDCR ${'('.repeat(250)}0x301${')'.repeat(250)}`, 'WDCR');
    const chain = lines(2000, (n) => `#define N_${n + 1} (N_${n} + 1)`);
    agreesOn(['#define N_0 0', ...chain, '#define WDCR (N_769)'], 'WDCR');
  });

  it('do not follow YAML aliases into a billion nodes', () => {
    const layers = lines(30, (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`);
    agreesOn(['WDCR: 0x301', 'a0: &a0 [x]', ...layers], 'WDCR');
  });

  it('hold for any jumble of tokens: there are findings, and never a crash', () => {
    const words =
      '#define #if #else #endif #pragma io equ enum const WDCR P1 X X( 0x301 1 ( ) { } [ ] * , ; : = - " $ ## | /* <a> </a> &a *a';
    const jumble = fc.array(fc.constantFrom(...words.split(' '), '\n', '\n'), { maxLength: 30, size: 'max' });
    const name = fc.constantFrom('a.h', 'a.yaml', 'a.md');
    const check = (tokens, name) => compare(tokens.join(' '), name).problems.length > 0;
    fc.assert(fc.property(jumble, name, check), { seed: 829, numRuns: batchSize(40, 300) });
  });
});

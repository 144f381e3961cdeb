import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../../generator/analyse.js';
import { batchSize } from '../../seeded.js';
import { compare, digits, NAMES, REGISTERS } from './maps.js';

/** Each writes one register on one line. The first and last lines of the file follow it. */
const SPELLINGS = {
  'an address constant with a prefix': [(name, at) => `#define\tADDR_${name}\t0x${digits(at)}`],
  'an address constant with a suffix': [(name, at) => `#define ${name}_ADDR (0x${digits(at)}UL)`],
  'a prefix that says nothing': [(name, at) => `#define ZUP_${name} ${at}`],
  'a base and an offset': [
    (name, at) => `#define ADR_${name} (SFR_BASE + 0x${digits(at + 16)} - 16)`,
    '#define SFR_BASE 0',
  ],
  'a wrapper macro': [
    (name, at) => `#define IO_${name} IO8(0x${digits(at, 1)})`,
    '#define IO8(a) (*(byte volatile*)(a))',
  ],
  'a wrapper that adds to the address': [
    (name, at) => `#define ${name} REG(${at - 0x100})`,
    '#define REG(n) (*(volatile unsigned char *)(0x100 + (n)))',
  ],
  'a wrapper from another file': [
    (name, at) => `#define SFR_${name} MMIO(uint8_t, 0x${digits(at)})`,
    '#include "io.h"',
  ],
  'a pointer cast': [(name, at) => `#define ${name} (*(u8*)0x${digits(at)})`],
  'a volatile pointer cast': [(name, at) => `#  define ${name} (*((volatile u8 *) 0x${digits(at)}u)) // control`],
  '#pragma io': [(name, at) => `#pragma io ${name} 0x${digits(at, 2)}`, 'extern unsigned char WDMOD;'],
  '__io()': [(name, at) => `extern unsigned char __io(0x${digits(at, 2)}) ${name};`],
  'a variable at an address': [(name, at) => `volatile unsigned char ${name} @ 0x${digits(at)};`],
  'a C++ constant': [(name, at) => `constexpr uint16_t REG_${name} = 0x${digits(at)};`, 'namespace io {', '}'],
  'an enum': [(name, at) => `  T91_${name} = 0x${digits(at)},`, 'enum sfr {', '};'],
  'a symbol table': [(name, at) => `\t{ 0x${digits(at, 2)}, "${name}" },`, 'static const symbol table[] = {', '};'],
  'a table with the name first': [(name, at) => `{"${name}", 0x${digits(at)}, 1},`, 'struct s t[] = {', '};'],
  'equ with an H': [(name, at) => `${name}\tequ\t${digits(at)}H  ; control`],
  'equ with a small prefix': [(name, at) => `r${name} equ 0${digits(at, 1).toLowerCase()}h`],
  'equ in lower case': [(name, at) => `${name.toLowerCase()} equ $${digits(at)}`],
  'a label with a colon': [(name, at) => `${name}:   EQU  0${digits(at, 2)}h`],
  'a sum': [(name, at) => `${name}: equ IOBASE+0${digits(at)}H`, 'IOBASE: equ 0'],
  'an equals sign': [(name, at) => `${name} = 0x${digits(at)}`],
  'GNU .equ': [(name, at) => `.equ ${name}, 0x${digits(at, 1)}  ; data`],
  'bare YAML': [(name, at) => `${name}: 0x${digits(at)}`, '# registers'],
  'YAML with $': [(name, at) => `${name}: { $: 0x${digits(at)}, RUN: 0, P1: 7 }`],
  'a YAML list': [(name, at) => `  - { name: ${name}, address: "${digits(at)}H" }`, 'registers:'],
  JSON: [(name, at) => `  "${name}": ${at},`, '{', '  "version": 1 }'],
  'a Markdown table': [(name, at) => `| \`${name}\` | 0x${digits(at)} |`, '| Name | Address |\n|---|---|'],
};

describe.each(Object.entries(SPELLINGS))('a map spelled as %s', (_, [spell, first = '', last = '']) => {
  const linesOf = (registers) => [...first.split('\n'), ...registers.map(([name, at]) => spell(name, at)), last];
  const lineOf = (index) => first.split('\n').length + index + 1;

  it('matches in full', () => {
    const { problems, matched } = compare(linesOf(REGISTERS));
    expect(problems).toEqual([]);
    expect(matched).toEqual(NAMES);
  });

  it('has any one wrong address reported at its line', () => {
    const anyFault = [fc.nat(REGISTERS.length - 1), fc.constantFrom(1, 4, 0x10, 0x100, 0x8000)];
    const check = (index, bit) => {
      const [name, address] = REGISTERS[index];
      const { found, matched, missing } = compare(linesOf(REGISTERS.with(index, [name, address ^ bit])));
      expect(found).toEqual([`${lineOf(index)} error wrong-address`]);
      expect([matched, missing]).toEqual([NAMES.toSpliced(index, 1), []]);
    };
    fc.assert(fc.property(...anyFault, check), { seed: 829, numRuns: batchSize(2, 8) });
  });

  it('gets warnings for a typo and for the registers that one side lacks', () => {
    const registers = [['WDM0D', 0x300], ['SIRCR', 0x207], ...REGISTERS.filter(([name]) => !name.startsWith('WD'))];
    const { found, inFile, missing } = compare(linesOf(registers));
    expect(found).toEqual([`${lineOf(0)} warning likely-typo`, `${lineOf(1)} warning only-in-file`]);
    expect(inFile[0].message).toContain('did you mean WDMOD?');
    expect(missing).toEqual(['WDCR']);
  });

  it('is an error when its only register is at a wrong address', () => {
    expect(compare(linesOf([['INTES0', 0x98]])).found).toEqual([`${lineOf(0)} error wrong-address`]);
  });
});

describe('other numbers in the file', () => {
  const OTHERS = [
    ['MASK_TA0RUN', '0x01'],
    ['MASK_P1', '0x01'],
    ['M_WDMOD', '0x80'],
    ['WDMOD_WDTE', '0x80'],
    ['WDMOD_RESET', '0x80'],
    ['P1CR_P12C', '0x04'],
    ['P1CR_INIT', '0xFF'],
    ['TBIT_SIORXE', '0x20'],
    ['RXE', '0x20'],
    ['TXREADY', '0x08'],
    ['INT_NO_TA0', '20'],
    ['INTTA0', '0x4C'],
    ['IRQ_DMA0V', '3'],
    ['IRAM', '0x0080'],
    ['IRAMEND', '0x047F'],
    ['SFR_END', '0x0FFF'],
    ['RAM_START', '0x1000'],
    ['BUFSIZE', '0x0180'],
    ['LCDCMD', '0x200000'],
    ['BAUD', '1200'],
    ['TB0RG0L_PERIOD', '0x01F4'],
  ];

  it.each([
    ['bare constants', (name, value) => `#define ${name} ${value}`, ''],
    ['constants with a prefix', (name, value) => `#define ${name} ${value}`, 'ADDR_'],
    ['equates', (name, value) => `${name} equ ${value}`, ''],
  ])('are not taken for registers among %s', (_, spell, prefix) => {
    const others = OTHERS.map(([name, value]) => spell(name, value));
    const registers = REGISTERS.map(([name, at]) => spell(prefix + name, `0x${digits(at)}`));
    for (const place of [0, 30, registers.length]) {
      expect(compare(registers.toSpliced(place, 0, ...others))).toMatchObject({ problems: [], matched: NAMES });
    }
  });

  it('are no registers even when every register has one', () => {
    const masks = NAMES.map((name) => `#define W_${name} 0x01`);
    const { found, matched } = compare([...masks, '#define A_WDMOD 0x300', '#define A_WDCR 0x301']);
    expect([found, matched]).toEqual([[], ['WDMOD', 'WDCR']]);
  });

  it('do not make a file of nothing else pass', () => {
    expect(compare(OTHERS.map(([name, value]) => `#define ${name} ${value}`)).found).toEqual([
      '1 error no-registers-found',
    ]);
  });

  it('include pointers into memory, whatever they are called', () => {
    const lines = ['#define P1 (*(u8*)1)', '#define OLD_WDMOD (*(u8*)0x1000)', '#define SCREEN (*(u8*)0x8000)'];
    expect(compare(lines)).toMatchObject({ found: [], matched: ['P1'] });
  });

  it('include the settings, interrupts and memory of a YAML map', () => {
    const lines = ['version: 1', 'interrupts:', '  TIMER: 0x4C', '  INTES0: 0x9C', 'ram: { address: 0x1000 }'];
    expect(compare(lines, 'map.yml')).toMatchObject({ found: [], matched: ['INTES0'] });
  });
});

describe('names', () => {
  it('of unknown registers with small addresses are told by their neighbours', () => {
    const lines = ['P0 equ 00H', 'P1 equ 01H', 'LED equ 02H', 'P1CR equ 04H', 'P2CR equ 08H', 'COUNT equ 7'];
    expect(compare(lines).found).toEqual(['1 warning only-in-file', '5 warning only-in-file']);
  });

  it('may be two for one address', () => {
    const { found, matched } = compare(['#define SC0BUF (*(u8*)0x200)', '#define TXDATA SC0BUF']);
    expect([found, matched]).toEqual([[], ['SC0BUF']]);
  });

  it('may join a read and a write name with an underscore', () => {
    const lines = ['SFR_WDMOD equ 300h', 'SFR_SC0RX_SC0BUF equ 200h', 'SFR_SC1BUF_SC1TX equ 209h'];
    expect(compare(lines)).toMatchObject({ found: ['3 error wrong-address'], matched: ['SC0BUF', 'WDMOD'] });
  });

  it('may stand for both halves of a word', () => {
    const lines = ['#pragma io TB0RG0 0x188', 'extern unsigned int TB0RG0;', '#define TB0CP0 (*(u16*)0x18E)'];
    expect(compare(lines)).toMatchObject({ found: ['3 error wrong-address'], matched: ['TB0RG0L', 'TB0RG0H'] });
  });

  it('get a warning when a byte is declared as a word', () => {
    expect(compare(['#pragma io WDMOD 0x300', 'extern unsigned int WDMOD;']).found).toEqual(['1 warning wrong-width']);
  });

  it('are checked when one is spelled unlike the rest', () => {
    const lines = ['#define SFR_P1 1', '#define SFR_SC0CR 0x201', '#define WDMOD 0x301', '#define PA 3'];
    expect(compare(lines).found).toEqual(['3 error wrong-address']);
  });

  it('are reported once when the address and its accessor are both defined', () => {
    const lines = ['#define WDCR_ADDR 0x302', '#define WDCR (*(u8 *)WDCR_ADDR)'];
    expect(compare(lines).found).toEqual(['1 error wrong-address']);
  });

  it('are paired by address when they are not alike', () => {
    const { inFile, missing } = compare(['SFR_P1 equ 1', 'SFR_DOGMODE equ 300h']);
    expect(inFile).toMatchObject([{ code: 'other-name', message: expect.stringContaining('called WDMOD') }]);
    expect(missing).not.toContain('WDMOD');
  });

  it('stand for both registers where a read-only and a write-only one share the address', () => {
    const { inFile, missing } = compare(['SFR_P1 equ 1', 'SFR_BUSCTL equ 243h'], 'map.txt', analyse('tmp91c815'));
    expect(inFile).toMatchObject([{ message: expect.stringContaining('called SBI0CR2 and SBI0SR') }]);
    expect(missing.filter((name) => ['SBI0CR2', 'SBI0SR'].includes(name))).toEqual([]);
  });

  it('say whose address they have, if the file puts that register elsewhere', () => {
    const { inFile } = compare(['SFR_P1 equ 1', 'SFR_DOGMODE equ 300h', 'SFR_WDMOD equ 302h']);
    expect(inFile[0]).toMatchObject({ code: 'only-in-file', hint: 'the spec has WDMOD at 0x0300' });
  });

  it('are typos at another address only if one edit apart, and not in a digit', () => {
    const lines = ['SFR_P1 equ 1', 'SFR_SC0BFU equ 206h', 'SFR_SC2BUF equ 210h', 'SFR_PG0REG equ 4Ch'];
    const { found, inFile } = compare(lines);
    expect(found).toEqual(['2 warning likely-typo', '3 warning only-in-file', '4 warning only-in-file']);
    expect(inFile[0].message).toContain('did you mean SC0BUF, at 0x0200?');
  });
});

import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../../../runtime/tools/assembler/index.js';
import { readImage } from '../../../../runtime/tools/images/read-image.js';
import { writeSymbolFile } from '../../../../runtime/tools/images/symbol-file.js';
import { workspace } from '../../../cli/command.js';

const bytes = (text) => Buffer.from(text, 'latin1');
const formatOf = (content, options = {}) => readImage(content, { name: 'fw', ...options }).format;

const HEX = ':0200000400FFFB\r\n:0100000005FA\r\n:00000001FF\r\n';
const AS_RECORD = '\x81\x52\x01\x01\x00\x00\xff\x00\x01\x00\x05';
const SOURCE = ' org 0FF0000h\nmain: halt\n';

describe.each([
  ['an ELF file', '\x7fELF\x01\x01\x01\0\0\0'],
  ['a code file (.p) of Macroassembler AS', `\x89\x14${AS_RECORD}\x80\0\0\xff\0\0AS 1.42`],
  ['a code file (.p) of Macroassembler AS', '\x89\x14\x52\0\0\xff\0\x01\0\x05\0AS 1.40'],
  ['a code file (.p) of Macroassembler AS', `\x89\x14${AS_RECORD.slice(0, -2)}`],
  ['an IEEE-695 object file', '\xe0\x04T900\x04main\xec\x08\x03\xcc'],
  ['an IEEE-695 library', '\xe0\x07LIBRARY\x05c.lib\xec\0\0'],
  ['an ar archive', '!<arch>\n/               0\0\0'],
  ['a ZIP archive', `PK\x03\x04\x0a\0\0\0fw.hex${HEX.repeat(9)}PK\x05\x06`],
  ['a gzip file', gzipSync(HEX).toString('latin1')],
  ['a tar archive', `${'fw.hex'.padEnd(257, '\0')}${'ustar'.padEnd(255, '\0')}${HEX.padEnd(1536, '\0')}`],
  ['a snapshot', '\x89TLCS900\r\n\x1a\n\x02\0\0\0'],
  ['a listing', ' AS V1.42 Beta [Bld 282] - Source File t.asm - Page 1\n\n 1/ FF00 : 05  halt\n'],
  ['a listing', assemble(SOURCE).listing],
  ['a map file', 'Segment CODE\nFile t.asm\n    4:00FF0000\n\nSymbols in Segment CODE\n'],
  ['a map file', '\nSymbol table for main.abs\n  _main          20186E f_code\n'],
  ['a symbol file', writeSymbolFile(assemble(SOURCE))],
  ['assembly source', SOURCE],
  ['a MOS Technology hex file', ';03FF00C9A9050279\n;0000010001\n'],
  ['a Tektronix hex file', '/FF000302C9A90577\n'],
  ['a TI-TXT', '@FF00\nC9 A9 05\nq\n'],
  ['a hex dump', '00000000: 8914 8152 0101 00ff 0000 0300 c9a9 0580  ...R............\n'],
  ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:4d7a214614ab2935c943f9e0\n'],
])('%s', (title, text) => {
  it('is refused by name, with or without a base, unless the format is given', () => {
    for (const options of [{}, { base: 0x200000 }, { name: 'fw.bin' }, { name: 'fw.hex' }]) {
      // As a text image, a source is reported line by line.
      if (text === SOURCE && options.name === 'fw.hex') continue;
      expect(() => formatOf(bytes(text), options)).toThrow(`: this is ${title}`);
    }
    expect(formatOf(bytes(text), { format: 'raw' })).toBe('raw');
  });

  it('may stand at the start of a ROM that has vectors', () => {
    const rom = Buffer.alloc(0x1000, 0xff);
    rom.write(text, 'latin1');
    rom.write('\x47\0\x30\0\0\x05', 0xe00, 'latin1');
    rom.writeUInt32LE(0xfffe00, 0xf00);
    expect(formatOf(rom)).toBe('raw');
  });
});

describe('a file that is no image', () => {
  it('is refused although its bytes happen to make a reset vector', () => {
    const file = Buffer.alloc(0x1004, 0x05);
    file.write('\x7fELF\x01\x01\x01', 'latin1');
    file.writeUInt32LE(0xfff100, file.length - 256);
    expect(() => formatOf(file)).toThrow('an ELF file');
  });

  it('is refused although its Japanese text happens to make a reset vector', () => {
    const source = bytes(`/* ${'\xa5\xab'.repeat(8)} */\n`.repeat(4000));
    source.write('\xf1\xf1\xfe', source.length - 256, 'latin1');
    expect(() => formatOf(source, { name: 'kernel.h' })).toThrow('this is C source');
  });

  it('is told for text in Japanese, and with a stray control character', () => {
    const japanese = `/* ${'\xa5\xab\xa1\xbc\xa5\xcd\xa5\xeb'.repeat(4)} */\n`.repeat(9);
    expect(() => formatOf(bytes(japanese), { name: 'kernel.h', base: 0 })).toThrow('this is C source');
    expect(() => formatOf(bytes(`${'a line of a log\n'.repeat(40)}\x07`))).toThrow('this is text');
  });

  it('loads at an address if firmware may hold it as data', () => {
    const sound = bytes('RIFF\0\x01\0\0WAVEfmt ');
    expect(() => formatOf(sound)).toThrow('a sound or video file');
    expect(formatOf(sound, { base: 0x200000 })).toBe('raw');
    expect(formatOf(gzipSync(HEX), { base: 0x200000, name: 'fonts.bin' })).toBe('raw');
    expect(formatOf(bytes('<html></html>'), { base: 0x200000, name: 'index.html' })).toBe('raw');
    expect(() => formatOf(bytes('<html></html>'), { base: 0x200000, name: 'rom.bin' })).toThrow('a web page');
  });

  it('can be forced by itself on the command line', () => {
    const { tlcs900 } = workspace({ 'fw.hex': HEX, 'fonts.gz': gzipSync('abc') });
    expect(tlcs900(['disasm', 'fw.hex', 'fonts.gz@0x200000'])).toMatchObject({ status: 2 });
    expect(tlcs900(['disasm', 'fw.hex', 'raw:fonts.gz@0x200000']).stdout).toMatch(/200000 +1F[^]*FF0000 +05/i);
  });
});

describe('a dump without vectors', () => {
  const ways = [{}, { base: 0x200000 }, { name: 'rom.bin' }];
  const code = '\xc8'.repeat(4096);

  it.each([
    ['runs that look like records', `${code}:88888888:99999999:77777777${code}`],
    ['a whole HEX file as a string', code + HEX + code],
    ['a first instruction like the magic word of AS', '\x89\x14\x81\x0e\x05\0\0\0\0\0'],
    ['a first instruction like the start of IEEE-695', '\xe0\x04\x20\x0e'],
  ])('is raw with %s', (_, text) => ways.forEach((way) => expect(formatOf(bytes(text), way)).toBe('raw')));

  it('is raw when it is all quiet sound, whose samples are digits and colons', () => {
    const sound = fc.uint8Array({ min: 0x2e, max: 0x3c, minLength: 4096, maxLength: 4096 });
    for (const samples of fc.sample(sound, { seed: 1, numRuns: 20 })) {
      for (const way of ways.slice(1)) expect(formatOf(samples, way)).toBe('raw');
    }
  });

  it('that is taken for records is told how to load', () =>
    expect(() => formatOf(bytes(HEX.slice(0, 17) + code), { base: 0 })).toThrow('--format raw'));
});

it('refuses an image in more pieces than the limit', () => {
  const record = (address) => {
    const body = [5, address >> 16, (address >> 8) & 255, address & 255, 0];
    return `S2${Buffer.from([...body, ~body.reduce((sum, byte) => sum + byte)]).toString('hex')}\n`;
  };
  const records = Array.from({ length: 100_001 }, (_, index) => record(2 * index));
  expect(() => readImage(`${records.join('')}S9030000FC`)).toThrow('100000 separate pieces');
});

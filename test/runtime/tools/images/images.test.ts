import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { mergeImages } from '../../../../runtime/tools/images/merge-images.js';
import { interleave, readImage } from '../../../../runtime/tools/images/read-image.js';
import { writeImage } from '../../../../runtime/tools/images/write-image.js';
import { bytesOf, referencePath } from '../../../reference-data.js';
import { batchSize } from '../../../seeded.js';

const digits = (text, checksumOf) => {
  const bytes = [...Buffer.from(text.replaceAll(' ', ''), 'hex')];
  return Buffer.from([...bytes, checksumOf(bytes.reduce((sum, byte) => sum + byte)) & 255])
    .toString('hex')
    .toUpperCase();
};
const intel = (...records) => records.map((text) => `:${digits(text, (sum) => -sum)}\n`).join('');
const srec = (...records) =>
  records.map((text) => `${text.slice(0, 2)}${digits(text.slice(2), (sum) => ~sum)}\n`).join('');
const END = '00 0000 01';

const contentOf = ({ segments }) => segments.map(({ address, bytes }) => [address, Buffer.from(bytes).toString('hex')]);
const read = (content, options = {}) => contentOf(readImage(content, { name: 'fw', ...options }));

const HEX = intel('02 0000 04 00FF', '03 0000 00 C8A805', '04 FF00 00 0000FF00', END);
const SREC = srec('S0 05 0000 6677', 'S2 07 FF0000 C8A805', 'S2 08 FFFF00 0000FF00', 'S8 04 FF0000');
const CONTENT = [
  [0xff0000, 'c8a805'],
  [0xffff00, '0000ff00'],
];

/** A 4 KB dump that starts with `head`, and whose reset vector leads to code. */
function romStartingWith(head, fill = 0xff) {
  const rom = Buffer.alloc(0x1000, fill);
  rom.write(head, 'latin1');
  rom.set(bytesOf('47 00 30 00 00 05'), 0xe00);
  rom.set(bytesOf('00 FE FF 00'), 0xf00);
  return rom;
}

describe('Intel HEX', () => {
  it('runs on past 64 KB with a linear base, and wraps within a segment', () => {
    expect(read(intel('02 0000 04 0001', '02 FFFF 00 1122', END))).toEqual([[0x1ffff, '1122']]);
    expect(read(intel('02 0000 02 1000', '02 FFFF 00 1122', END))).toEqual([
      [0x10000, '22'],
      [0x1ffff, '11'],
    ]);
  });

  it('takes the entry from type 03 or 05', () => {
    expect(readImage(intel('01 0000 00 05', '04 0000 03 1000 0234', END)).entry).toBe(0x10234);
    expect(readImage(intel('01 0000 00 05', '04 0000 05 00FF0010', END)).entry).toBe(0xff0010);
  });

  it('joins records in any order, and overlaps that agree', () =>
    expect(read(intel('02 0002 00 3344', '02 0000 00 1122', '02 0001 00 2233', END))).toEqual([[0, '11223344']]));

  it('reads files that were joined, each from base zero', () =>
    expect(read(HEX + intel('01 1000 00 77', END))).toEqual([[0x1000, '77'], ...CONTENT]));

  it('takes the last byte of the address space', () =>
    expect(read(intel('02 0000 04 00FF', '01 FFFF 00 11', END))).toEqual([[0xffffff, '11']]));
});

describe('S-records', () => {
  it('reads 16, 24 and 32-bit addresses', () => {
    const image = readImage(srec('S1 04 1000 11', 'S2 05 001001 22', 'S3 06 00001002 33', 'S7 05 00001000'));
    expect([contentOf(image), image.entry]).toEqual([[[0x1000, '112233']], 0x1000]);
  });

  it.each(['S5 03 0001', 'S6 04 000001', 'S9 03 0000'])('may end with %s alone', (last) =>
    expect(read(srec('S1 04 1000 11', last))).toEqual([[0x1000, '11']]),
  );

  it('come in any order', () => {
    const lines = (SREC + srec('S5 03 0002')).trim().split('\n');
    const orders = fc.shuffledSubarray(lines, { minLength: lines.length });
    for (const order of fc.sample(orders, { seed: 1, numRuns: 200 })) expect(read(order.join('\n'))).toEqual(CONTENT);
  });
});

describe.each([
  ['Intel HEX', HEX],
  ['S-records', SREC],
])('%s', (_, text) => {
  const utf16 = (content) => Buffer.from(content, 'utf16le');

  it.each(
    Object.entries({
      'CR LF': text.replaceAll('\n', '\r\n'),
      'CR alone': text.replaceAll('\n', '\r'),
      'no line ends': text.replaceAll('\n', ''),
      'a byte-order mark': `\uFEFF${text}`,
      'UTF-16': utf16(`\uFEFF${text}`),
      'UTF-16 without a mark': utf16(text),
      'big-endian UTF-16': utf16(`\uFEFF${text}`).swap16(),
      'lower case': text.toLowerCase(),
      'blank lines and spaces': `\n\n${text.replaceAll('\n', ' \t\n\n  ')}`,
      'Ctrl-Z': `${text.trim()}\x1a\x1a`,
      'zero padding': text.trim() + '\0'.repeat(300),
      comments: `; built today\n${text}# the end\n`,
      'comments with a commit, a digest and a time': `; git:75ae4f0c1d\n# sha256:e3b0c44298fc1c149afb\n;20041223120000\n${text}`,
      'a comment after each record': text.replaceAll('\n', ' ; 0123456789\n'),
      'a record that is commented out': `;${text.split('\n')[1]}\n// ${text.split('\n')[2]}\n${text}`,
      'a digest for a signature': `${text}MD5 d41d8cd98f00b204e9800998ecf8427e\nd41d8cd98f00b204e9800998ecf8427e\n:-)\n`,
      'a signature': `${text}-- \nSent from a terminal\n`,
    }),
  )('load with %s', (_, saved) => expect(read(Buffer.from(saved))).toEqual(CONTENT));

  it('are refused wherever they are cut off, even with a base', () => {
    for (let length = 1; length < text.length - 1; length++) {
      for (const base of [undefined, 0x1000]) {
        expect(() => read(Buffer.from(text.slice(0, length)), { base })).toThrow(/^fw:\d+:\d+ .*cut off/);
      }
    }
  });

  it('never pass for raw bytes or crash the reader, however they are mangled', () => {
    const splice = fc.tuple(fc.nat(text.length), fc.nat(12), fc.uint8Array({ maxLength: 12 }));
    const property = fc.property(fc.array(splice, { minLength: 1, maxLength: 2 }), fc.boolean(), (splices, wide) => {
      const bytes = [...(wide ? utf16(text) : Buffer.from(text))];
      for (const [start, removed, added] of splices) bytes.splice(start, removed, ...added);
      let outcome;
      try {
        outcome = readImage(Uint8Array.from(bytes)).format;
      } catch (error) {
        outcome = error.name;
      }
      expect(['hex', 'srec', 'InputError']).toContain(outcome);
    });
    fc.assert(property, { seed: 2, numRuns: batchSize(200, 2000) });
  });
});

describe('a damaged file', () => {
  it.each([
    [HEX.replace('C8A805', 'C8A905'), /^fw:2:16 .*checksum is 0x88, but .* 0x87/],
    [HEX.replace('C8A805', 'C8AG05'), /^fw:2:13 .*'G' is not a hex digit/],
    [HEX.replace('C8A805', 'C8A80500'), /^fw:2:.*too long/],
    [HEX.slice(1), /^fw:1:1 .*starts with ':'/],
    [HEX.replace('\n:', '\n;'), /^fw:2:1 .*starts with ':'/],
    [HEX.replace('\n:', '\n; code:'), /^fw:2:1 [^]*hint: this is no comment/],
    [HEX + intel('01 1000 00 77', END).replace(':', 'x'), /^fw:5:1 .*starts with ':'/],
    [HEX + intel('01 1000 00 77'), /^fw:5:1 .*cut off/],
    [intel('00 0000 06', END), /^fw:1:8 .*type 0x06 is unknown/],
    [intel('01 0000 04 FF', END), /^fw:1:.*holds 2 bytes, not 1/],
    [intel('02 0000 04 0100', '01 0000 00 11', END), /^fw:2:.*0x1000000 is past the 24-bit/],
    [intel('02 0000 04 00FF', '02 FFFF 00 1122', END), /^fw:2:.*0x1000000 is past the 24-bit/],
    [intel('02 0010 00 1122', '01 0011 00 33', END), /^fw:2: conflicting overlap at 0x000011.*0x33.*0x22 in fw:1/],
    [intel(END), /^fw: the image is empty/],
    [SREC.replace('C8A805', 'C8A905'), /^fw:2:.*checksum/],
    [SREC.replace('S2', 'S8'), /^fw:2:.*holds no data/],
    [SREC + srec('S0 03 0000', 'S1 04 1000 11'), /^fw:6:.*cut off/],
    [srec('S1 04 1000 11', 'S5 03 0002'), /^fw:2:.*counts 2 data records, but there are 1/],
    [srec('S4 03 0000', 'S9 03 0000'), /^fw:1:.*S4 is unknown/],
    [srec('S3 06 01000000 11', 'S9 03 0000'), /^fw:1:.*past the 24-bit/],
    ['', /^fw: the file is empty/],
    ['\r\n\r\n', /^fw: the file is empty/],
    ['Dear reader\n', /^fw: this is text/],
    ['\x7fELF\x01\x01\x01\0', /^fw: this is an ELF file/],
  ])('%j is refused with %s', (text, message) => expect(() => read(Buffer.from(text))).toThrow(message));

  it('is refused when a block of it is overwritten, wherever and with whatever', () => {
    const file = readFileSync(referencePath('workloads/vm.hex'));
    const [noise] = fc.sample(fc.uint8Array({ minLength: 256, maxLength: 256 }), { seed: 3, numRuns: 1 });
    for (const fill of [0, 0xff, noise]) {
      for (let start = 0; start + 256 <= file.length; start += 7) {
        expect(() => read(Buffer.from(file).fill(fill, start, start + 256))).toThrow(/^fw:\d+:\d+ error/);
      }
    }
  });

  it('that is noise throughout is refused if it is named as text', () =>
    expect(() => read(bytesOf('80 81 05 90'), { name: 'fw.hex' })).toThrow(/^fw.hex:1:1 /));
});

describe('a raw image', () => {
  it('ends at 0xFFFFFF unless it has a base', () => {
    expect(read(bytesOf('00 05'))).toEqual([[0xfffffe, '0005']]);
    expect(read(bytesOf('00 05'), { base: 0x1000 })).toEqual([[0x1000, '0005']]);
  });

  it('must fit in 24 bits', () => {
    expect(readImage(new Uint8Array(1 << 24)).segments[0].address).toBe(0);
    expect(() => read(new Uint8Array((1 << 24) + 1))).toThrow('past the 24-bit address space');
    expect(() => read(bytesOf('00 05'), { base: 0xffffff })).toThrow('2 bytes from 0xFFFFFF run past');
  });

  it.each([
    ':',
    ':10000000',
    'S1',
    'S00600004844521B\r\n',
    HEX,
    '\xff\xfeA\0B\0'.repeat(300),
    '\xef\xbb\xbf:',
    'PK\x03\x04',
  ])('may start like another kind of file (%#)', (head) => {
    for (const fill of [0, 0xff, 0x20]) {
      expect(readImage(romStartingWith(head, fill), { name: 'dump.hex' }).format).toBe('raw');
    }
  });

  it.each(['3A 05', '3A 30 34 12 05', '53 31 00 10 05', '41 00 10 00 00 05 00 00'])(
    'of the code %s needs no vector to be known as raw',
    (code) => expect(readImage(bytesOf(code)).format).toBe('raw'),
  );

  it('may be text if it has a base, and anything if the format is given', () => {
    expect(read(Buffer.from('Hi'), { base: 0x1000 })).toEqual([[0x1000, '4869']]);
    expect(read(Buffer.from(':1'), { base: 0x1000, format: 'raw' })).toEqual([[0x1000, '3a31']]);
  });

  it('of random bytes is read as it is', () => {
    for (const bytes of fc.sample(fc.uint8Array({ minLength: 64, maxLength: 2000 }), { seed: 4, numRuns: 200 })) {
      expect(readImage(bytes).segments[0].bytes).toEqual(bytes);
    }
  });

  it('is put together from even and odd halves of one size', () => {
    expect(interleave(bytesOf('00 02'), bytesOf('01 03'))).toEqual(bytesOf('00 01 02 03'));
    expect(() => interleave(bytesOf('00 02'), bytesOf('01'))).toThrow('2 and 1 bytes');
  });
});

describe('several images', () => {
  const patch = (byte) => readImage(Uint8Array.of(byte, 0x05, 0x00), { name: 'patch.bin', base: 0xff0001 });

  it('merge where they agree', () =>
    expect(contentOf(mergeImages([readImage(HEX), patch(0xa8)]))).toEqual([[0xff0000, 'c8a80500'], CONTENT[1]]));

  it('name both places of a conflict', () =>
    expect(() => mergeImages([readImage(HEX, { name: 'fw.hex' }), patch(0xa9)])).toThrow(
      'patch.bin: conflicting overlap at 0xFF0001: it is 0xA9 here, and 0xA8 in fw.hex:2',
    ));
});

describe('writing', () => {
  const written = (image, format) => Buffer.from(writeImage(image, format));

  it('gives the records that the formats define', () => {
    expect(String(written(readImage(HEX), 'hex'))).toBe(HEX);
    expect(String(written(readImage(SREC), 'srec'))).toBe(SREC.replace(/.*/, 'S0030000FC'));
  });

  it('pads a raw image up to 0xFFFFFF only if it holds vectors', () => {
    expect(written(readImage(intel('01 1000 00 11', '01 1002 00 22', END)), 'raw').toString('hex')).toBe('11ff22');
    const [{ address, bytes }] = readImage(written(readImage(HEX), 'raw')).segments;
    expect([address, bytes[2], bytes[3], bytes.length]).toEqual([0xff0000, 0x05, 0xff, 0x10000]);
  });

  it.each(['hex', 'srec'])('as %s and reading again changes nothing', (format) => {
    const pieces = fc.array(fc.uint8Array({ minLength: 1, maxLength: 100 }), { minLength: 1, maxLength: 5 });
    const property = fc.property(pieces, fc.integer({ min: 1, max: 0xffffff }), (contents, entry) => {
      const segments = contents.map((bytes, index) => ({ address: index * 0x30000 + 0xffe7, bytes }));
      expect(readImage(written({ segments, entry }, format))).toMatchObject({ segments, entry });
    });
    fc.assert(property, { seed: 5, numRuns: 50 });
  });
});

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readImage } from '../../runtime/index.js';
import { sourceOf } from '../runtime/firmware.js';
import { workspace } from './command.js';

function run(...dumps) {
  const folder = workspace({ 'main.asm': sourceOf(' ldw (1002h),1234h\n halt\nfirst: db 7,8\nlast: db 9') });
  const options = dumps.flatMap((dump) => ['--dump', dump]);
  return { folder, ...folder.tlcs900(['run', 'main.asm', '--chip', 'tmp91fy42', ...options]) };
}

describe('--dump', () => {
  it('writes memories and ranges, in the formats that the names give', () => {
    const { folder } = run('RAM=ram.bin', 'first..last=table', '0x1002..0x1003=word.hex', '0xFFFF00..0xFFFF02=a.bin');
    const read = (name) => readFileSync(folder.path(name));
    const ram = read('ram.bin');
    expect([ram.length, ram[2], ram[3]]).toEqual([0x4000, 0x34, 0x12]);
    expect([...read('table')]).toEqual([7, 8, 9]);
    expect(readImage(read('word.hex')).segments).toEqual([{ address: 0x1002, bytes: Uint8Array.of(0x34, 0x12) }]);
    expect([...read('a.bin')]).toEqual([0, 0, 0xff]);
  });

  it.each([
    ['a.bin', 'write MEMORY=FILE or FIRST..LAST=FILE'],
    ['rom=a.bin', 'the TMP91FY42 has no memory rom; write ram, flash or FIRST..LAST'],
    ['0x1001..0x1000=a.bin', 'the range ends at 0x001000, before its start'],
    ['0..0x1000000=a.bin', 'past the 24-bit address space'],
    ['ram=main.asm', 'main.asm'],
  ])('refuses %s', (dump, message) => {
    const { status, stderr } = run(dump);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

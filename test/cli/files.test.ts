import { existsSync, truncateSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readInputFile } from '../../cli/files.js';
import { workspace } from './command.js';

describe('reading a file', () => {
  it('names the file and the cause', () => {
    const { path, folder } = workspace();
    expect(() => readInputFile(path('none'))).toThrow(`${path('none')}: cannot read: no such file or directory`);
    expect(() => readInputFile(folder)).toThrow('cannot read: it is a directory');
  });

  it('takes a file at the limit and refuses one above it', () => {
    const { path } = workspace({ big: '' });
    truncateSync(path('big'), 1 << 20);
    expect(readInputFile(path('big'), 1).length).toBe(1 << 20);
    truncateSync(path('big'), (1 << 20) + 1);
    expect(() => readInputFile(path('big'), 1)).toThrow('larger than 1 MiB');
  });

  it.skipIf(!existsSync('/dev/zero'))('stops reading a device that never ends', () =>
    expect(() => readInputFile('/dev/zero', 1)).toThrow('larger than 1 MiB'),
  );
});

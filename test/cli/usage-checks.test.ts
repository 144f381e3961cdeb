import { describe, expect, it } from 'vitest';
import { workspace } from './command.js';
import { printing } from './programs.js';

describe('a mistake on the command line', () => {
  it.each([
    ['fw.asm', 2, 'to run it: tlcs900 run fw.asm'],
    ['--time 1ms run fw.asm', 2, 'the command comes first: tlcs900 run'],
    ['run fw.asm --trace --time 1ms', 2, "--trace needs a name, and has taken '--time' for one"],
    ['run fw.asm --chip=', 2, '--chip: the name is empty'],
    ['run fw.asm --until ran\\n', 1, '--until takes no escapes'],
    ['run fw.asm --serial 0=tcp://127.0.0.1:0', 2, 'write CHANNEL=tcp:PORT'],
    ['asm fw.asm fw.hex', 2, 'name the image with -o'],
    ['asm fw.asm -o -', 2, 'add --format'],
    ['export c chip.h', 2, 'say -o chip.h'],
  ])('`%s` has status %i and says: %s', (args, status, advice) => {
    const result = workspace({ 'fw.asm': printing('ran') }).tlcs900(args.split(' '));
    expect([result.status, result.stderr]).toEqual([status, expect.stringContaining(advice)]);
  });

  it('is forgiven for a last comma, and for a ~ that no shell expands', () => {
    const { tlcs900, path, read } = workspace({ 'fw.asm': printing('ran'), 'home/log': '' });
    const env = { ...process.env, HOME: path('home'), USERPROFILE: path('home') };
    const { status } = tlcs900(['run', 'fw.asm', '--silence', 'rom-write,', '--serial', '0=file:~/log'], { env });
    expect([status, read('home/log')]).toEqual([0, 'ran']);
  });
});

import { describe, expect, it } from 'vitest';
import { projectRoot, tlcs900 } from '../cli/command.js';
import { ENGINES } from '../runtime/firmware.js';

describe('flash.asm', () => {
  it.each(ENGINES)('replaces the text in a sector, with no diagnostic (%s)', (engine) => {
    const args = ['run', '--chip', 'tmp91fy42', 'examples/flash.asm', '--strict', '--engine', engine];
    expect(tlcs900(args, { cwd: projectRoot })).toMatchObject({
      status: 0,
      stdout: 'vendor ID:  98\nbefore:     old settings\nerased:     FF\nprogrammed: new settings!\n',
    });
  });
});

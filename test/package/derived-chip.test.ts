import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { projectRoot, tlcs900 } from '../cli/command.js';
import { derive } from '../generator/specs.js';
import { fullRun } from '../outside-tools.js';
import { INSTALL_TIMEOUT, installedProject } from './install.js';

const example = join(projectRoot, 'examples/derived-chip');
const page = readFileSync(join(projectRoot, 'docs/derived-chips.md'), 'utf8');

/** The published check value of CRC-8/SMBUS. */
const CRC = 'F4';
const COMPILE = 'npx tsc --strict --module nodenext --types node main.ts';

describe('the derived chip of the docs', () => {
  it('is shown there as it is in examples/', () => {
    for (const file of readdirSync(example).filter((name) => !name.endsWith('.asm'))) {
      expect(page).toContain(readFileSync(join(example, file), 'utf8'));
    }
    expect(page).toContain(COMPILE);
  });

  it('runs at once, and says that its new peripheral has no behaviour', () => {
    const args = ['--chip', 'my-chip.json', '--serial', '2=terminal', '--time', '1s', 'firmware.asm'];
    const { status, stdout, stderr } = tlcs900(['run', ...args], { cwd: example });
    expect({ status, stdout }).toEqual({ status: 0, stdout: '00\n' });
    expect(stderr).toMatch(/unmodelled.*CRCIN/);
  });

  it('is the chip of the other commands too', () => {
    const { stdout } = tlcs900(['disasm', '--chip', 'my-chip.json', 'firmware.asm'], { cwd: example });
    expect(stdout).toMatch(/F1 10 03 00 B1.*WDCR/);
  });

  it.each(Array.from(page.matchAll(/^\| ([^|]+?) +\| `("\w+": \{.*)` +\|$/gm), ([, what, edit]) => [what, edit]))(
    'takes the edit that they give to: %s',
    (_, edit) => expect(derive(JSON.parse(`{ ${edit} }`)).diagnostics()).toEqual([]),
  );

  it('has its warnings shown by a run', () => {
    // The bit moves and the reset value stays, so the watchdog would be off, and nothing would say so.
    const space = derive(
      { registers: { WDMOD: { fields: { WDTE: { bits: '4' } } } } },
      { 'halt.asm': ' org 1000h\n halt' },
    );
    const { status, stderr } = space.tlcs900([
      'run',
      '--chip',
      'my-chip.json',
      '--entry',
      '0x1000',
      '--time',
      '1us',
      'halt.asm',
    ]);
    expect(status).toBe(0);
    expect(stderr).toMatch(/^my-chip.json:8:\d+ warning reset-outside-fields/);
  });

  it.runIf(fullRun)(
    'is generated, type-checked and run with only the installed package',
    () => {
      const { sh, write, read } = installedProject({ tools: ['typescript', '@types/node'] });
      sh('cp node_modules/tlcs900/examples/derived-chip/* .');
      expect(sh('npx tlcs900 validate my-chip.json --strict')).toContain('0 errors, 0 warnings');
      expect(sh('npx tlcs900 run --chip my-chip.json --serial 2=terminal --time 1s firmware.asm')).toBe('00\n');
      sh('npx tlcs900 generate my-chip.json --out my-chip');
      sh(COMPILE);
      expect(sh('node main.js')).toBe(`${CRC} { SUM: ${parseInt(CRC, 16)} }\n`);

      // Firmware that expects the register or the bit where the TMP91C829 has it does not get that far.
      const firmware = read('firmware.asm');
      for (const stale of [firmware.replace('(WDCR)', '(0301h)'), firmware.replace('(TA01RUN),14h', '(TA01RUN),05h')]) {
        write('firmware.asm', stale);
        expect(sh('node main.js')).not.toContain(CRC);
      }

      write('main.ts', `${read('main.ts')}\nmcu.sfr.CRCIN.read();`);
      expect(() => sh(COMPILE)).toThrow("Property 'read' does not exist");
    },
    INSTALL_TIMEOUT,
  );
});

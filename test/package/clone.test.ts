// What a user does in a clone of the project: edit spec/, generate, and run.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { projectRoot } from '../cli/command.js';
import { blocksIn } from '../markdown.js';
import { fullRun } from '../outside-tools.js';
import { INSTALL_TIMEOUT, linkedClone } from './install.js';

const TLCS900 = 'node dist/cli/main.js';
const WATCHDOG = 'spec/peripherals/watchdog.json';

describe('a clone whose spec has been edited since it was generated', () => {
  const messagesAfter = (edit, command = 'disasm examples/demo.asm') => {
    const { sh, read, write, path } = linkedClone();
    cpSync(join(projectRoot, 'dist'), path('dist'), { recursive: true });
    write(WATCHDOG, edit(read(WATCHDOG)));
    // The second command shows that nothing was remembered wrongly.
    return [1, 2].map(() => sh(`${TLCS900} ${command} 2>&1 >listing`));
  };

  it.each([
    ['a register has moved', (text) => text.replace('"0x0301"', '"0x0310"')],
    ['the spec has an error', (text) => text.replace('{', '')],
  ])('says so if %s', (_, edit) => {
    for (const messages of messagesAfter(edit)) expect(messages).toMatch(/has changed since.*\n.*npm run generate/);
  });

  it('says so to a run with a chip file, whose behaviour is that of the last build', () => {
    const command = 'run examples/demo.asm --chip spec/chips/tmp91c829.json --time 1us';
    const [messages] = messagesAfter((text) => text.replace('"0x0301"', '"0x0310"'), command);
    expect(messages).toContain('uses the old behaviour');
  });

  it('says nothing if the chip is the same', () => {
    expect(messagesAfter((text) => `\ufeff${text.replaceAll('\n', '\r\n')}`)).toEqual(['', '']);
  });
});

describe.skipIf(!fullRun)('"Adding an instruction" in the docs', { timeout: INSTALL_TIMEOUT }, () => {
  const [, guide] = readFileSync(join(projectRoot, 'docs/cpu-spec.md'), 'utf8').split('## Adding an instruction');
  const [description, behaviour, ...diffs] = blocksIn(guide).map(({ code }) => code);
  const INDEX = 'runtime/cpu/operations/index.ts';

  // An odd number of swaps, and enough of them to be translated.
  const FIRMWARE = `
        org 0FF0000h
    go: ld (WDMOD),0
        ld (WDCR),0B1h
        ld bc,1234h
        ld de,20001
    again: swap bc
        djnz de,again
        halt
        org 0FFFF00h
        dl go`.replace(/^ {4}/gm, '');

  it('is refused at each step until the instruction runs, on both engines', () => {
    const { sh, read, readJson, write } = linkedClone({ 'swap.asm': FIRMWARE });
    write('spec/cpu/instructions/mine.json', description);
    expect(() => sh('npm run generate')).toThrow(
      /mine.json:5:\d+ error unsupported-change: the emulator has no behaviour for SWAP[^]*runtime\/cpu\/operations/,
    );

    write('runtime/cpu/operations/mine.ts', behaviour);
    expect(() => sh('npm run generate')).toThrow(/mine.json:5:[^]*list \S+mine.ts in \S+operations\/index.ts/);

    for (const diff of diffs) {
      const [context, added] = diff.split('\n').map((line) => `${line.slice(1)}\n`);
      write(INDEX, read(INDEX).replace(context, context + added));
    }
    sh('npm run generate');
    expect(sh(`${TLCS900} disasm swap.asm`)).toMatch(/D9 01 +SWAP +BC/);
    for (const engine of ['interpreter', 'translator']) {
      sh(`${TLCS900} run swap.asm --engine ${engine} --time 1s --report report.json`);
      const [, xbc] = readJson('report.json').cpu.banks;
      expect(xbc).toBe(0x3412);
    }
  });
});

import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../generator/analyse.js';
import { emitModule } from '../../generator/emit/index.js';
import { generate } from '../../generator/index.js';
import { builtInChips } from '../../generator/load/built-in-files.js';
import { Machine } from '../../runtime/index.js';
import { projectRoot, workspace } from '../cli/command.js';
import { ts, typeErrors } from '../compiler.js';
import { chipText, copySpec, derive } from './specs.js';

const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path, readFileSync(join(folder, path), 'utf8')]),
  );

describe('generate', () => {
  it('gives the committed output, byte for byte, from a copy of the spec in any folder', async () => {
    const { path } = copySpec();
    const chips = builtInChips().map((name) => analyse(path(`spec/chips/${name}.json`)).chip);
    expect(Object.fromEntries(await emitModule(...chips))).toEqual(contentsOf(join(projectRoot, 'generated')));
  });

  it.each(['tmp91fy42', 'TMP91C815'])('gives the %s a module of its own, which compiles', async (spec) => {
    const { path } = workspace({ 'package.json': '{ "type": "module" }' });
    await generate({ spec, out: path('out') });
    const { chip } = await import(path('out/index.ts'));
    expect(new Machine(chip).save()).toEqual(new Machine(spec).save());
    expect([existsSync(path('out/chips')), typeErrors(path('out/index.ts'))]).toEqual([false, []]);
  });

  it('names file, line and column of each kind of fault, and leaves the old output whole', async () => {
    const faults = [
      ['peripherals/watchdog.json', '"reset": "0x80"', '"reset": true', 'wrong-type'],
      ['peripherals/watchdog.json', '"address": "0x0301"', '"address": "0x0300"', 'register-overlap'],
      ['peripherals/watchdog.json', '"bits": "1"', '"bits": "2"', 'field-overlap'],
      ['chips/tmp91c829.json', '"level": "IADM"', '"level": "IDAM"', 'unknown-name'],
      ['cpu/instructions/control.json', '"encoding": "05"', '"encoding": "00"', 'opcode-collision'],
    ];
    const copy = copySpec();
    await generate({ spec: copy.spec, out: copy.path('out') });
    const before = contentsOf(copy.path('out'));
    for (const [file, valid, faulty, code] of faults) {
      const text = copy.read(`spec/${file}`);
      const lines = text.slice(0, text.indexOf(valid) + valid.indexOf(': ') + 2).split('\n');
      copy.write(`spec/${file}`, text.replace(valid, faulty));
      const { message } = await generate({ spec: copy.spec, out: copy.path('out') }).catch((error) => error);
      copy.write(`spec/${file}`, text);
      expect(message).toContain(`spec/${file}:${lines.length}:${lines.at(-1).length + 1} `);
      expect(message).toContain(`error ${code}: `);
    }
    copy.edit('peripherals/watchdog.json', ['registers', 'WDMOD', 'reset'], true);
    expect(copy.tlcs900(['generate', copy.spec, '--out', 'out']).status).toBe(2);
    expect(contentsOf(copy.path('out'))).toEqual(before);
  });

  it('with --check writes nothing, and exits 1 only if the output is stale', async () => {
    const space = derive({});
    await generate({ spec: space.spec, out: space.path('out') });
    const check = () => space.runInProcess(['generate', 'my-chip.json', '--out', 'out', '--check']);
    expect((await check()).status).toBe(0);

    const before = contentsOf(space.path('out'));
    space.write('my-chip.json', chipText({ registers: { WDCR: { address: '0x0302' } } }));
    expect(await check()).toMatchObject({ status: 1, stderr: expect.stringContaining('layouts/watchdog.ts is stale') });
    expect(contentsOf(space.path('out'))).toEqual(before);
  });

  it("removes its own files when they are no longer needed, and never a user's", async () => {
    const space = derive({}, { 'out/peripherals/mine.ts': 'mine', 'out/notes.txt': 'notes' });
    const options = { spec: space.spec, out: space.path('out') };
    await generate(options);
    space.write('out/peripherals/my-copy.ts', space.read('out/peripherals/timer16.ts'));
    space.write('my-chip.json', chipText({ kinds: { Timer16: null }, peripherals: { TMRB0: null } }));
    expect((await generate({ ...options, check: true })).stale).toContain(space.path('out/peripherals/timer16.ts'));
    await generate(options);
    const isThere = (path) => existsSync(space.path(`out/${path}`));
    expect(['peripherals/timer16.ts', 'layouts/timer16.ts'].filter(isThere)).toEqual([]);
    expect(['peripherals/mine.ts', 'peripherals/my-copy.ts', 'notes.txt'].every(isThere)).toBe(true);
  });

  it.each([
    ["a user's file", 'index.ts', /index\.ts: this file was not generated/],
    ['a file where it needs a folder', 'wiring', /cannot write there/],
  ])('writes nothing if %s is in its way', async (_, path, message) => {
    const space = workspace({ [`out/${path}`]: 'mine' });
    await expect(generate({ out: space.path('out') })).rejects.toThrow(message);
    expect(contentsOf(space.path('out'))).toEqual({ [path]: 'mine' });
  });

  it('with --watch follows every save, through errors and into the files that the chip names', async () => {
    const latch = (reset) =>
      JSON.stringify({
        formatVersion: 1,
        registers: { LATCH: { address: '0x400', reset, fields: { ALL: { bits: '7:0' } } } },
      });
    const space = derive({}, { 'latch.json': latch('0x11') });
    const watcher = space.start(['generate', 'my-chip.json', '--out', 'out', '--watch']);
    const rounds = (count) => watcher.waitFor('stderr', new RegExp(`(watching[^]*){${count}}`));
    await rounds(1);
    space.write('my-chip.json', chipText({ kinds: { Latch: 'latch.json' }, peripherals: { L: { kind: 'Latch' } } }));
    await rounds(2);
    space.write('latch.json', latch('0x222'));
    await watcher.waitFor('stderr', /latch\.json:1:\d+ error reset-too-wide/);
    expect(space.read('out/layouts/latch.ts')).toContain('reset: 0x11');
    space.write('latch.json', latch('0x33'));
    await watcher.waitFor('stderr', /reset-too-wide[^]*changed/);
    expect(space.read('out/layouts/latch.ts')).toContain('reset: 0x33');
  });
});

describe("a user's text", () => {
  const kindWith = (description) => ({
    description,
    kinds: {
      Odd: {
        description,
        parameters: { x: description },
        registers: {
          'R{x}': {
            description,
            offset: 0,
            reset: 0,
            fields: { F: { description, bits: '1:0', values: { V: { code: 0, description } } } },
          },
        },
      },
    },
    peripherals: { ODD: { kind: 'Odd', base: '0x400', parameters: { x: 1 } } },
  });

  async function outputWith(description) {
    const space = derive(kindWith(description), { 'package.json': '{ "type": "module" }' });
    await generate({ spec: space.spec, out: space.path('out') });
    return { files: contentsOf(space.path('out')), index: space.path('out/index.ts') };
  }

  const codeOf = (files) =>
    ['chip.ts', 'peripherals/odd.ts', 'accessors/odd.ts', 'layouts/odd.ts'].map((path) =>
      ts
        .createPrinter({ removeComments: true })
        .printFile(ts.createSourceFile(path, files[path], ts.ScriptTarget.ES2022)),
    );

  it('stays a comment in the generated code', async () => {
    const text = '`${x}` {{x}} <b> & | "\' \\';
    const hostile = await outputWith(
      `/ */ throw 1; /* **/\n/ ${text}\r\n*/\u2028 @ts-expect-error @internal \0 ${'*'.repeat(120)} /`,
    );
    expect(codeOf(hostile.files)).toEqual(codeOf((await outputWith('plain')).files));
    expect(hostile.files['accessors/odd.ts']).toContain(text);
    expect(typeErrors(hostile.index)).toEqual([]);
  });

  it.each(['../Escape', '/Escape', 'A\\B', 'A*/', "A'", 'A\n', '${x}'])('cannot be the name %j', (name) => {
    const problems = derive({
      name,
      kinds: { [name]: {} },
      peripherals: { [name]: { kind: 'BootRom' }, SIO1: { parameters: { n: name } } },
      registers: {
        [name]: { peripheral: 'WDT', address: '0x400' },
        WDMOD: { fields: { [name]: { bits: 3 } } },
        WDCR: { fields: { CODE: { values: { [name]: 3 } } } },
      },
      interrupts: { NMI: { aliases: [name] } },
      pins: { [name]: { direction: 'in' } },
    }).diagnostics();
    const uses = problems.filter(({ code }) => /^invalid-(name|value)$/.test(code));
    expect(uses.filter(({ sourceLine }) => sourceLine.includes(JSON.stringify(name)))).toHaveLength(9);
  });
});

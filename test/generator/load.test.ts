import { describe, expect, it } from 'vitest';
import { exportMap, readChip, validate } from '../../generator/index.js';
import { workspace } from '../cli/command.js';
import { chipText, copySpec, derive, registersOf } from './specs.js';

function problemsIn(content, files = {}) {
  const space = workspace({ 'chip.json': content, ...files });
  return validate({ spec: space.path('chip.json') }).diagnostics;
}

describe('reading a spec file', () => {
  const text = chipText({ description: 'Grüße', registers: { INTES0: { address: '0x98' } } });

  it.each([
    ['a byte-order mark', `\uFEFF${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['a legacy code page', Buffer.from(text, 'latin1')],
    ['blank lines and a closing Ctrl-Z', `\n\n${text}\n\n\x1a`],
  ])('takes it with %s', (_, content) => {
    const space = workspace({ 'chip.json': content });
    expect(registersOf(readChip(space.path('chip.json'))).INTES0.address).toBe(0x98);
  });

  it.each([
    ['Latin-1', 'Gr\xf6\xdfe \xe9l\xe9phant', 'Größe éléphant'],
    ['Shift JIS', '\x83\x5e\x83\x43\x83\x7d', 'タイマ'],
    ['Shift JIS, where a character may end in a backslash', '\x95\x5c', '表'],
  ])('keeps a description in %s', async (_, bytes, description) => {
    const space = workspace({ 'chip.json': Buffer.from(text.replace('Grüße', bytes), 'latin1') });
    expect(await exportMap('markdown', { spec: space.path('chip.json') })).toContain(description);
  });

  it.each([
    ['a missing comma', '{\n  "a": 1\n  "b": 2\n}', 3, 3, /comma/],
    ['a trailing comma', '{\n  "a": 1,\n}', 3, 1, /last member/],
    ['a bare hex number', '{\n  "a": 0x10\n}', 2, 9, /hex/],
    ['a comment', '{\n  // note\n}', 2, 3, /comments/],
    ['a cut-off file', '{\n  "a": {', 2, 9, /closing/],
    ['an empty file', '', 1, 1, /empty/],
  ])('points to %s', (_, content, line, column, message) => {
    expect(problemsIn(content)).toMatchObject([
      { code: 'json-syntax', line, column, message: expect.stringMatching(message) },
    ]);
  });

  it('reports a key that is given twice, with both places', () => {
    expect(problemsIn('{\n  "extends": "tmp91c829",\n  "name": "A",\n  "name": "B"\n}')).toMatchObject([
      { code: 'duplicate-key', line: 4, column: 3, related: [{ line: 3, column: 3 }] },
    ]);
  });

  it('needs a format version, unless it extends another', () => {
    const copy = copySpec();
    copy.edit('chips/tmp91c829.json', ['formatVersion'], undefined);
    expect(validate({ spec: copy.spec }).diagnostics).toMatchObject([{ message: 'the file needs "formatVersion"' }]);
  });

  it('leaves prototypes alone', () => {
    const problems = problemsIn('{ "extends": "tmp91c829", "name": "A", "memory": { "__proto__": { "size": 1 } } }');
    expect(problems).toMatchObject([{ code: 'invalid-name' }]);
    expect({}.size).toBeUndefined();
  });

  it('throws for a chip file that is not there', () => {
    expect(() => validate({ spec: 'nowhere.json' })).toThrow('nowhere.json: cannot read: no such file or directory');
  });
});

describe('schema errors', () => {
  it('come in one run with the errors of meaning, one for each fault', () => {
    const { diagnostics } = derive({
      memory: { ram: { size: '16K' } },
      registers: {
        INTES0: { adress: '0x98' },
        INTES1: { address: '0x90' },
        WDMOD: { access: 'readwrite' },
        INTESO: {},
      },
    });
    expect(diagnostics().map(({ message, hint }) => [message, hint])).toEqual([
      ['size cannot be "16K"', 'write a number such as 12, "0x0C" or "0b1100"'],
      ['INTES0 has no key "adress"', 'did you mean address?'],
      ['INTES1 and INTE0AD are both writable at 0x0090', expect.stringContaining('move one of them')],
      ['access cannot be "readwrite"', 'did you mean read-write?'],
      ['there is no register INTESO', 'did you mean INTES0?'],
    ]);
  });

  it('are not reported again as a missing key', () => {
    const copy = copySpec();
    copy.write(
      'spec/peripherals/watchdog.json',
      copy.read('spec/peripherals/watchdog.json').replace('"bits"', '"bit"'),
    );
    expect(validate({ spec: copy.spec }).diagnostics).toMatchObject([
      { code: 'unknown-key', hint: 'did you mean bits?' },
    ]);
  });

  it('in a kind are reported once, however many instances it has', () => {
    const copy = copySpec();
    copy.edit('peripherals/timer8.json', ['registers', 'TA{x}{y}RUN', 'fields', 'TA{x}RUN', 'bits'], '1');
    expect(validate({ spec: copy.spec }).diagnostics).toMatchObject([
      { message: 'TA0RUN and TA1RUN both have bit 1 of TA01RUN' },
    ]);
  });
});

describe('limits', () => {
  it('refuse a chip that extends itself, by whatever path', () => {
    const files = { 'sub/b.json': chipText({ extends: '../sub/../chip.json' }) };
    expect(problemsIn(chipText({ extends: 'sub/b.json' }), files)).toMatchObject([{ code: 'extends-cycle', line: 2 }]);
  });

  it.each([
    [16, []],
    [17, ['nesting-too-deep']],
  ])('hold for %i levels of extends', (levels, codes) => {
    const link = (index) => chipText(index < levels ? { extends: `./${index + 1}.json` } : {});
    const files = Object.fromEntries(Array.from({ length: levels + 1 }, (_, index) => [`${index}.json`, link(index)]));
    expect(problemsIn(link(1), files).map(({ code }) => code)).toEqual(codes);
  });

  it('refuse absurd nesting', () => {
    expect(problemsIn(`{"a":${'['.repeat(1e6)}`)).toMatchObject([{ code: 'nesting-too-deep' }]);
  });

  it('refuse an oversized file', () => {
    expect(problemsIn(' '.repeat(16 * 2 ** 20 + 1))).toMatchObject([{ code: 'file-too-large' }]);
  });

  it('refuse a small file of very many values', () => {
    expect(problemsIn(`{"a":[${'0,'.repeat(500_000)}0]}`)).toMatchObject([{ code: 'too-many-items' }]);
  });

  it('cut a flood of faults short', () => {
    const problems = problemsIn(
      chipText({
        registers: Object.fromEntries(Array.from({ length: 10_100 }, (_, n) => [`R${n}`, { address: true }])),
      }),
    );
    expect(problems.filter(({ code }) => code === 'too-many-items')).toHaveLength(1);
    expect(problems).toHaveLength(10_001);
  });

  it('refuse repeats that copy a long text without limit', () => {
    const register = { repeat: { i: '0..1023' }, peripheral: 'WDT', address: 0 };
    const fields = { 'F{j}': { repeat: { j: '0..7' }, bits: '{j}', description: '{j}'.padEnd(8000, '.') } };
    expect(derive({ registers: { 'R{i}': { ...register, fields } } }).diagnostics()).toMatchObject([
      { code: 'too-many-items' },
    ]);
  });

  it('refuse repeats that multiply without limit', () => {
    const fields = { 'F{j}': { repeat: { j: '0..1023' }, bits: 0 } };
    const { diagnostics } = derive({
      registers: { 'R{i}': { repeat: { i: '0..1023' }, peripheral: 'WDT', address: 0, fields } },
    });
    expect(diagnostics()).toMatchObject([{ code: 'too-many-items' }]);
  });

  it('leave room for a map twenty times ours', () => {
    const fields = { 'F{b}': { repeat: { b: '0..7' }, bits: '{b}' } };
    const registers = { 'U{n}R{i}': { repeat: { i: '0..7' }, offset: 0, stride: 1, reset: 0, fields } };
    const { chip } = derive({
      kinds: { Unit: { parameters: { n: 'Its number' }, registers } },
      peripherals: {
        'U{u}': { repeat: { u: '0..299' }, kind: 'Unit', base: '0x400', stride: 8, parameters: { n: '{u}' } },
      },
    });
    expect(registersOf(chip()).U299R7.address).toBe(0x400 + 299 * 8 + 7);
  });
});

// Edits to a clone's own spec, whose handwritten behaviour may be edited with it.
import { rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../../generator/analyse.js';
import { LOCK_FILE } from '../../../generator/behaviour/lock.js';
import { copySpec, derive } from '../specs.js';
import { copyCheckout } from './checkout.js';

const WATCHDOG = 'peripherals/watchdog.json';
const MODE = ['registers', 'WDMOD', 'fields'];

function theRefusal(checkout) {
  const errors = checkout.errors();
  expect(errors.map(({ code }) => code)).toEqual(['unsupported-change']);
  return errors[0];
}

describe('a field that the behaviour uses', () => {
  it('cannot be renamed in the spec alone: the error is at that line, and shows the code', () => {
    const checkout = copyCheckout();
    checkout.replace(`spec/${WATCHDOG}`, '"RESCR"', '"RESET_ON"');
    expect(theRefusal(checkout)).toMatchObject({
      file: checkout.path(`spec/${WATCHDOG}`),
      sourceLine: expect.stringContaining('"RESET_ON"'),
      message: 'the behaviour of Watchdog, in runtime/peripherals/watchdog.ts, needs the field RESCR',
      related: expect.arrayContaining([
        expect.objectContaining({
          file: 'runtime/peripherals/watchdog.ts',
          sourceLine: expect.stringContaining('RESCR'),
        }),
      ]),
    });
  });

  it('can be renamed in the spec and the code together', () => {
    const checkout = copyCheckout();
    for (const folder of ['spec', 'runtime']) checkout.replace(folder, 'RESCR', 'RESET_ON');
    expect(checkout.errors()).toEqual([]);
  });

  it('can move to another bit', () => {
    const checkout = copyCheckout();
    checkout.edit(WATCHDOG, [...MODE, 'RESCR', 'bits'], '3');
    expect(checkout.errors()).toEqual([]);
  });

  it('cannot change its width, and the hint says how to go on', () => {
    const checkout = copyCheckout();
    checkout.edit(WATCHDOG, [...MODE, 'RESCR', 'bits'], '4:3');
    expect(theRefusal(checkout)).toMatchObject({
      sourceLine: expect.stringContaining('"4:3"'),
      message: expect.stringContaining('needs RESCR to be 1 wide'),
      hint: expect.stringContaining('npm run generate -- --update-lock'),
    });
  });

  it('cannot be renamed in a copy of the spec either, whose behaviour is the installed one', () => {
    const copy = copySpec();
    copy.write(`spec/${WATCHDOG}`, copy.read(`spec/${WATCHDOG}`).replace('"RESCR"', '"RESET_ON"'));
    expect(analyse(copy.spec).problems).toContainEqual(
      expect.objectContaining({ code: 'unsupported-change', sourceLine: expect.stringContaining('"RESET_ON"') }),
    );
  });
});

describe('an edit that needs no new code', () => {
  const LOAD = 'cpu/instructions/load.json';
  const periods = (...powers) =>
    Object.fromEntries(powers.map((power, code) => [`STATES_2_${power}`, { code, quantity: 2 ** power }]));
  const period = (bits, ...powers) => [WATCHDOG, [...MODE, 'WDTP'], { bits, values: periods(...powers) }];

  it.each([
    ['a new field', WATCHDOG, [...MODE, 'SPARE'], { bits: '3' }],
    ['a new constant, named like something else in the code', WATCHDOG, ['constants', 'period'], { value: 1 }],
    [
      'a new constant, named like something on a line that reads another',
      'peripherals/clock-generator.json',
      ['constants', 'period'],
      { value: 1 },
    ],
    ['one more constant of a series', 'peripherals/boot-rom.json', ['constants', 'rate4800'], { value: '0x50' }],
    ['more signals of a series', 'peripherals/ad-converter.json', ['signals', 'AN{n}', 'repeat', 'n'], '0..11'],
    ['a wider field of quantities', ...period('6:4', 15, 17, 19, 21, 22, 23, 24, 25)],
    ['a narrower field of quantities', ...period('5', 15, 17)],
    ['a form less', LOAD, ['operations', 'POP', 'forms', 0], undefined],
    [
      'flags that are no longer worked out',
      'cpu/instructions/arithmetic.json',
      ['operations', 'ADD', 'flags'],
      '------',
    ],
    [
      'a new control register',
      'cpu/core.json',
      ['controlRegisters', 'codes', 'SPARE'],
      { code: '0x3E', size: 'W', description: 'Spare' },
    ],
  ])('can be made, generated and undone: %s', async (_, file, path, value) => {
    const checkout = copyCheckout();
    const [text, lock] = [checkout.read(`spec/${file}`), checkout.read(LOCK_FILE)];
    checkout.edit(file, path, value);
    await checkout.writeLock();
    checkout.write(`spec/${file}`, text);
    await checkout.writeLock();
    expect(checkout.read(LOCK_FILE)).toBe(lock);
  });
});

it.each([
  'this.constants.spare',
  "this.constants['spare']",
  'const {\n  spare = 0,\n} = this.constants',
  'const { constants: { spare } } = this',
])('needs an added constant once the behaviour reads it: %s', async (use) => {
  const checkout = copyCheckout();
  const [spec, code] = [`spec/${WATCHDOG}`, 'runtime/peripherals/watchdog.ts'];
  const text = checkout.read(spec);
  checkout.edit(WATCHDOG, ['constants', 'spare'], { value: 1 });
  await checkout.writeLock();
  checkout.write(code, `${checkout.read(code)}\n${use};`);
  checkout.write(spec, text);
  expect(theRefusal(checkout).message).toContain('needs the constant spare');
});

it('lets a constant whose name ends in s be renamed in the spec and the code together', () => {
  const checkout = copyCheckout();
  for (const folder of ['spec', 'runtime']) checkout.replace(folder, 'resetStates', 'resetLength');
  expect(checkout.errors()).toEqual([]);
});

it('refuses a new kind whose behaviour is written but not listed', () => {
  const checkout = copyCheckout();
  checkout.edit('chips/tmp91c829.json', ['kinds', 'Latch'], { signals: { STROBE: { direction: 'in' } } });
  checkout.write('runtime/peripherals/latch.ts', 'export class Latch extends LatchStub {}');
  expect(theRefusal(checkout).hint).toContain('runtime/peripherals/index.ts');
  checkout.replace('runtime/peripherals/index.ts', 'import { Ports }', "import { Latch } from './latch.js';\n$&");
  expect(checkout.errors()).toEqual([]);
});

it('holds a constant to the limits of its behaviour, even if the spec widens them', () => {
  const checkout = copyCheckout();
  checkout.edit('peripherals/ad-converter.json', ['constants', 'resolutionBits'], { value: 12, max: 12 });
  expect(theRefusal(checkout).message).toContain('needs resolutionBits to be at most 10');

  const derived = derive({ kinds: { AdConverter: { constants: { resolutionBits: { value: 8, min: 8 } } } } });
  expect(derived.chip).toThrow(/my-chip.json:[^]*needs resolutionBits to be at least 10/);
});

it('refuses to make a register read-only whose writes the behaviour acts on', () => {
  const checkout = copyCheckout();
  checkout.edit(WATCHDOG, ['registers', 'WDCR', 'access'], 'read-only');
  expect(theRefusal(checkout).message).toContain('needs WDCR to be write-only');
});

it.each([
  ['kind', '"Watchdog"', 'the behaviour in runtime/peripherals/watchdog.ts needs the kind Watchdog'],
  ['signal', '"RESET"', 'needs the signal RESET'],
])('refuses to rename a %s that the behaviour uses', (_, name, message) => {
  const checkout = copyCheckout();
  checkout.replace('spec', name, name.replace('"', '"MY'));
  expect(theRefusal(checkout).message).toContain(message);
});

it('says how to get back a lock that is gone', () => {
  const checkout = copyCheckout();
  rmSync(checkout.path('behaviour-lock.json'));
  expect(checkout.analyse).toThrow(
    /behaviour-lock.json: it is missing or damaged; restore it, or run npm run generate/,
  );
});

it('does not take the flag Z for the condition Z', () => {
  const checkout = copyCheckout();
  checkout.replace('spec/cpu/core.json', '"Z": { "code"', '"ZERO": { "code"');
  expect(theRefusal(checkout).message).toBe('the behaviour in runtime/cpu/status.ts needs the condition Z');
  checkout.replace('runtime/cpu/status.ts', '  Z: (c)', '  ZERO: (c)');
  expect(checkout.errors()).toEqual([]);
});

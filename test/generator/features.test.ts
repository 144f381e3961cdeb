import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { BehaviourSource } from '../../generator/behaviour/source.js';
import { generate, readChip, validate } from '../../generator/index.js';
import { builtInChips } from '../../generator/load/built-in-files.js';
import { Machine } from '../../runtime/index.js';
import { workspace } from '../cli/command.js';
import { typeErrors } from '../compiler.js';
import { chipText, derive, registersOf } from './specs.js';

const byte = (offset, fields) => ({ description: 'A register', offset, reset: 0, fields });

const LATCH = {
  description: 'A latch',
  source: 'sibling:OTHER',
  parameters: { n: 'Its number' },
  signals: { 'BUSY{n}': { direction: 'out' } },
  constants: { delay: { value: 1 } },
  registers: { 'L{n}CR': byte(0, { GO: { bits: '0' }, RSV7: { bits: '7', mustWrite: 0 } }) },
  features: {
    fast: {
      description: 'It has a fast mode',
      removes: ['L{n}CR.RSV7'],
      registers: { 'L{n}CR': { reset: '0x80', fields: { FAST: { bits: '7' } } } },
    },
    counting: { description: 'It counts', registers: { 'L{n}COUNT': byte(1, { N: { bits: '7:0' } }) } },
    silent: { description: 'It has no busy output', removes: ['BUSY{n}'] },
  },
};

const latch = (n, more) => ({ kind: 'Latch', base: 0x400 + 8 * n, parameters: { n }, ...more });
const withLatches = (first, second = {}, kind = LATCH) => ({
  kinds: { Latch: kind },
  peripherals: { LATCH0: latch(0, first), LATCH1: latch(1, second) },
});
const messagesOf = (changes) =>
  derive(changes)
    .diagnostics()
    .map(({ message, hint }) => [message, hint]);

describe("a kind's features", () => {
  it('change only the peripherals that list them', () => {
    const chip = derive(withLatches({ features: { fast: true, counting: true, silent: true } })).chip();
    const { L0CR, L0COUNT, L1CR, L1COUNT } = registersOf(chip);
    expect([Object.keys(L0CR.fields), L0CR.reset, L0COUNT.address]).toEqual([['FAST', 'GO'], 0x80, 0x401]);
    expect([Object.keys(L1CR.fields), L1CR.reset, L1COUNT]).toEqual([['RSV7', 'GO'], 0, undefined]);
    expect(chip.peripherals.slice(-2).map(({ signals, features }) => [signals, features])).toEqual([
      [{}, { fast: true, counting: true, silent: true }],
      [{ BUSYn: 'BUSY1' }, undefined],
    ]);
  });

  it('can be switched off by a derived chip, whose own changes to the kind win over them', () => {
    const space = workspace({
      'base.json': chipText(withLatches({ features: { fast: true, counting: true } })),
      'top.json': chipText({
        extends: 'base.json',
        peripherals: { LATCH0: { features: { counting: false } } },
        kinds: { Latch: { registers: { 'L{n}CR': { reset: '0x01' } } } },
      }),
    });
    const { L0CR, L0COUNT } = registersOf(readChip(space.path('top.json')));
    expect([L0CR.reset, L0COUNT]).toEqual([1, undefined]);
  });

  it('are checked, even if no peripheral has them', () => {
    const clash = {
      description: 'A clash',
      removes: ['L{n}CR.RSV6'],
      registers: { 'L{n}CR': { fields: { FAST: { bits: '7' } } } },
    };
    expect(derive(withLatches({}, {}, { ...LATCH, features: { clash } })).diagnostics()).toMatchObject([
      { message: 'there is no member L{n}CR.RSV6', hint: 'did you mean L{n}CR.RSV7?' },
      { code: 'field-overlap' },
    ]);
  });

  it('that a chip does not use leave their names free, as they were in version 1 of the format', () => {
    const registers = {
      DFMCR0: { description: 'Mine', address: 0xe8, reset: 0, fields: { MODE: { bits: '7:6' } } },
      SYSCR2: { fields: { FLOAT: { bits: '1' } } },
    };
    const { chip, diagnostics } = derive({
      kinds: { ClockGenerator: { registers }, SerialChannel: { constants: { irdaWidePulse: { value: 9 } } } },
    });
    expect(diagnostics()).toEqual([]);
    const { sfr } = new Machine(chip());
    sfr.DFMCR0.write(0x80);
    expect(sfr.DFMCR0.read()).toEqual({ MODE: 2 });
  });

  it.each([
    ['tmp91c815', 'CLOCK', { clockOutput: false }],
    ['tmp91fy42', 'TMRB0', { externalInterrupts: false }],
    ['tmp91fy42', 'TMRB1', { externalInterrupts: null }],
    ['tmp91fy42', 'CLOCK', { dfm: true, reservedDfm: false }],
  ])("of the %s's %s can be switched to %j, whatever the chip said of their members", (base, name, features) => {
    expect(derive({ extends: base, peripherals: { [name]: { features } } }).diagnostics()).toEqual([]);
  });

  it('must exist', () => {
    expect(messagesOf(withLatches({ features: { fats: true } }))).toEqual([
      ['there is no Latch feature fats', 'did you mean fast?'],
    ]);
  });

  it('give one stub, in which a member is optional if some peripheral lacks it', async () => {
    const { spec, path, write } = derive(
      withLatches({ features: { fast: true, counting: true } }, { features: { fast: true, silent: true } }),
    );
    await generate({ spec, out: path('out') });
    write(
      'main.mts',
      `import { LatchStub } from './out/index.js';
      export class Latch extends LatchStub {
        fast: boolean = this.regs.LnCR.FAST;
        counts = this.layout.features?.counting && this.regs.LnCOUNT?.N;
        count = this.regs.LnCOUNT.N;
        busy = this.signals.BUSYn.level;
        typo = this.layout.features?.silnet;
      }`,
    );
    write('package.json', '{ "type": "module" }');
    expect(typeErrors(path('main.mts')).map(({ line }) => line.split(' ')[0])).toEqual(['count', 'busy', 'typo']);
  });

  it('of a built-in kind are kept whole for its behaviour', () => {
    const { diagnostics } = derive({ extends: 'tmp91fy42', registers: { SYSCR0: { fields: { XTEN: null } } } });
    expect(diagnostics()).toMatchObject([{ code: 'unsupported-change', message: expect.stringContaining('XTEN') }]);
  });
});

describe("a peripheral's sources", () => {
  const sourcesOf = (spec, subject) => {
    const facts = Object.values(validate({ spec }).provenance).flat();
    return [...new Set(facts.filter((fact) => fact.subject.startsWith(subject)).map(({ source }) => source))];
  };
  const sourced = withLatches({ sources: { default: 'manual:p1', 'L{n}CR': 'manual:p2' } });

  it("replace the kind's labels, for that peripheral", () => {
    const { spec } = derive(sourced);
    expect(['L0CR', 'LATCH0.delay', 'L1CR'].map((subject) => sourcesOf(spec, subject))).toEqual([
      ['manual:p2'],
      ['manual:p1'],
      ['sibling:OTHER'],
    ]);
  });

  it('do not cover a fact that a derived chip changes', () => {
    const top = chipText({ extends: 'base.json', registers: { L0CR: { address: '0x404' } } });
    const { path } = workspace({ 'base.json': chipText(sourced), 'top.json': top });
    expect(sourcesOf(path('top.json'), 'L0CR')).toEqual(['manual:p2', 'unstated']);
  });

  it('draw a warning for an unknown name', () => {
    expect(messagesOf(withLatches({ sources: { L0RC: 'manual:p2' } }))).toEqual([
      ['there is no register or constant L0RC', 'did you mean L0CR?'],
    ]);
  });
});

describe("the other chips' kinds", () => {
  const kindsOf = (name) => readChip(name).peripherals.flatMap(({ kind, builtIn }) => (builtIn ? kind : []));

  it("leave their names free for users' own kinds", () => {
    const names = [...new Set([...kindsOf('tmp91fy42'), ...kindsOf('tmp91c815')])];
    const own = (name) => ({
      description: 'Mine',
      registers: { [`MY${name.toUpperCase()}`]: byte(0, { N: { bits: '7:0' } }) },
    });
    const { chip, diagnostics } = derive({
      kinds: Object.fromEntries(names.map((name) => [name, own(name)])),
      peripherals: Object.fromEntries(names.map((kind, index) => [`MINE${index}`, { kind, base: 0x400 + index }])),
    });
    expect(diagnostics()).toEqual([]);
    const mcu = new Machine(chip());
    mcu.sfr.MYSERIALBUS.write(5);
    expect([mcu.sfr.MYSERIALBUS.read(), mcu.diagnostics[0].code]).toEqual([{ N: 5 }, 'unmodelled']);
  });
});

it.each([
  ['tmp91c829', { peripherals: { SBI: { kind: 'SerialBus' } } }, 'there is no interrupt INTSBI'],
  ['tmp91c829', { peripherals: { CLOCK: { features: { doubleKey: true } } } }, 'there is no interrupt INTP0'],
  ['tmp91c829', { peripherals: { CSWAIT: { features: { multiplexedBus: true } } } }, 'two outputs drive the signal RD'],
  ['tmp91fy42', { peripherals: { CLOCK: { features: { dfm: true } } } }, 'dfm and reservedDfm both add DFMCR0'],
  ['tmp91fy42', { peripherals: { FLASH: null } }, 'cannot run without a peripheral of the kind Flash'],
  ['tmp91fy42', { memory: { flash: null } }, 'FLASH has no memory'],
  ['tmp91fy42', { memory: { flash: { kind: 'ram' } } }, 'FLASH has no memory'],
])("a %s with %j is refused in the user's own file", (base, changes, message) => {
  const { spec, diagnostics } = derive({ extends: base, ...changes });
  const problems = diagnostics();
  expect(problems[0].message).toContain(message);
  expect(problems.filter(({ file }) => file !== spec)).toEqual([]);
});

it.each(builtInChips())('checking the unedited %s does not search the source, which is slow', (spec) => {
  const search = vi.spyOn(BehaviourSource.prototype, 'usesOf');
  onTestFinished(() => search.mockRestore());
  expect(validate({ spec }).diagnostics).toEqual([]);
  expect(search).not.toHaveBeenCalled();
});

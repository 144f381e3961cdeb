import { describe, expect, it } from 'vitest';
import { validate } from '../../../generator/index.js';
import { chipText, copySpec } from '../specs.js';

const CONTROL = 'instructions/control.json';
const nop = (...path) => [CONTROL, ['operations', 'NOP', ...path]];
const formOf = (name, syntax, sizes, encoding) => [
  'instructions/arithmetic.json',
  ['operations', name, 'forms', -1],
  { syntax, sizes, encoding, states: sizes === 'B' ? '2.-.-' : '-.2.-' },
];
const operation = (form) => ({ description: 'New.', source: 'inferred', flags: '------', forms: [form] });

/** The problems of a derived chip with its own copy of the CPU, in which one value is set. */
function problemsWith(file, path, value) {
  const copy = copySpec();
  copy.write('my-chip.json', chipText({ cpu: 'spec/cpu' }));
  copy.edit(`cpu/${file}`, path, value);
  return validate({ spec: copy.path('my-chip.json') }).diagnostics;
}

describe("a derived chip's own CPU", () => {
  it.each([
    ['a new operation', CONTROL, ['operations', 'WAIT'], operation({ syntax: 'WAIT', encoding: '01', states: '2' })],
    ['new operands', ...nop('forms', 1), { syntax: 'NOP #8', encoding: '01 #8', states: '2' }],
    ['a new size', ...nop('forms', 1), { syntax: 'NOP', sizes: 'B', encoding: '01', states: '2.-.-' }],
    ['a time that depends on a condition', ...nop('forms', 0, 'states'), '4/2'],
    ['a flag that nothing works out', ...nop('flags'), '-*----'],
    ['a product in a register that is too narrow', ...formOf('MUL', 'MUL R,#', 'B', '01 00+R #')],
    ['a register of another size than the form', ...formOf('ADD', 'ADD XIX,#', 'B', '01 #')],
    ['a number whose sign would reach beyond a word', ...formOf('CP', 'CP IX,d8', 'W', '01 d8')],
    ['a narrower address bus', 'core.json', ['addressBits'], 20],
    ['fewer banks than RFP can name', 'core.json', ['registers', 'banks'], 3],
    ['a control register less', 'core.json', ['controlRegisters', 'codes', 'INTNEST'], undefined],
  ])('is refused with %s', (_, file, path, value) => {
    expect(problemsWith(file, path, value)).toContainEqual(
      expect.objectContaining({ code: 'unsupported-change', file: expect.stringContaining(file) }),
    );
  });

  it.each([
    ['another opcode', ...nop('forms', 0, 'encoding'), '01'],
    ['a second opcode', ...nop('forms', 1), { syntax: 'NOP', encoding: '01', states: '3' }],
    ['a form for one register', ...formOf('ADD', 'ADD A,#', 'B', '01 #')],
    ['a form with a short number', ...formOf('ADD', 'ADD IX,#8', 'W', '01 #8')],
    ['a forced flag', ...nop('flags'), '-1----'],
    ['an operation less', CONTROL, ['operations', 'DI'], undefined],
    ['a moved control register', 'core.json', ['controlRegisters', 'codes', 'INTNEST', 'code'], '0x7C'],
  ])('may have %s', (_, file, path, value) => {
    expect(problemsWith(file, path, value)).toEqual([]);
  });
});

it('warns of a file of instructions that is not read because of its name', () => {
  const copy = copySpec();
  for (const name of ['my ops.json', '.#load.json', 'notes.txt']) copy.write(`spec/cpu/instructions/${name}`, '{}');
  expect(validate({ spec: copy.spec }).diagnostics).toMatchObject([
    { code: 'unread-file', message: expect.stringContaining('my ops.json') },
  ]);
});

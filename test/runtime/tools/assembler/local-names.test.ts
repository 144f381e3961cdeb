import { describe, expect, it } from 'vitest';
import { assemble } from '../../../../runtime/tools/assembler/index.js';
import { assembled, problemsOf } from './assembled.js';

// The bytes are those of AS 1.42.
describe('a local name in a source that AS takes', () => {
  it.each(['equ', 'set', '='])('belongs to the last symbol, also one made by %s', (word) => {
    const source = `LCD ${word} 40h\n.BUSY equ 3\nPRINTER ${word} 41h\n.BUSY equ 5
      bit LCD.BUSY,(LCD)
      bit PRINTER.BUSY,(PRINTER)`;
    expect(assembled(source)).toBe('F0 40 CB F0 41 CD');
  });

  it.each([
    ['$$name ends at a constant', 'k1 equ 0\n$$x equ 1\n db $$x\nk2 equ 0\n db $$x\n$$x equ 2', '01 02'],
    ['$$name ends where a variable is set again', 'v set 0\n$$x: db $$x\nv set 1\n$$x: db $$x', '00 01'],
    ['$$name ends at a nameless label', 'main:\n$$x equ 1\n- nop\n$$x equ 2\n db $$x', '00 02'],
    [
      'a constant is worked out in the scope that it ends',
      'main:\n.x equ 7\nk1 equ .x+later\nlater equ 1\n db k1',
      '08',
    ],
    ["a macro's label starts a scope", 'm macro\ntop: nop\n.x: db .x\n endm\n m\n m', '00 01 00 03'],
    [
      'IFDEF looks under the last symbol only',
      'main:\n.x equ 1\nk1 equ 2\n ifdef .x\n db 1\n else\n db 2\n endif',
      '02',
    ],
  ])('follows its rule: %s', (_, source, bytes) => expect(assembled(source)).toBe(bytes));
});

describe('a local name that AS would not find', () => {
  const ACROSS_A_CONSTANT = 'main:\n.x: nop\nCOUNT equ 3\n jr .x';

  it.each([
    ['from below a constant', ACROSS_A_CONSTANT, '00 68 FD'],
    ['from above a constant', 'main: jr $$x\nCOUNT equ 3\n$$x: nop', '68 00 00'],
    ['from below a macro with a label', 'm macro\ntop: nop\n endm\nmain:\n.x: m\n jr .x', '00 68 FD'],
    ['by its full name', 'main: nop\nCOUNT equ 3\n.x: nop\nnext: jr main.x', '00 00 68 FD'],
    ['as a variable', 'main:\n.n set 1\nCOUNT equ 3\n.n set .n+1\n db .n', '02'],
  ])('is found under the last label: %s', (_, source, bytes) => expect(assembled(source)).toBe(bytes));

  it('may share a source with names that need the rule of AS', () => {
    const source = `LCD equ 0\n.BUSY equ 3\nPRINTER equ 0\n.BUSY equ 5\n${ACROSS_A_CONSTANT}\n db PRINTER.BUSY`;
    expect(assembled(source)).toBe('00 68 FD 05');
  });

  it('is not guessed when the label has two of that name', () => {
    const source = 'main:\nk1 equ 0\n.x equ 1\nk2 equ 0\n.x equ 2\nk3 equ 0\n db .x';
    expect(problemsOf(source)).toMatchObject([{ code: 'undefined-symbol', line: 7 }]);
  });

  it('is not found under an earlier label', () =>
    expect(problemsOf('one:\n.x: nop\ntwo: jr .x')).toMatchObject([{ code: 'undefined-symbol', line: 3 }]));
});

it('lists a local label under its label, and a local constant under its symbol too', () => {
  const { symbols } = assemble('main: nop\nLCD equ 40h\n.BUSY equ 3\n.x: nop');
  expect([...symbols.keys()].sort()).toEqual(['LCD', 'LCD.BUSY', 'main', 'main.BUSY', 'main.x']);
});

it.each(['asm900', 'libasm'])('lets only a label start a scope in the syntax %s', (syntax) => {
  const source = 'main:\nk1 equ 0\n.x equ 1\nk2 equ 0\n.x equ 2';
  expect(problemsOf(source, { syntax })).toMatchObject([{ code: 'duplicate-symbol', line: 5 }]);
});

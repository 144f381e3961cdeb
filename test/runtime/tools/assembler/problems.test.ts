import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assemble, AssemblyError } from '../../../../runtime/tools/assembler/index.js';
import { batchSize } from '../../../seeded.js';
import { including, problemsOf } from './assembled.js';

describe('errors', () => {
  it('show the place, the line, a caret and the way out', () => {
    expect(() => assemble('\tjr\tfar\n ds 300\nfar:', { file: 'main.asm' })).toThrow(
      'main.asm:1:5 error out-of-reach: JR reaches 127 bytes and this target is 300 away; use JRL\n' +
        '  | \tjr\tfar\n' +
        '  | \t  \t^\n' +
        '1 error',
    );
  });

  it('all come in one run, each once', () => {
    const source = ' lf a,b\n ld a,nowhere\n include "x"\n db 256,1,257\nk equ 1/0\n db k\n rept 9\n ld a,wa\n endm';
    const places = problemsOf(source, including({ x: '\n ld a,(' })).map(
      ({ file, line, column }) => `${file}:${line}:${column}`,
    );
    expect(places).toEqual([
      ...['main.asm:1:2', 'main.asm:2:7', 'x:2:8'],
      ...['main.asm:4:5', 'main.asm:4:11', 'main.asm:5:8', 'main.asm:8:5'],
    ]);
  });

  it.each([
    [' djzn b,$', 'unknown-mnemonic', 'did you mean DJNZ?'],
    [' loop nop', 'unknown-mnemonic', 'a label needs a colon'],
    [' ld (SCOBUF),a', 'undefined-symbol', 'did you mean SC0BUF?'],
    [' ld a,FFh', 'undefined-symbol', 'starts with a digit: 0FFh'],
    [' ld a,1F', 'bad-number', '1FH or 0x1F'],
    [':00000001FF', 'syntax', 'a label or an instruction is expected'],
    [' ld a,#1', 'syntax', 'takes no #'],
    [' ld a,wa', 'no-such-form', 'A has 8 bits, WA has 16 bits'],
    [' ld (xix),1234h', 'out-of-range', 'use LDW'],
    [' ld a,(hl)', 'bad-operand', 'needs a 32-bit register'],
    [' ld a,(xix+:3)', 'bad-operand', 'a step is one of 1, 2, 4'],
    [' db "open', 'bad-string', 'no closing quote'],
    [' if 1', 'unbalanced', 'no ENDIF'],
    [' endif', 'unbalanced', 'has no IF'],
    ['m macro', 'unbalanced', 'no ENDM'],
    [' section s', 'unbalanced', 'no ENDSECTION'],
    ['m macro x\n endm\n m 1,2', 'syntax', 'takes 1 argument'],
    ['x equ x+1', 'circular-definition', 'x has no value'],
    [' ds n\nx:\nn equ x+1', 'unsettled', 'still changes'],
    [' error "too ","big"', 'user-message', 'big'],
  ])('explain %j', (source, code, words) => {
    const [problem, ...others] = problemsOf(source);
    expect([problem.code, others]).toEqual([code, []]);
    expect(`${problem.message} ${problem.hint}`).toContain(words);
  });

  it.each([
    ['x: nop\nx: nop', 'duplicate-symbol', 2, 1],
    [' org 1\n db 1\n org 0\n dw 2', 'overlap', 4, 2],
    ['m macro\n ld a,wa\n endm\n m', 'no-such-form', 2, 4],
  ])('name the other party in %j', (source, code, line, other) => {
    expect(problemsOf(source)).toMatchObject([{ code, line, related: [{ line: other }] }]);
  });

  it.each([
    [' extern printf', 'linking is not supported'],
    ['text section code large\n nop', 'linking is not supported'],
    ['#include "io.h"', '#INCLUDE is not supported'],
    ['point struct', 'STRUCT is not supported'],
    [' dd 1.5', 'floating-point numbers are not supported'],
    [' db sin(1)', 'the function "sin" is not supported'],
    [' cpu z80', 'the CPU "z80" is not supported'],
    [' normal', 'NORMAL is not supported'],
  ])('refuse %j by name', (source, words) => {
    expect(problemsOf(source)).toMatchObject([{ code: 'unsupported', message: expect.stringContaining(words) }]);
  });

  it('are all that any jumble of words can lead to', () => {
    const words = `ld jr set ex inc mul db dw dup ds org align equ = macro endm rept irp irpc exitm local if else endif
      switch case endcase section endsection public phase include end m x .y $ a xix wa' z sr ( ) , , : + - * / ? { }
      0 1 8 300 "s" ' \\ # constructor __proto__`.split(/\s+/);
    const line = fc.array(fc.constantFrom(...words), { maxLength: 6 }).map((parts) => parts.join(' '));
    const lines = fc.array(fc.tuple(fc.constantFrom('', ' ', 'x: ', 'm '), line), { maxLength: 6 });
    fc.assert(
      fc.property(lines, (parts) => {
        try {
          assemble(parts.map((part) => part.join('')).join('\n'));
        } catch (error) {
          expect(error).toBeInstanceOf(AssemblyError);
          expect(error.problems.every(({ line, column }) => line >= 1 && column >= 1)).toBe(true);
        }
      }),
      { seed: 3, numRuns: batchSize(100, 1000) },
    );
  });
});

describe('runaway sources', () => {
  it('that include themselves are shown their cycle', () => {
    expect(problemsOf(' include a', including({ a: ' include b', b: ' include a' }))).toMatchObject([
      { code: 'include-cycle', message: 'a includes itself: a -> b -> a' },
    ]);
  });

  it.each([
    ['a macro that calls itself', 'm macro\n m\n endm\n m', 'limit'],
    ['an argument that doubles', 'm macro x\n m x+x\n endm\n m 1', 'limit'],
    ['a string that doubles', 's set "ab"\n rept 40\ns set s+s\n endm', 'limit'],
    ['a huge repeat', ' rept 1000000000\n endm', 'limit'],
    ['repeats within repeats', ` rept 1000\n rept 1000\n${';\n'.repeat(300)} endm\n endm`, 'limit'],
    ['an endless WHILE', ' while 1\n endm', 'limit'],
    ['deep parentheses', ` db ${'('.repeat(20000)}1${')'.repeat(20000)}`, 'limit'],
    ['an endless line', ` db ${'1,'.repeat(40000)}1`, 'limit'],
    ['sections within sections', ' section s\n dw x\n'.repeat(30000), 'limit'],
    ['an endless name', `${'n'.repeat(1025)} equ 1`, 'limit'],
    [
      'a long string that is used again and again',
      `s equ "${'a'.repeat(60000)}"\n rept 9999\nn set strlen(s)\n endm`,
      'limit',
    ],
    ['names that are sought through deep sections', `${' section s\n'.repeat(500)} rept 9999\n dw x\n endm`, 'limit'],
    ['a long argument in a long macro', `m macro x\n${' db x\n'.repeat(20000)} endm\n m ${'1'.repeat(60000)}`, 'limit'],
    ['a huge count', ' ds 99999999999', 'out-of-range'],
    ['counts that multiply', ' db 60000 dup (60000 dup (0))', 'too-large'],
    ['memory filled again and again', ' rept 99\n org 0\n db 1000000h dup (0)\n endm', 'too-large'],
  ])('are refused: %s', (_, source, code) => expect(problemsOf(source)).toMatchObject([{ code }]));

  it('are not confused with a deep macro that is called often', () => {
    const source = 'x equ 1\nm macro n\n if n\n db x,x,x\nk set n-1\n m k\n endif\n endm\n rept 20\n m 200\n endm';
    expect(assemble(source).segments[0].bytes).toHaveLength(20 * 200 * 3);
  });

  it('are refused whole if they are no text, or have millions of lines', () => {
    expect(() => assemble(Uint8Array.of(0x47, 0, 0x30, 0xf1, 0, 3, 0, 0, 9), { file: 'a' })).toThrow(
      'a: this is a binary',
    );
    expect(() => assemble('\n'.repeat(2_500_001))).toThrow('2500000 lines at most');
  });
});

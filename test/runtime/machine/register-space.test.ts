import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { DIAGNOSTIC_CODES } from '../../../runtime/machine/diagnostics/diagnostic-codes.js';
import { readTable } from '../../reference-data.js';
import { boot, ENGINES } from '../firmware.js';
import { addressOf, codesOf } from '../probes.js';

const registers = readTable('chip/registers.tsv');
const fixedBits = readTable('chip/fields.tsv').filter(({ side_effects: effects }) => /^always write/.test(effects));

describe.each(ENGINES)('diagnostics (%s)', (engine) => {
  function diagnose(code, options = {}) {
    const mcu = boot(`${code}\n halt\ntrap: reti`, { engine, vectors: { 8: 'trap' }, ...options });
    mcu.run({ instructions: 10000 });
    return mcu;
  }

  it.each([
    ['write-only-read', ' ld a,(TA0REG)', 'TA0REG'],
    ['read-only-write', ' ld (ADREG04H),1', 'ADREG04H'],
    ['read-modify-write', ' res 0,(DMAR)', 'DMAR'],
    ['reserved-value', ' ld (SYSCR2),0ch', 'SYSCR2.WUPTM'],
    ['wrong-fixed-bit', ' ld (WDMOD),1', 'WDMOD.RSV0'],
    ['unassigned-register', ' ld a,(0fffh)', '0x0FFF'],
    ['unassigned-register', ' ld (2),a', '0x0002'],
    ['undefined-opcode', ' db 1', '0xFF00'],
  ])('reports %s once, by name and PC, and counts the repeats:%s', (code, instruction, name) => {
    const mcu = diagnose(` ld bc,300\nloop:${instruction}\n djnz bc,loop`);
    const message = expect.stringContaining(name);
    expect(mcu.diagnostics).toEqual([{ code, message, pc: addressOf(mcu, 'loop'), count: 300 }]);
  });

  it('prohibits read-modify-write on the registers that the manual marks', () => {
    for (const { name, rmw_prohibited: prohibited } of registers.filter(({ access }) => access !== 'R')) {
      expect(codesOf(diagnose(` and (${name}),0`)).includes('read-modify-write'), name).toBe(prohibited === 'yes');
    }
  });

  it.each([
    'ex (DMAR),a',
    ...['add', 'adc', 'sub', 'sbc', 'and', 'or', 'xor'].flatMap((name) => [`${name} (DMAR),a`, `${name} (DMAR),0`]),
    ...['inc', 'dec', 'stcf', 'res', 'set', 'chg', 'tset'].map((name) => `${name} 1,(DMAR)`),
    ...['rlc', 'rrc', 'rl', 'rr', 'sla', 'sra', 'sll', 'srl'].map((name) => `${name} (DMAR)`),
  ])('takes %s as a read-modify-write', (instruction) => {
    expect(codesOf(diagnose(` ${instruction}`))).toContain('read-modify-write');
  });

  it('does not take a test, or a read and a write by two instructions, as one', () => {
    expect(diagnose(' bit 0,(DMAR)\n cp (DMAR),0\n ld a,(DMAR)\n ld (DMAR),a').diagnostics).toEqual([]);
  });

  it.each([
    [1, []],
    [0, ['read-modify-write']],
  ])('on a port with pull-ups objects only if an input pin changes its latch: pin at %i', (level, expected) => {
    const mcu = boot(' ld (P8CR),1\n res 0,(P8)\n halt', { engine });
    mcu.pins.P85.drive(level);
    mcu.run();
    expect(codesOf(mcu)).toEqual(expected);
  });

  it.each(fixedBits)(
    'wants $field of $register written as the manual says',
    ({ register, field, lsb, side_effects }) => {
      const { reset } = registers.find(({ name }) => name === register);
      const right = (reset & ~(1 << lsb)) | (Number(side_effects.at(-1)) << lsb);
      const mcu = diagnose(` ld (${register}),${right}\nwrong: ld (${register}),${right ^ (1 << lsb)}`);
      const message = expect.stringContaining(`${register}.${field}`);
      expect(mcu.diagnostics).toEqual([{ code: 'wrong-fixed-bit', message, pc: addressOf(mcu, 'wrong'), count: 1 }]);
    },
  );

  it('can be silenced by code', () => {
    const mcu = diagnose(' ld a,(TA0REG)\n ld (2),a', { silence: ['write-only-read'] });
    expect(codesOf(mcu)).toEqual(['unassigned-register']);
  });

  it('in strict mode stops after the instruction that drew the first', () => {
    const mcu = diagnose(' ld a,(TA0REG)\nnext: nop', { strict: true });
    expect(mcu.cpu.pc).toBe(addressOf(mcu, 'next'));
  });

  it('keeps 100 entries for a code, and one more that counts the rest', () => {
    const mcu = diagnose(' ld xhl,400h\n ld bc,1000\nloop: ld a,(xhl+)\n djnz bc,loop');
    expect(mcu.diagnostics.map(({ count }) => count)).toEqual([...Array(100).fill(1), 900]);
  });
});

describe('the table of diagnostic codes', () => {
  const root = new URL('../../../', import.meta.url);
  const textOf = (path) => readFileSync(new URL(path, root), 'utf8');
  const codes = Object.keys(DIAGNOSTIC_CODES).sort();

  it('has every code that the runtime reports, and no other', () => {
    const files = ['machine', 'peripherals'].flatMap((folder) =>
      readdirSync(new URL(`runtime/${folder}`, root), { recursive: true }).map((name) => `runtime/${folder}/${name}`),
    );
    const source = files
      .filter((name) => name.endsWith('.ts'))
      .map(textOf)
      .join('\n');
    const reported = new Set(
      Array.from(source.matchAll(/\b(?:report|record|reportCrash)\(\s*'([a-z-]+)'/g), (match) => match[1]),
    );
    expect([...reported].sort()).toEqual(codes);
  });

  it('is what the documentation lists', () => {
    const listed = Array.from(textOf('docs/diagnostics.md').matchAll(/^\| `([a-z-]+)` /gm), (match) => match[1]);
    expect(listed.sort()).toEqual(codes);
  });
});

// Access, reset values, widths and fields in YAML maps and in tables.
// WDMOD is at 0x300 and resets to 0x80; WDTE is its bit 7, and WDTP its bits 6 and 5. WDCR can only be written.
import { describe, expect, it } from 'vitest';
import { workspace } from '../../cli/command.js';
import { compare } from './maps.js';

const yaml = (content) => compare(content, 'map.yaml');
const wdmod = (members) => yaml(`WDMOD: { address: 0x300, ${members} }`);
const errorsOf = ({ inFile }) => inFile.filter(({ severity }) => severity === 'error').map(({ code }) => code);

describe('a YAML map', () => {
  it('has its reset value, access and bits compared', () => {
    const result = wdmod('reset: 0x00, access: read-only, fields: { WDTE: { bits: 3 } }');
    expect(errorsOf(result)).toEqual(['wrong-reset', 'wrong-access', 'wrong-bits']);
    expect(result.matched).toEqual([]);
  });

  it.each([
    ['reset: 0x80', 'reset: 0x81', 'wrong-reset'],
    ['resetValue: 128', 'resetValue: 0', 'wrong-reset'],
    ['reset: 128.0', 'reset: 0.0', 'wrong-reset'],
    ['reset:\xa00x80', 'reset:\xa00x00', 'wrong-reset'],
    ['default: 80H', 'default: 00H', 'wrong-reset'],
    ['reset: "100--00-"', 'reset: "000--00-"', 'wrong-reset'],
    ['reset: 0, reset_mask: 0x7F', 'reset: 0, reset_mask: 0xFF', 'wrong-reset'],
    ['access: R/W', 'access: RO', 'wrong-access'],
    ['fields: { WDTE: { bit: 7, reset: 1 } }', 'fields: { WDTE: { bit: 7, reset: 0 } }', 'wrong-reset'],
    ['fields: { WDTE: { bit: 7, access: rw } }', 'fields: { WDTE: { bit: 7, access: w } }', 'wrong-access'],
    ['fields: { WDTP: "6:5" }', 'fields: { WDTP: "5:4" }', 'wrong-bits'],
    ['bits: { WDTP: [5, 6] }', 'bits: { WDTP: [5, 7] }', 'wrong-bits'],
    ['fields: { WDTP: { mask: 0x60 } }', 'fields: { WDTP: { mask: 0x30 } }', 'wrong-bits'],
    ['fields: { WDTP: { msb: 6, lsb: 5 } }', 'fields: { WDTP: { msb: 5, lsb: 5 } }', 'wrong-bits'],
    ['fields: [{ name: WDTP, offset: 5, width: 2 }]', 'fields: [{ name: WDTP, offset: 5 }]', 'wrong-bits'],
    ['WDTE: 7', 'WDTE: 6', 'wrong-bits'],
  ])('may say %s, but not %s', (right, wrong, code) => {
    const result = wdmod(right);
    expect([errorsOf(result), result.matched, result.readAs.notCompared]).toEqual([[], ['WDMOD'], undefined]);
    expect(errorsOf(wdmod(wrong))).toEqual([code]);
  });

  it('has its width compared', () => {
    expect(wdmod('size: 8').found).toEqual([]);
    expect(wdmod('size: 16').found).toEqual(['1 warning wrong-width']);
  });

  it("causes only a warning for a group's access", () =>
    expect(yaml(['access: read-write', 'registers:', '  WDCR: { address: 0x301 }']).found).toEqual([
      '3 warning wrong-access',
    ]));

  it.each([
    ['protected: true', '"protected"'],
    ['access: sometimes', '"access"'],
    ['fields: { WDTE: { bit: 7, enum: { ON: 1 } } }', '"enum" of fields'],
    ['fields: { WDTE: top }', 'fields whose bits are not understood'],
  ])('says that %s was not compared', (members, what) => expect(wdmod(members).readAs.notCompared).toEqual([what]));

  it('says nothing of descriptions', () => expect(wdmod('description: Mode').readAs.notCompared).toBeUndefined());
});

describe('a Markdown table', () => {
  const table = (titles, cells) =>
    compare([`| Register | Address | ${titles} |`, '| - | - | - |', `| WDMOD | 0x300 | ${cells} |`], 'map.md');

  it('has its reset values and access compared', () => {
    expect(table('Reset | R/W', '`0x80` | R/W').found).toEqual([]);
    expect(table('Reset | R/W', '`0x00` | W').found).toEqual(['3 error wrong-reset', '3 error wrong-access']);
  });

  it('does not guess whether 80 is hex', () =>
    expect(table('Reset', '80')).toMatchObject({ found: [], readAs: { notCompared: ['some of the column "Reset"'] } }));
});

it('ends the report with what was not compared', () => {
  const space = workspace({ 'map.yaml': 'WDMOD: { address: 0x300, protected: true }' });
  const { status, stdout } = space.tlcs900(['validate', '--against', 'map.yaml', '--disable', 'only-in-spec']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/read as a YAML map\nnot compared: "protected"\n$/);
});

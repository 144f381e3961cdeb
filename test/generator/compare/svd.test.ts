import { describe, expect, it } from 'vitest';
import { compare } from './maps.js';

const tags = (members) =>
  Object.entries(members)
    .map(([tag, value]) => `<${tag}>${value}</${tag}>`)
    .join('');
const field = (members) => `\n<field>${tags(members)}</field>`;
const register = (members, ...fields) =>
  `\n<register>${tags(members)}${fields.length > 0 ? `<fields>${fields.join('')}</fields>` : ''}</register>`;
const peripheral = (name, baseAddress, ...registers) =>
  `<peripheral>${tags({ name, baseAddress })}<registers>${registers.join('')}</registers></peripheral>`;
const derived = (from, name, baseAddress) =>
  `\n<peripheral derivedFrom="${from}">${tags({ name, baseAddress })}</peripheral>`;
/** Each register and field has a line of its own, from line 2 on. */
const svd = (peripherals, defaults = {}) =>
  compare(`<?xml version="1.0"?><device>${tags(defaults)}<peripherals>${peripherals}</peripherals></device>`);

const watchdog = (members, ...fields) =>
  peripheral('WDT', '0x300', register({ name: 'WDMOD', addressOffset: 0, ...members }, ...fields));

const WDTE = field({ name: 'WDTE', bitOffset: 7, bitWidth: 1 });
const WDTP = field({ name: 'WDTP', bitRange: '[6:5]' });
const REST = field({ name: 'I2WDT', lsb: 2, msb: 2 }) + field({ name: 'RESCR', bitOffset: 1 });

describe('a register of an SVD file', () => {
  it('matches with its access, reset value and fields, however their bits are given', () => {
    const result = svd(watchdog({ size: 8, access: 'read-write', resetValue: '#10000000' }, WDTE, WDTP, REST));
    expect(result).toMatchObject({ found: [], matched: ['WDMOD'] });
  });

  it.each([
    [{ addressOffset: 2 }, '2 error wrong-address'],
    [{ access: 'read-only' }, '2 error wrong-access'],
    [{ resetValue: '0x00' }, '2 error wrong-reset'],
  ])('does not match with %j', (members, finding) => {
    expect(svd(watchdog(members))).toMatchObject({ found: [finding], matched: [] });
  });

  it('has only those reset bits compared that both sides define', () => {
    expect(svd(watchdog({ resetValue: '0x00', resetMask: '0x7F' })).found).toEqual([]);
    expect(svd(watchdog({ resetValue: '0x98' })).found).toEqual([]);
  });

  it('gets only warnings for what it inherits', () => {
    expect(svd(watchdog({}), { size: 32, access: 'read-only', resetValue: 0 }).found).toEqual(
      ['wrong-access', 'wrong-reset', 'wrong-width'].map((code) => `2 warning ${code}`),
    );
  });

  it('is reported if the spec lacks it, wherever it lies', () => {
    const lcd = peripheral('LCD', '0x200000', register({ name: 'SIZE', addressOffset: 0 }));
    expect(svd(watchdog({}) + lcd).found).toEqual(['3 warning only-in-file']);
  });

  it('may have a part of its name in that of its peripheral', () => {
    expect(svd(peripheral('SC1', '0x208', register({ name: 'CR', addressOffset: 1 }))).matched).toEqual(['SC1CR']);
  });

  it('may be an array, in a cluster', () => {
    const vectors = register({ dim: 4, dimIncrement: 1, name: 'DMA%sV', addressOffset: 0 });
    const masks = register({ dim: 2, dimIncrement: 2, dimIndex: '2-3', name: 'MAMR[%s]', addressOffset: 1 });
    const cluster = `<cluster>${tags({ name: 'HIGH', addressOffset: '0x4C' })}${masks}</cluster>`;
    const { found, matched } = svd(peripheral('X', '0x80', vectors, cluster));
    expect([found, matched]).toEqual([[], ['DMA0V', 'DMA1V', 'DMA2V', 'DMA3V', 'MAMR2', 'MAMR3']]);
  });

  it('stands for its twin in a derived peripheral', () => {
    const fields = [field({ name: 'I2S0', bitOffset: 7 }), field({ name: 'FDPX0', bitOffset: 6 })];
    fields.push(field({ name: 'STSEN0', bitOffset: 0 }));
    const first = peripheral('SIO0', '0x200', register({ name: 'SC0MOD1', addressOffset: 5 }, ...fields));
    expect(svd(first + derived('SIO0', 'UART1', '0x208'))).toMatchObject({
      found: [],
      matched: ['SC0MOD1', 'SC1MOD1'],
    });
    expect(svd(first + derived('SIO0', 'SIO1', '0x218')).inFile[0].message).toMatch(/^SC1MOD1 .* at 0x021D here/);
    expect(svd(first + derived('SIO0', 'SIO2', '0x210')).inFile[0].message).toMatch(/^SIO2.SC0MOD1 .* not in the spec/);
  });
});

describe('a field of an SVD file', () => {
  it.each([
    [{ name: 'WDTE', bitOffset: 4 }, ['3 error wrong-bits']],
    [{ name: 'WDTE', bitRange: '[7:6]' }, ['3 error wrong-bits']],
    [{ name: 'WDTE', bitOffset: 7, access: 'write-only' }, ['3 error wrong-access']],
    [{ name: 'WDET', bitOffset: 7 }, ['3 warning likely-typo']],
    [{ name: 'ENABLE', bitOffset: 7 }, ['3 warning other-name']],
    [{ name: 'SPARE', bitOffset: 3 }, ['2 warning field-only-in-spec', '3 warning field-only-in-file']],
    [{ name: 'RESERVED', bitOffset: 3 }, ['2 warning field-only-in-spec']],
  ])('is reported as %j', (members, found) => {
    expect(svd(watchdog({}, field(members), WDTP, REST)).found).toEqual(found);
  });

  it('may be given bit by bit, as the manual names them', () => {
    const bits = field({ dim: 2, dimIncrement: 1, name: 'WDTP%s', bitOffset: 5 });
    expect(svd(watchdog({}, WDTE, bits, REST))).toMatchObject({ found: [], matched: ['WDMOD'] });
  });
});

describe('a broken SVD file', () => {
  it.each([
    ['a tag left open', '\n<peripheral>', /^2 error map-syntax/],
    ['a number that is none', watchdog({ addressOffset: 'zero' }), /^2 error map-syntax/],
    ['no address', peripheral('A', 0, register({ name: 'P1' })), /^2 error map-syntax/],
    ['an unknown original', derived('B', 'A', 0), /^2 error map-syntax/],
    ['a circle of originals', derived('B', 'A', 0) + derived('A', 'B', 0), /^2 error map-syntax/],
    ['an original inside itself', derived('A.P1', 'A', 0), /^2 error map-syntax/],
    ['an endless name', watchdog({ name: 'R'.repeat(1025) }), /^2 error too-many-items/],
    ['an absurd array', watchdog({ name: 'R%s', dim: '0xFFFFFFFF', dimIncrement: 1 }), /^2 error too-many-items/],
  ])('is refused at the line of %s', (_, peripherals, finding) => {
    expect(svd(peripherals)).toMatchObject({ found: [expect.stringMatching(finding)], matched: [] });
  });

  it('cannot bring in other text by entities', () => {
    const doctype = '<!DOCTYPE device [<!ENTITY name "WDMOD">]>';
    const { found } = compare(`${doctype}<device><peripherals>${watchdog({ name: '&name;' })}</peripherals></device>`);
    expect(found).toEqual(['1 error no-registers-found']);
  });
});

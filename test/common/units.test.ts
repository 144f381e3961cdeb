import { describe, expect, it } from 'vitest';
import { cyclesIn, formatDuration, parseDuration, parseFrequency, parseNumber } from '../../common/units.js';

describe('durations', () => {
  it.each([
    ['250us', 250e-6],
    ['250µs', 250e-6],
    ['10 MS', 0.01],
    ['.5s', 0.5],
    ['1e-7s', 1e-7],
    ['2min', 120],
    ['1.5h', 5400],
    ['0', 0],
  ])('%s is %d seconds', (text, seconds) => expect(parseDuration(text)).toBe(seconds));

  it.each(['', '10', 'ms', '-1ms', '1,5ms', '1.2.3s', '10 days', '1constructor'])('refuses "%s"', (text) =>
    expect(() => parseDuration(text)).toThrow(/is not a duration; write it like/),
  );

  it('counts whole cycles exactly where floats would be off by one', () => {
    for (let ms = 1; ms < 2000; ms++) expect(cyclesIn(`${ms / 1000}s`, 36e6)).toBe(ms * 36_000);
    expect(cyclesIn('2000h', 36e6)).toBe(259_200_000_000_000);
  });

  it('rounds a part of a cycle up', () => {
    expect(cyclesIn('1us', 14_745_600)).toBe(15);
    expect(cyclesIn('1ns', 36e6)).toBe(1);
  });

  it('refuses more cycles than can be counted exactly', () => expect(() => cyclesIn('1e9h', 36e6)).toThrow(/too long/));

  it.each([
    [0, '0s'],
    [1 / 36e6, '27.7778ns'],
    [250e-6, '250us'],
    [0.0025, '2.5ms'],
    [0.9999999, '1s'],
    [7200, '7200s'],
  ])('prints %d seconds as %s', (seconds, text) => expect(formatDuration(seconds)).toBe(text));
});

describe('frequencies', () => {
  it.each([
    ['36MHz', 36_000_000],
    ['14.7456MHz', 14_745_600],
    ['32.768 khz', 32_768],
    ['20000000', 20_000_000],
    ['0x100', 256],
    [16.1 * 1e6, 16_100_000],
  ])('%s is %d hertz', (text, hertz) => expect(parseFrequency(text)).toBe(hertz));

  it.each(['', '0', '0MHz', 'fast', '36M', -1, NaN, Infinity])('refuses "%s"', (text) =>
    expect(() => parseFrequency(text)).toThrow(/is not a frequency/),
  );
});

describe('numbers', () => {
  it('reads decimal and 0x hex, and no octal', () =>
    expect(['017', '0xff0000', '0XFF'].map(parseNumber)).toEqual([17, 0xff0000, 255]));

  it.each(['', '-1', '1.5', '0x', '99999999999999999999'])('refuses "%s"', (text) =>
    expect(() => parseNumber(text)).toThrow(/not a whole number|too large/),
  );

  it('says how to write hex', () => expect(() => parseNumber('FF0000h')).toThrow('write 0xFF0000'));
});

import { describe, expect, it } from 'vitest';
import { FIRMWARE } from '../../bench/firmware.js';
import { seeds } from '../../seeded.js';
import { expectSameActs, play, statesOf, undisturbed } from './agreement.js';
import { firmwareScenario } from './scenarios.js';

describe.each(FIRMWARE)("the benchmark's program $name", (firmware) => {
  it.each(seeds(1, 2))('runs without a diagnostic, and alike on either engine, under script %i', (seed) => {
    const scenario = firmwareScenario(firmware, seed);
    const expected = statesOf(play(undisturbed(scenario), { engine: 'interpreter' }));
    const actual = statesOf(play(scenario, { engine: 'translator', eager: seed % 2 === 1 }));
    expectSameActs(actual, expected, 'the translator, watched and cut');
    expect(expected.at(-1).diagnostics).toEqual([]);
  });
});

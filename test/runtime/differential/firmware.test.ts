import { describe, expect, it } from 'vitest';
import { FIRMWARE } from '../../bench/firmware.js';
import { seeds } from '../../seeded.js';
import { expectAgreement } from './agreement.js';
import { firmwareScenario } from './scenarios.js';

describe.each(FIRMWARE)("the benchmark's program $name", (firmware) => {
  it.each(seeds(1, 2))('gives one result on either engine, whoever watches it, with script %i', (seed) => {
    const { diagnostics } = expectAgreement(firmwareScenario(firmware, seed));
    expect(diagnostics).toEqual([]);
  });
});

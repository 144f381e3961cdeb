import { describe, it } from 'vitest';
import { seeds } from '../../seeded.js';
import { RELATIVES } from '../../reference-data.js';
import { expectAgreement } from './agreement.js';
import { instructionScenario, randomScenario, relativeScenario } from './scenarios.js';

it.each(seeds(3, 48))('random register program %i gives one result on either engine, whoever watches it', (seed) => {
  expectAgreement(randomScenario(seed));
});

it.each(seeds(0, 5))('random instruction program %i gives one result on either engine, whoever watches it', (seed) => {
  expectAgreement(instructionScenario(seed));
});

describe.each(RELATIVES)('on the %s', (relative) => {
  it.each(seeds(2, 24))('random program %i gives one result on either engine, whoever watches it', (seed) => {
    expectAgreement(relativeScenario(relative, seed));
  });
});

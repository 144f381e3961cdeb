import { it } from 'vitest';
import { seeds } from '../../seeded.js';
import { expectAgreement } from './agreement.js';
import { instructionScenario, randomScenario } from './scenarios.js';

it.each(seeds(3, 48))('random register program %i gives one result on either engine, whoever watches it', (seed) => {
  expectAgreement(randomScenario(seed));
});

it.each(seeds(0, 5))('random instruction program %i gives one result on either engine, whoever watches it', (seed) => {
  expectAgreement(instructionScenario(seed));
});

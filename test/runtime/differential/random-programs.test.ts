import { it } from 'vitest';
import { seeds } from '../../seeded.js';
import { expectAgreement } from './agreement.js';
import { instructionScenario, randomScenario } from './scenarios.js';

/** In this program, one batch translates two versions of a self-modifying routine. */
const TWO_VERSIONS = 517;

it.each([...seeds(4, 48), TWO_VERSIONS])(
  'random register program %i gives one result on either engine, whoever watches it',
  (seed) => {
    expectAgreement(randomScenario(seed));
  },
);

it.each(seeds(1, 10))('random instruction program %i gives one result on either engine, whoever watches it', (seed) => {
  expectAgreement(instructionScenario(seed));
});

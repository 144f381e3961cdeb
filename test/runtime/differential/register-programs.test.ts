import { it } from 'vitest';
import { seeds } from '../../seeded.js';
import { expectAgreement } from './agreement.js';
import { randomScenario } from './scenarios.js';

it.each(seeds(4, 48))('random register program %i gives one result on either engine, whoever watches it', (seed) => {
  expectAgreement(randomScenario(seed));
});

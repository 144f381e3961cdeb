// Checks the arguments that users pass to `formatProfile`.
import { arrayOf, integer, limit, orNumeral, satisfying, shapeOf, text } from '../../../common/arguments/checks.js';
import { refuse } from '../../../common/arguments/refuse.js';

const PROFILE = 'what the function from recordProfile gives';

/** A count need not be an integer, because a user may average several profiles. */
const amount = satisfying('a number', Number.isFinite);

const aProfile = shapeOf(PROFILE, {
  states: amount,
  halted: amount,
  dma: amount,
  routines: arrayOf(shapeOf("a routine's profile", { name: text, calls: amount, self: amount, total: amount })),
  stacks: arrayOf(
    shapeOf("a stack's profile", { top: integer, lowest: integer, bytes: amount, routines: arrayOf(text) }),
  ),
});

export function checkFormatProfile(profile: unknown, maxRoutines: unknown): void {
  if (typeof profile === 'function') refuse('formatProfile: the profile', PROFILE, profile, 'call that function');
  aProfile(profile, 'formatProfile: the profile');
  orNumeral(limit)(maxRoutines, 'formatProfile: the count of routines');
}

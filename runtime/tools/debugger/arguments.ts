// Checks the arguments that users pass to the methods of `Debugger`.
import {
  integerFrom,
  isObject,
  oneOf,
  orNone,
  satisfying,
  syncCallback,
  type Check,
} from '../../../common/arguments/checks.js';
import { optionsOf } from '../../../common/arguments/options.js';
import { refuse } from '../../../common/arguments/refuse.js';
import type { BreakOptions, WatchOptions } from './types.js';

export const aCount = integerFrom(1);

const condition: Check = orNone((value, subject) => {
  if (typeof value === 'function') syncCallback(value, subject);
  else if (typeof value !== 'string') refuse(subject, 'an expression as text, or a function', value);
});

const synonyms = { condition: 'if when cond' };

export const breakOptions = optionsOf<BreakOptions>({ condition }, synonyms);

export const watchOptions = optionsOf<WatchOptions>(
  { condition, on: oneOf(['read', 'write', 'access']), length: aCount },
  { ...synonyms, on: 'access kind type mode read write', length: 'size bytes len' },
);

export const aBreakpoint = satisfying(
  'what break, watch or a catch method gave',
  (value) => isObject(value) && Number.isInteger(value.id),
);

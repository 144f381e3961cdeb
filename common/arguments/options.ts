// Checks an object of options against a table, which the compiler keeps in step with the options' type.
import { InputError } from '../input-error.js';
import { closestName } from '../suggest.js';
import { isObject, type Check } from './checks.js';
import { describe, isPromise, refuse, warn } from './refuse.js';

/** One check for each option. A check is not called for an option whose value is `undefined`. */
export type OptionTable<Options> = { readonly [Name in keyof Options]-?: Check };

/** For each option, other names that callers write by mistake. They are in lower case, separated by spaces. */
export type Synonyms<Options> = { readonly [Name in keyof Options]?: string };

/** Words that get added to an option's name, as in `maxInstructions`, `timeoutMs` and `base_address`. */
const PREFIX = /^(max|min|is|use|enable|num|serial)/;
const SUFFIX = /(ms|us|hz|mhz|seconds|mode|name|names|path|file|dir|addr|address|count|limit|speed|rate|frequency)$/;

function withoutAffixes(name: string): string[] {
  const plain = name.toLowerCase().replace(/[-_ ]/g, '');
  return [plain, plain.replace(PREFIX, ''), plain.replace(SUFFIX, ''), plain.replace(PREFIX, '').replace(SUFFIX, '')];
}

/** Makes a check of a whole object of options, which may be `undefined`. Pass it the function's name as subject. */
export function optionsOf<Options>(table: OptionTable<Options>, synonyms: Synonyms<Options> = {}): Check {
  const checks = new Map<string, Check>(Object.entries(table));
  const names = [...checks.keys()];

  function isCalled(name: string, other: string): boolean {
    const words = [name.toLowerCase(), ...(synonyms[name as keyof Options]?.split(' ') ?? [])];
    return withoutAffixes(other).some((word) => words.includes(word));
  }

  function refuseNonObject(value: unknown, subject: string): never {
    const meant = isPromise(value) ? undefined : names.find((name) => accepts(checks.get(name), value));
    const hint = meant && typeof value === 'string' ? `write { ${meant}: ${describe(value)} }` : undefined;
    refuse(`${subject}: the options`, `an object, with any of ${names.join(', ')}`, value, hint);
  }

  return (value, subject) => {
    if (value === undefined) return;
    if (!isObject(value)) refuseNonObject(value, subject);
    for (const key of Object.keys(value)) {
      if (checks.has(key)) continue;
      // If the real option is given too, a synonym of it is probably the caller's own data and no mistake.
      const meant = closestName(key, names) ?? names.find((name) => value[name] === undefined && isCalled(name, key));
      if (meant) throw new InputError(`${subject} has no option ${describe(key)}; did you mean ${meant}?`);
      warn(`${subject} has no option ${describe(key)}, and ignores it; it takes ${names.join(', ')}`);
    }
    for (const name of names) {
      const given = value[name];
      if (given !== undefined) checks.get(name)?.(given, `${subject}: ${name}`);
    }
  };
}

function accepts(check: Check | undefined, value: unknown): boolean {
  try {
    check?.(value, '');
    return true;
  } catch {
    return false;
  }
}

// Explains a wrong use of an object's members, which JavaScript would let pass or answer with a TypeError.
import { InputError } from '../input-error.js';
import { closestName } from '../suggest.js';
import { warn } from './refuse.js';

/** Makes assigning to a class's getters an `InputError`. `hints` say how to change those that can be changed. */
export function refuseAssignments<Instance extends object>(
  { prototype }: { readonly prototype: Instance },
  hints: { readonly [Name in keyof Instance]?: string } = {},
): void {
  for (const [name, { get, set }] of Object.entries(Object.getOwnPropertyDescriptors(prototype as object))) {
    if (!get || set) continue;
    const hint = hints[name as keyof Instance];
    Object.defineProperty(prototype, name, {
      set() {
        throw new InputError(`${name} cannot be assigned to${hint ? `; ${hint}` : ''}`);
      },
    });
  }
}

interface NamedMembers {
  /** Completed by a name: `the TMP91C829 has no pin`. */
  readonly missing: string;
  /** Follows a name, and changes that member: `.drive(1)`. */
  readonly change: string;
}

/**
 * Makes a table of pins or registers warn of a name that it lacks. The member is still undefined and nothing is
 * thrown, since programs ask in that way what a chip has.
 */
export function guardNames<Table extends object>(table: Table, { missing, change }: NamedMembers): Table {
  const names = Object.getOwnPropertyNames(table);

  function explain(name: string): void {
    const meant = closestName(name, names);
    // Other names, such as `then` and `toJSON`, are asked for by JavaScript itself and by test runners.
    if (meant || /^[A-Z]/.test(name)) warn(`${missing} ${name}${meant ? `; did you mean ${meant}?` : ''}`);
  }

  return new Proxy(table, {
    get(target, name) {
      if (typeof name === 'string' && !(name in target)) explain(name);
      return target[name as keyof Table];
    },
    set(target, name, value) {
      if (typeof name === 'string' && !(name in target)) explain(name);
      // An object is a test's stand-in for the member.
      else if (typeof name === 'string' && typeof value !== 'object') {
        throw new InputError(`${name} cannot be assigned to; use ${name}${change}`);
      }
      return Reflect.set(target, name, value);
    },
  });
}

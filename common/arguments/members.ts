// Turns a wrong use of an object's members into a clear message. JavaScript would ignore it or throw a TypeError.
import { InputError } from '../input-error.js';
import { closestName } from '../suggest.js';
import { warn } from './refuse.js';

/** Makes an assignment to any of a class's getters throw an `InputError`. `hints` say what to write instead. */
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

/** Lets Node's console show the members of a table, and not their getters. */
const INSPECT = Symbol.for('nodejs.util.inspect.custom');

interface NamedMembers {
  /** The start of the warning, which the unknown name completes: `the TMP91C829 has no pin`. */
  readonly missing: string;
  /** The call to suggest in place of an assignment to a member: `.drive(1)`. */
  readonly change: string;
}

/**
 * Wraps a table of pins or registers, so that using an unknown name prints a warning. The result is still undefined and
 * nothing is thrown, because programs test for a pin or a register in that way.
 */
export function guardNames<Table extends object>(table: Table, { missing, change }: NamedMembers): Table {
  const names = Object.getOwnPropertyNames(table);

  function explain(name: string): void {
    const meant = closestName(name, names);
    // Stay silent on other names, such as `then` and `toJSON`, which JavaScript and test runners look up themselves.
    if (meant || /^[A-Z]/.test(name)) warn(`${missing} ${name}${meant ? `; did you mean ${meant}?` : ''}`);
  }

  // A Proxy makes every lookup several times slower. As the prototype, it sees only the names that the table lacks.
  const fallback = new Proxy<object>(
    { [INSPECT]: () => table },
    {
      get(target, name, receiver) {
        if (typeof name === 'string' && !(name in target)) explain(name);
        return Reflect.get(target, name, receiver) as unknown;
      },
      set(target, name, value, receiver) {
        if (typeof name === 'string' && !(name in target)) explain(name);
        return Reflect.set(target, name, value, receiver);
      },
    },
  );
  const guarded = Object.create(fallback) as Table;
  for (const name of names as (keyof Table & string)[]) {
    let member = table[name];
    Object.defineProperty(guarded, name, {
      enumerable: Object.prototype.propertyIsEnumerable.call(table, name),
      configurable: true,
      get: () => member,
      set(value: typeof member) {
        // An object may be assigned, so that a test can replace the member with a mock.
        if (typeof value !== 'object') throw new InputError(`${name} cannot be assigned to; use ${name}${change}`);
        member = value;
      },
    });
  }
  return guarded;
}

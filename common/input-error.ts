/** A user's mistake. Its message names the place and the cause, and is all that the user needs to see. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

// The library, the generator and each generated module have a copy of this class. `instanceof` must see just one.
const BRAND = Symbol.for('tlcs900.InputError');
Object.defineProperty(InputError.prototype, BRAND, { value: true });
Object.defineProperty(InputError, Symbol.hasInstance, {
  value(this: typeof InputError, value: unknown): boolean {
    if (this === InputError) return BRAND in Object(value);
    return Object.prototype.isPrototypeOf.call(this.prototype, value as object);
  },
});

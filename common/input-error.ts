/** An error caused by the user's input. Its message says where and why, so no stack trace needs to be shown. */
export class InputError extends Error {
  /** Always `InputError`, also in subclasses. */
  override readonly name = 'InputError';
}

// The library, the generator and each generated module have their own copy of this class. A shared symbol makes
// `instanceof InputError` true for an error from any of the copies.
const BRAND = Symbol.for('tlcs900.InputError');
Object.defineProperty(InputError.prototype, BRAND, { value: true });
Object.defineProperty(InputError, Symbol.hasInstance, {
  value(this: typeof InputError, value: unknown): boolean {
    if (this === InputError) return BRAND in Object(value);
    return Object.prototype.isPrototypeOf.call(this.prototype, value as object);
  },
});

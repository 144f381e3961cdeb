import type { Field, Register } from '../model.js';
import type { Place } from '../../common/reporter.js';
import type { FieldReference } from '../support/chip-description.js';
import type { Context } from './context.js';

interface Target {
  readonly register: Register;
  readonly field: Field;
}

/** Finds fields by `REGISTER.FIELD`, or by the field's name alone where only one register has it. */
export class FieldIndex {
  private readonly targets = new Map<string, Target[]>();

  constructor(
    registers: readonly Register[],
    private readonly context: Context,
  ) {
    for (const register of registers) {
      for (const field of register.fields) {
        for (const name of [field.name, `${register.name}.${field.name}`]) {
          const targets = this.targets.get(name) ?? [];
          targets.push({ register, field });
          this.targets.set(name, targets);
        }
      }
    }
  }

  has(name: string): boolean {
    return this.targets.has(name);
  }

  find(name: string, at: Place): FieldReference | undefined {
    const targets = this.targets.get(name);
    if (!targets) {
      this.context.reportUnknown('field', name, at, this.targets.keys());
      return undefined;
    }
    const [{ register, field }, other] = targets;
    if (other && other.register.name !== register.name) {
      this.context.files.error(
        'ambiguous-name',
        at,
        `both ${register.name} and ${other.register.name} have a field ${name}`,
        {
          related: [{ at: [other.field.spec], message: `${other.register.name}.${name} is defined here` }],
          hint: `write ${register.name}.${name}`,
        },
      );
    }
    return {
      name: `${register.name}.${field.name}`,
      address: register.address,
      shift: field.shift,
      width: field.width,
    };
  }

  /** Finds the field whose name is the value of `spec[key]`. Undefined if `spec` has no such member. */
  member<Key extends string>(spec: Readonly<Partial<Record<Key, string>>>, key: Key): FieldReference | undefined {
    const name = spec[key];
    return name === undefined ? undefined : this.find(name, [spec, key]);
  }
}

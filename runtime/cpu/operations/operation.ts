// The types of operations. An operation is the behaviour of one mnemonic, written against `Core`.
import type { Instruction } from '../../../generated/cpu/index.js';
import type { Size } from '../../../generated/support/cpu-description.js';
import type { Core, Int } from '../core.js';

export type OperationName = Instruction['operation'];

/** A decoded instruction of the named operations. An operation with no operand size must not read `size`. */
export type InstructionOf<Name extends OperationName> = Extract<Instruction, { operation: Name }> & { size: Size };

/** An operation that branches, in two parts. */
export interface Conditional<Form> {
  /** Does the work that comes before the branch, and returns 1 if the branch is taken. */
  condition<V>(c: Core<V>, instruction: Form): Int<V>;
  /** Does the work of the taken branch. */
  taken<V>(c: Core<V>, instruction: Form): void;
}

export type Operation<Name extends OperationName> = <V>(c: Core<V>, instruction: InstructionOf<Name>) => void;

export type Operations<Names extends OperationName> = {
  readonly [Name in Names]: <V>(c: Core<V>, instruction: InstructionOf<Name>) => void;
};

export type Conditionals<Names extends OperationName> = { readonly [Name in Names]: Conditional<InstructionOf<Name>> };

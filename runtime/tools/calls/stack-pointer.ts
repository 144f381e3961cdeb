// Recognises the instructions that load or save XSP. The call stack uses them to detect task switches and longjmp.
import type { Instruction } from '../../../generated/cpu/index.js';
import type { Operand, Undefined } from '../../../generated/support/instruction.js';

/**
 * `value`: XSP itself was copied. `address`: LDA computed an address from XSP, perhaps only that of a local variable.
 */
export type Copy = 'value' | 'address';

const isXsp = (operand: Operand | undefined): boolean =>
  operand?.kind === 'register' && (operand.register.name === 'XSP' || operand.register.name === 'SP');

const isOnStack = (operand: Operand): boolean =>
  operand.kind === 'address' && operand.address.kind !== 'absolute' && operand.address.base.name === 'XSP';

/** Whether the instruction gives XSP a value that does not come from XSP. */
export function loadsStackPointer(instruction: Instruction | Undefined): boolean {
  switch (instruction.operation) {
    case 'LD':
    case 'LDC':
    case 'POP':
      return isXsp(instruction.operands[0]);
    case 'LDA':
      return isXsp(instruction.operands[0]) && !isOnStack(instruction.operands[1]);
    case 'EX':
      return instruction.operands.some(isXsp);
    default:
      return false;
  }
}

/** How the instruction saves the value of XSP, if it does. */
export function copyOfStackPointer(instruction: Instruction | Undefined): Copy | undefined {
  switch (instruction.operation) {
    case 'LD':
    case 'LDC':
    case 'PUSH':
      return isXsp(instruction.operands.at(-1)) ? 'value' : undefined;
    case 'LDA':
      return !isXsp(instruction.operands[0]) && isOnStack(instruction.operands[1]) ? 'address' : undefined;
    case 'EX':
      return instruction.operands.some(isXsp) ? 'value' : undefined;
    default:
      return undefined;
  }
}

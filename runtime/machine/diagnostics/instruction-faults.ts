// The diagnostics for undefined opcodes, and for uses of an instruction that the CPU's manual forbids.
import { hexBytes } from '../../../common/hex-text.js';
import { hex } from '../../../common/hex.js';
import type { Undefined } from '../../../generated/support/instruction.js';
import { Misuse } from '../../cpu/misuse.js';
import type { CpuContext } from '../cpu-context.js';
import type { CodeFinder } from './code-finder.js';

export function reportUndefined(
  { bus, diagnostics, engine }: CpuContext,
  finder: CodeFinder,
  { address, length }: Undefined,
): void {
  const { addressMask } = engine.interpreter.layout;
  const at = hex(address, 6);
  const bytes = Array.from({ length }, (_, index) => bus.peek((address + index) & addressMask));
  const isData = finder.isData(address);
  const cause = finder.isOverwritten(address, length)
    ? '; they have been overwritten since they were loaded'
    : isData
      ? '; the source has data there'
      : '';
  const fault = `the bytes at ${at} are no instruction, so the CPU traps (${hexBytes(bytes)})`;
  diagnostics.report('undefined-opcode', at, fault + cause);
}

export function reportMisuse({ diagnostics, engine }: CpuContext, misuse: Misuse, address: number): void {
  const { cache, interpreter } = engine;
  const instruction = cache.peekAt(address);
  if (instruction.operation === undefined) return;
  const { mnemonic, operands, size } = instruction;
  const report = (code: string, message: string, subject = hex(address)): void =>
    diagnostics.report(code, subject, message, address);
  switch (misuse) {
    case Misuse.unassignedControlRegister: {
      const code = operands.find((operand) => operand.kind === 'control')?.register.name;
      const fault = `${mnemonic} used the code ${code}, but no ${size * 8}-bit control register has it`;
      // Such code usually saves or restores many control registers in a row, so all of them share one entry.
      return report('unassigned-control-register', `${fault}; a read gives 0, and a write is dropped`, mnemonic);
    }
    case Misuse.popStatusWhileEnabled:
      return report('forbidden-instruction', `${mnemonic} SR ran while interrupts were enabled; put DI before it`);
    case Misuse.fixedBitCleared: {
      const bits = hex(interpreter.layout.mustWriteOne, 4);
      return report(
        'wrong-fixed-bit',
        `${mnemonic} asked for minimum mode, which this CPU lacks; SR must be loaded with the bits ${bits} set`,
      );
    }
    case Misuse.missingBit:
      return report('undefined-result', `${mnemonic} was given a bit number above 7 for a byte`);
    case Misuse.badModulus: {
      const modulus = operands.find((operand) => operand.kind === 'immediate')?.value;
      return report(
        'undefined-result',
        `${mnemonic} was given the modulus ${modulus}, which is no power of two in its range`,
      );
    }
  }
}

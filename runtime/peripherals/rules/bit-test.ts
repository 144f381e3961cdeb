// Tells whether a register is being read by an instruction that tests one bit of it.
import type { CpuService } from '../../../generated/support/services.js';

const BIT_TESTS: ReadonlySet<string> = new Set(['BIT', 'TSET', 'LDCF', 'ANDCF', 'ORCF', 'XORCF']);

/**
 * The number of the bit at this address that the present instruction tests. The instruction must have an immediate bit
 * number and an absolute address: translated code holds CPU registers in local variables, so an operand in a register
 * cannot be read here.
 */
export function bitBeingTested(cpu: CpuService, address: number): number | undefined {
  if (!cpu.running) return undefined;
  const instruction = cpu.instructionAt(cpu.pc);
  if (instruction.operation === undefined || !BIT_TESTS.has(instruction.operation)) return undefined;
  const [bit, target] = instruction.operands;
  if (bit?.kind !== 'immediate' || target?.kind !== 'memory') return undefined;
  return target.address.kind === 'absolute' && target.address.value === address ? bit.value : undefined;
}

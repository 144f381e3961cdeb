// Tells whether a register is being read by an instruction that tests one bit of it.
import { Slot } from '../../cpu/layout.js';
import type { System } from '../../machine/system.js';

const BIT_TESTS: ReadonlySet<string> = new Set(['BIT', 'TSET', 'LDCF', 'ANDCF', 'ORCF', 'XORCF']);

/**
 * The bit at this address that the present instruction tests, if it names both outright. Translated code keeps
 * registers to itself, so an address in a register cannot be known here.
 */
export function bitBeingTested(system: System, address: number): number | undefined {
  if (!system.sequencer.running) return undefined;
  const instruction = system.engine.cache.peekAt(system.slots[Slot.PC]);
  if (instruction.operation === undefined || !BIT_TESTS.has(instruction.operation)) return undefined;
  const [bit, target] = instruction.operands;
  if (bit?.kind !== 'immediate' || target?.kind !== 'memory') return undefined;
  return target.address.kind === 'absolute' && target.address.value === address ? bit.value : undefined;
}

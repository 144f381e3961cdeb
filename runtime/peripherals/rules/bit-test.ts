// Tells whether a register is being read by an instruction that tests one bit of it.
import { decoderFor, type Instruction } from '../../../generated/cpu/index.js';
import type { Undefined } from '../../../generated/support/instruction.js';
import { Cell } from '../../cpu/layout.js';
import type { System } from '../../machine/system.js';

const BIT_TESTS: ReadonlySet<string> = new Set(['BIT', 'TSET', 'LDCF', 'ANDCF', 'ORCF', 'XORCF']);

function instructionAtPc({ chip, cells, engine, bus }: System): Instruction | Undefined {
  const pc = cells[Cell.PC];
  const { addressMask } = engine.evaluator.layout;
  return (
    engine.cache.find(pc)?.executable.instruction ??
    decoderFor(chip.cpu)((address) => bus.peek(address & addressMask), pc)
  );
}

/**
 * The bit at this address that the present instruction tests, if it names both outright. Translated code keeps
 * registers to itself, so an address in a register cannot be known here.
 */
export function bitBeingTested(system: System, address: number): number | undefined {
  if (!system.sequencer.running) return undefined;
  const instruction = instructionAtPc(system);
  if (instruction.operation === undefined || !BIT_TESTS.has(instruction.operation)) return undefined;
  const [bit, target] = instruction.operands;
  if (bit?.kind !== 'immediate' || target?.kind !== 'memory') return undefined;
  return target.address.kind === 'absolute' && target.address.value === address ? bit.value : undefined;
}

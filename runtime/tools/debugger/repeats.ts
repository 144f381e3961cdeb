// An interrupt may break into a repeat such as LDIR, and its handler returns to the same address. The CPU cannot tell
// that from a new start, but a breakpoint must.
import type { Operand } from '../../../generated/support/instruction.js';
import { Cell } from '../../cpu/layout.js';
import { readRegister } from '../../cpu/operands.js';
import { readStatus } from '../../cpu/status.js';
import { stackPointerOf } from '../../machine/stack.js';
import type { System } from '../../machine/system.js';

/** A repeat that an interrupt has broken into. */
export interface Suspension {
  readonly stackPointer: number;
  /** The repeat goes on when the CPU has these again. */
  readonly registers: readonly number[];
  /** The cycle at which it was seen to go on. */
  readonly resumedAt?: number;
}

/** One for each task and each nested handler is enough. */
const MAX_SUSPENSIONS = 64;

export class InterruptedRepeats {
  /** Replaced rather than changed, so that checkpoints can share it. */
  suspended: readonly Suspension[] = [];

  constructor(private readonly system: System) {}

  /** Takes note of interrupted repeats until the result is called. */
  listen(): () => void {
    const { system } = this;
    system.sequencer.onRepeatInterrupted = () =>
      this.keep({ stackPointer: stackPointerOf(system), registers: this.readRegisters() });
    return () => (system.sequencer.onRepeatInterrupted = undefined);
  }

  /** Whether the instruction at PC is a repeat that goes on where it was interrupted. */
  isResuming(): boolean {
    const { now } = this.system.scheduler;
    const stackPointer = stackPointerOf(this.system);
    const found = this.suspended.find((each) => each.stackPointer === stackPointer);
    if (!found || (found.resumedAt ?? now) !== now) return false;
    if (this.readRegisters().some((value, index) => value !== found.registers[index])) return false;
    this.keep({ ...found, resumedAt: now });
    return true;
  }

  private keep(suspension: Suspension): void {
    const others = this.suspended.filter(({ stackPointer }) => stackPointer !== suspension.stackPointer);
    this.suspended = [...others.slice(1 - MAX_SUSPENSIONS), suspension];
  }

  /** PC, SR, and the registers that the repeat at PC steps. */
  private readRegisters(): number[] {
    const { cells, engine } = this.system;
    const pc = cells[Cell.PC];
    const core = engine.evaluator.atRest();
    const instruction = engine.cache.peekAt(pc);
    const operands: readonly Operand[] = instruction.operation ? instruction.operands : [];
    const pointers = operands.flatMap((each) =>
      each.kind === 'memory' && 'base' in each.address ? each.address.base : [],
    );
    return [pc, readStatus(core), ...[core.layout.implied.BC, ...pointers].map((each) => readRegister(core, each))];
  }
}

// An interrupt may break into a repeat such as LDIR, and its handler returns to the same address. The CPU cannot tell
// that from a new start, but a breakpoint and a wait for a symbol must.
import { Slot } from '../cpu/layout.js';
import { readRegister } from '../cpu/operands.js';
import { readStatus } from '../cpu/status.js';
import { stackPointerOf } from './stack.js';
import type { Scheduler } from './clocks/scheduler.js';
import type { CpuContext } from './cpu-context.js';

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
  /** The latest first. Replaced rather than changed, so that checkpoints can share it. */
  suspended: readonly Suspension[] = [];

  constructor(
    private readonly context: CpuContext,
    private readonly scheduler: Scheduler,
  ) {}

  /** Call it before an interrupt breaks into the repeat at PC. */
  suspend(): void {
    this.keep({ stackPointer: stackPointerOf(this.context), registers: this.readRegisters() });
  }

  /** Whether the instruction at PC is a repeat that goes on where it was interrupted. */
  isResuming(): boolean {
    const { now } = this.scheduler;
    const stackPointer = stackPointerOf(this.context);
    const found = this.suspended.find((each) => each.stackPointer === stackPointer);
    if (!found || (found.resumedAt ?? now) !== now) return false;
    if (this.readRegisters().some((value, index) => value !== found.registers[index])) return false;
    this.keep({ ...found, resumedAt: now });
    return true;
  }

  private keep(suspension: Suspension): void {
    const kept = [suspension];
    for (const other of this.suspended) {
      if (other.stackPointer !== suspension.stackPointer && kept.length < MAX_SUSPENSIONS) kept.push(other);
    }
    this.suspended = kept;
  }

  /** PC, SR, and the registers that the repeat at PC steps. Plain loops, as this is part of taking an interrupt. */
  private readRegisters(): number[] {
    const { slots, engine } = this.context;
    const pc = slots[Slot.PC];
    const core = engine.interpreter.atRest();
    const instruction = engine.cache.peekAt(pc);
    const values = [pc, readStatus(core), readRegister(core, core.layout.implied.BC)];
    for (const operand of instruction.operation ? instruction.operands : []) {
      if (operand.kind === 'memory' && operand.address.kind !== 'absolute') {
        values.push(readRegister(core, operand.address.base));
      }
    }
    return values;
  }
}

// An interrupt can suspend a repeat instruction such as LDIR, and the handler then returns to the same address. The CPU
// treats that like a new start. A breakpoint or a wait for a symbol must not trigger again, so this file tells the two
// apart.
import { Slot } from '../cpu/layout.js';
import { readRegister } from '../cpu/operands.js';
import { readStatus } from '../cpu/status.js';
import type { Scheduler } from './clocks/scheduler.js';
import type { CpuContext } from './cpu-context.js';
import { stackPointerOf } from './stack.js';

/** A repeat instruction that an interrupt has suspended. */
export interface Suspension {
  readonly stackPointer: number;
  /** The repeat is resuming when the CPU's registers have these values again. */
  readonly registers: readonly number[];
  /** The cycle at which the repeat was seen to resume. */
  readonly resumedAt?: number;
}

/** Enough for one suspended repeat in each task and in each nested handler. */
const MAX_SUSPENSIONS = 64;

export class InterruptedRepeats {
  /** The latest comes first. The array is replaced, never changed, so that the debugger's checkpoints can share it. */
  suspended: readonly Suspension[] = [];

  constructor(
    private readonly context: CpuContext,
    private readonly scheduler: Scheduler,
  ) {}

  /** Call it before an interrupt suspends the repeat at PC. */
  suspend(): void {
    this.keep({ stackPointer: stackPointerOf(this.context), registers: this.readRegisters() });
  }

  /** Whether the instruction at PC is a repeat that resumes after an interrupt. */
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

  /** Returns PC, SR, and the registers that the repeat at PC changes. Plain loops keep interrupt entry fast. */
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

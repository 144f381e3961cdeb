// Reports the cause when firmware crashes, and counts all later diagnostics under one entry. It checks only code that
// has not been decoded yet and accesses that already cause a diagnostic, so it does not slow down correct firmware.
import { hex } from '../../../common/hex.js';
import type { Instruction } from '../../../generated/cpu/index.js';
import { maskFor } from '../../cpu/core.js';
import { Slot } from '../../cpu/layout.js';
import type { CpuContext } from '../cpu-context.js';
import { ADDRESS_BYTES, looksLikeStatus, nestingOf, stackPointerOf, STATUS_BYTES } from '../stack.js';
import type { CodeFinder } from './code-finder.js';
import { describeStackFault, isRam, currentStackAccess } from './stack-fault.js';

const STACK = 'XSP';
const AFTER_CRASH =
  'further diagnostics follow from the crash; until the firmware restarts, they are only counted here';

/** A transfer of control to an address that holds no code. */
interface BadJump {
  /** The address of the instruction that made the jump, or that the interrupt came before. */
  readonly from: number;
  /** The interrupt whose vector led to the address. Null if an instruction did. */
  readonly interrupt: { readonly name: string; readonly vectorAddress: number } | null;
}

interface CrashState {
  crashed: boolean;
  /** The address in the reset vector at the time of the crash. The crash ends when the CPU gets there. */
  restart: number;
  /** The bad jump that has not been reported yet. */
  arrival: BadJump | null;
}

const noCrash = (): CrashState => ({ crashed: false, restart: 0, arrival: null });

export class CrashCheck {
  state = noCrash();
  /** The return address of a routine that `call()` is running. A jump there is no crash, even if it holds no code. */
  callReturnAddress: number | undefined = undefined;

  constructor(
    private readonly context: CpuContext,
    private readonly finder: CodeFinder,
  ) {}

  /** The bad jump that has not been reported yet, if there is one. */
  get pendingBadJump(): BadJump | null {
    return this.state.arrival;
  }

  migrateState(saved: object | undefined): object {
    return saved ?? noCrash();
  }

  /** Ends a crash. Call it at a reset, and when a test or the debugger sets PC. */
  recover(): void {
    const { crashed } = this.state;
    this.state = noCrash();
    // Blank memory was decoded during the crash. Drop that code, or the next jump there would not be checked.
    if (crashed) this.context.engine.cache.flush();
  }

  /** Handles a diagnostic that is only a symptom of a crash or a bad stack. Returns whether it has handled it. */
  intercept(code: string): boolean {
    const { context } = this;
    const { diagnostics, runState } = context;
    // The watchdog's job is to end a crash, so its overflow is always reported.
    if (!runState.running || code === 'watchdog-overflow') return false;
    if (this.state.arrival) this.reportBadJump(this.state.arrival);
    if (this.state.crashed) {
      if (!diagnostics.silenced.has(code)) diagnostics.record('after-crash', '', AFTER_CRASH);
      return true;
    }
    const access = currentStackAccess(context);
    if (!access || isRam(context, access.address) || diagnostics.silenced.has('bad-stack')) return false;
    const { message, overflowed } = describeStackFault(context, access);
    // Only an overflow is a crash at once. Any other bad stack does no harm until something is popped from it.
    if (overflowed) this.reportCrash('bad-stack', STACK, message);
    else diagnostics.record('bad-stack', STACK, message + this.noteOnData(context.slots[Slot.PC]));
    return true;
  }

  /**
   * Called when a store has changed a byte of code that has run. A push over loaded code is a stack overflow. A push
   * over code that firmware has copied to RAM is allowed.
   */
  onOverwrite(address: number): void {
    const access = this.state.crashed ? undefined : currentStackAccess(this.context);
    if (!access?.writing || access.address !== address || this.finder.loadedAt(address) === undefined) return;
    const event = `${access.actor} overwrote the code at ${hex(address, 6)}`;
    this.reportCrash(
      'bad-stack',
      STACK,
      `the stack has overflowed: ${event}; look for endless recursion, or move the stack`,
    );
  }

  /** Called when the CPU has taken an interrupt before the instruction at `from`. */
  afterInterrupt(name: string, vectorAddress: number, from: number): void {
    if (this.describeBadPc()) this.state.arrival = { from, interrupt: { name, vectorAddress } };
  }

  /** Called when the instruction at `from` has brought PC to an address that has not been decoded. */
  afterNewAddress(from: number): void {
    const { slots, bus } = this.context;
    const pc = slots[Slot.PC];
    // The CPU is still inside a run of equal bytes, and the start of that run has been checked already.
    if (from === pc - 1 && bus.peek(from) === bus.peek(pc) && this.finder.loadedAt(from) === undefined) return;
    if (!this.describeBadPc()) return;
    this.state.arrival = { from, interrupt: null };
    this.context.runState.exitEngine();
  }

  /** Called when a run starts at an address that has not been decoded. */
  beforeNewCode(): void {
    const { slots, chip } = this.context;
    const pc = slots[Slot.PC];
    const place = this.describeBadPc();
    if (!place) return;
    const { base, reset } = chip.cpu.vectors;
    if (pc === this.addressAt(base + reset)) {
      this.reportMissingHandler(this.nameOf(reset), 'the chip was reset', base + reset, place, pc);
    } else if (this.finder.isPastEnd(pc)) this.reportCrash('runaway', hex(pc), this.describeRunOffEnd(place), pc - 1);
  }

  /** Call it when the CPU is about to continue after a bad jump. A run that ends before that has not crashed. */
  reportBadJump({ from, interrupt }: BadJump): void {
    this.state.arrival = null;
    const place = this.describeBadPc();
    if (!place) return;
    if (!interrupt) return this.reportBadInstruction(from, place);
    this.reportMissingHandler(interrupt.name, `${interrupt.name} was taken`, interrupt.vectorAddress, place, from);
  }

  private reportBadInstruction(from: number, place: string): void {
    const { slots, chip, bus, engine } = this.context;
    const { finder } = this;
    const pc = slots[Slot.PC];
    // The CPU was in the register area already, because a test or the debugger set PC there.
    if (!bus.hasMemoryAt(from) && !this.context.addressMap.isExternal(from)) return;
    const instruction = engine.cache.peekAt(from);
    if (instruction.operation === undefined || instruction.operation === 'SWI') {
      const { base, entrySize, undefinedInstruction } = chip.cpu.vectors;
      const vector = instruction.operation ? instruction.operands[0].value * entrySize : undefinedInstruction;
      const name = this.nameOf(vector);
      if (pc === this.addressAt(base + vector))
        return this.reportMissingHandler(name, `${name} was taken`, base + vector, place, from);
    }
    if (finder.whyNoCode(from) && !engine.cache.find(from)) {
      const fault = `this instruction changed the memory map, and left the CPU at ${hex(pc, 6)}, ${place}`;
      return this.reportCrash('runaway', hex(from), fault, from);
    }
    if (finder.isPastEnd(pc) || pc === from + instruction.length || instruction.operation === undefined) {
      return this.reportCrash('runaway', hex(from), this.describeRunOffEnd(place), from);
    }
    this.reportWildJump(instruction, place, from);
  }

  /**
   * If PC is at an address with no code, returns text that describes the place. During a crash it always returns
   * undefined, and it ends the crash if PC has reached the restart address.
   */
  private describeBadPc(): string | undefined {
    const { finder, state } = this;
    const pc = this.context.slots[Slot.PC];
    if (!state.crashed) return pc === this.callReturnAddress ? undefined : finder.whyNoCode(pc);
    if (pc === state.restart && !finder.whyNoCode(pc)) this.recover();
    return undefined;
  }

  private describeRunOffEnd(place: string): string {
    const pc = hex(this.context.slots[Slot.PC], 6);
    return `the CPU ran off the end of the code, to ${pc}, ${place}; a jump or a return is missing`;
  }

  private reportMissingHandler(name: string, event: string, vectorAddress: number, place: string, from: number): void {
    const target = hex(this.context.slots[Slot.PC], 6);
    const fault = `${event}, but has no handler: its vector at ${hex(vectorAddress, 6)} leads to ${target}, ${place}`;
    const remedy = this.finder.isOverwritten(vectorAddress, ADDRESS_BYTES)
      ? 'the vector has been overwritten since it was loaded'
      : "put the handler's address in the vector";
    this.reportCrash(
      'missing-handler',
      name,
      `${fault}; ${this.finder.images().length > 0 ? remedy : 'no image is loaded'}`,
      from,
    );
  }

  private reportWildJump(instruction: Instruction, place: string, from: number): void {
    const { context } = this;
    const { slots, engine } = context;
    const { layout } = engine.interpreter;
    const { operation, mnemonic, operands, length } = instruction;
    let message = `${mnemonic} went to ${hex(slots[Slot.PC], 6)}, ${place}`;
    if (this.finder.isOverwritten(from, length)) {
      message += '; this instruction has been overwritten since it was loaded';
    } else if (operation === 'RET' || operation === 'RETD' || operation === 'RETI') {
      const dropped = ADDRESS_BYTES + (operation === 'RETD' ? operands[0].value : 0);
      const frame = (stackPointerOf(context) - dropped) & layout.addressMask;
      const outside = [frame, frame + ADDRESS_BYTES - 1].find((address) => !isRam(context, address));
      if (outside !== undefined && !context.diagnostics.silenced.has('bad-stack')) {
        const fault = describeStackFault(context, { actor: mnemonic, address: outside, writing: false });
        return this.reportCrash('bad-stack', STACK, fault.message, from);
      }
      message += `; it took that address from the stack at ${hex(frame, 6)}, ${this.whyBadReturn(operation, frame)}`;
    }
    this.reportCrash('runaway', hex(from), message, from);
  }

  private whyBadReturn(operation: string, frame: number): string {
    const { status } = this.context.chip.cpu;
    const nesting = nestingOf(this.context);
    const holdsStatus = (at: number): boolean => looksLikeStatus(this.addressAt(at) & maskFor(STATUS_BYTES), status);
    if (operation === 'RETI' && !holdsStatus(frame - STATUS_BYTES)) {
      const cause = nesting < 0 ? 'a routine ends with RET' : "the handler's pushes and pops do not balance";
      return `where no interrupt has left its frame; ${cause}`;
    }
    if (operation !== 'RETI' && nesting > 0 && holdsStatus(frame)) {
      return "where an interrupt's frame is; a handler ends with RETI";
    }
    return 'so pushes and pops do not balance, or the stack was overwritten';
  }

  private reportCrash(code: string, subject: string, message: string, pc = this.context.slots[Slot.PC]): void {
    const { chip, diagnostics, engine } = this.context;
    if (diagnostics.silenced.has(code)) return;
    const restart = this.addressAt(chip.cpu.vectors.base + chip.cpu.vectors.reset);
    this.state = { crashed: true, restart, arrival: null };
    // The engine reports only jumps to code that has not been decoded, so drop the code at the restart address.
    engine.cache.forget(restart);
    diagnostics.record(code, subject, message + this.noteOnData(pc), pc);
  }

  private noteOnData(pc: number): string {
    return this.finder.isData(pc) ? ' (the CPU was already in what the source has as data)' : '';
  }

  private nameOf(vector: number): string {
    return this.context.chip.interrupts.find((each) => each.vector === vector)?.name ?? `vector ${hex(vector)}`;
  }

  /** Reads the pointer that is stored at `address`. */
  private addressAt(address: number): number {
    const { bus, engine } = this.context;
    const { addressMask } = engine.interpreter.layout;
    let value = 0;
    for (let index = 0; index < ADDRESS_BYTES; index++)
      value |= bus.peek((address + index) & addressMask) << (index * 8);
    return value & addressMask;
  }
}

// Names the cause when firmware crashes, and folds the diagnostics that follow from it into one.
// It looks only at code that has not been decoded yet and at accesses that draw a diagnostic, so it costs no speed.
import type { Instruction } from '../../../generated/cpu/index.js';
import { hex } from '../../../common/hex.js';
import { maskFor } from '../../cpu/core.js';
import { Slot } from '../../cpu/layout.js';
import { ADDRESS_BYTES, looksLikeStatus, nestingOf, stackPointerOf, STATUS_BYTES } from '../stack.js';
import type { CpuContext } from '../cpu-context.js';
import type { CodeFinder } from './code-finder.js';
import { describeStackFault, isRam, currentStackAccess } from './stack-fault.js';

const STACK = 'XSP';
const AFTER_CRASH =
  'further diagnostics follow from the crash; until the firmware restarts, they are only counted here';

/** How the CPU has come to a place that holds no code: by the instruction at `from`, or by an interrupt before it. */
interface BadJump {
  readonly from: number;
  readonly interrupt: { readonly name: string; readonly vectorAddress: number } | null;
}

interface CrashState {
  crashed: boolean;
  /** Where the reset vector led at the time of the crash. Arriving there ends the crash. */
  restart: number;
  /** Set until it has been reported. */
  arrival: BadJump | null;
}

const noCrash = (): CrashState => ({ crashed: false, restart: 0, arrival: null });

export class CrashCheck {
  state = noCrash();
  /** The address to which a routine that the host has called will return. It need hold no code. */
  callReturnAddress: number | undefined;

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

  /** Call it at a reset, and when the host sets PC. */
  recover(): void {
    const { crashed } = this.state;
    this.state = noCrash();
    // Blank memory has been decoded meanwhile, and would pass for code the next time.
    if (crashed) this.context.engine.cache.remapped();
  }

  /** Takes over a diagnostic that is only a symptom. Gives whether it has. */
  intercept(code: string): boolean {
    const { context } = this;
    const { diagnostics, runState } = context;
    // The watchdog is there to end a crash, so it is still news.
    if (!runState.running || code === 'watchdog-overflow') return false;
    if (this.state.arrival) this.reportBadJump(this.state.arrival);
    if (this.state.crashed) {
      if (!diagnostics.silenced.has(code)) diagnostics.record('after-crash', '', AFTER_CRASH);
      return true;
    }
    const access = currentStackAccess(context);
    if (!access || isRam(context, access.address) || diagnostics.silenced.has('bad-stack')) return false;
    const { message, overflowed } = describeStackFault(context, access);
    // Any other bad stack does no harm until something is popped from it.
    if (overflowed) this.reportCrash('bad-stack', STACK, message);
    else diagnostics.record('bad-stack', STACK, message + this.noteOnData(context.slots[Slot.PC]));
    return true;
  }

  /** A store has changed a byte of code that has run. Firmware may push over code that it has copied there itself. */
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

  /** The CPU has just taken an interrupt, which came before the instruction at `from`. */
  afterInterrupt(name: string, vectorAddress: number, from: number): void {
    if (this.describeBadPc()) this.state.arrival = { from, interrupt: { name, vectorAddress } };
  }

  /** The instruction at `from` has brought PC to bytes that have not been decoded. */
  afterNewAddress(from: number): void {
    const { slots, bus } = this.context;
    const pc = slots[Slot.PC];
    // The CPU is only walking on through a row of equal bytes, whose start has been looked at.
    if (from === pc - 1 && bus.peek(from) === bus.peek(pc) && this.finder.loadedAt(from) === undefined) return;
    if (!this.describeBadPc()) return;
    this.state.arrival = { from, interrupt: null };
    this.context.runState.exitEngine();
  }

  /** A run starts at bytes that have not been decoded. */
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

  /** The CPU is about to go on from where it has arrived. A run that ends just there has not crashed. */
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
    // The CPU was in the register area already, because the host set PC there.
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

  /** Describes the place at PC if it holds no code and the crash is new. It also ends a crash at the restart address. */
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
    // The engine tells of an arrival only at code that has not been decoded.
    engine.cache.forget(restart);
    diagnostics.record(code, subject, message + this.noteOnData(pc), pc);
  }

  private noteOnData(pc: number): string {
    return this.finder.isData(pc) ? ' (the CPU was already in what the source has as data)' : '';
  }

  private nameOf(vector: number): string {
    return this.context.chip.interrupts.find((each) => each.vector === vector)?.name ?? `vector ${hex(vector)}`;
  }

  /** The address that is stored at an address. */
  private addressAt(address: number): number {
    const { bus, engine } = this.context;
    const { addressMask } = engine.interpreter.layout;
    let value = 0;
    for (let index = 0; index < ADDRESS_BYTES; index++)
      value |= bus.peek((address + index) & addressMask) << (index * 8);
    return value & addressMask;
  }
}

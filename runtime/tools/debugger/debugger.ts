// The library's public debugger. It checks arguments, and runs the tasks of `DebugController` synchronously.
import { optional, text } from '../../../common/arguments/checks.js';
import { refuseAssignments } from '../../../common/arguments/members.js';
import { aMachine, anAddressOrSymbol, checkDiagnosticCode, duration } from '../../api/arguments.js';
import type { AnyMachine } from '../../api/machine.js';
import type { Duration } from '../../../common/units.js';
import { aBreakpoint, aCount, breakOptions, watchOptions } from './arguments.js';
import { codeTarget, diagnosticTarget, interruptTarget, watchTarget } from './breakpoints.js';
import { CommandShell } from './commands/command-shell.js';
import { parseExpression } from './expression.js';
import { DebugController } from './controller.js';
import { complete } from './task.js';
import type { Breakpoint, BreakOptions, WatchOptions, DebugStop, Write, Caller } from './types.js';

/**
 * Runs a machine forwards and backwards. The history starts when the debugger is created, and records every change that
 * you make to the machine between calls. Running the machine or restoring a snapshot outside the debugger starts a new
 * history.
 *
 * A location is an address, an expression such as `main+4`, or `FILE:LINE`.
 */
export class Debugger {
  readonly #controller: DebugController;
  readonly #shell: CommandShell;

  static {
    refuseAssignments(this, { breakpoints: 'use break and delete' });
  }

  /** Attaches to a machine. The machine's present state is the earliest one that the debugger can go back to. */
  constructor(machine: AnyMachine) {
    aMachine(machine, 'new Debugger: the machine');
    this.#controller = new DebugController(machine);
    this.#shell = new CommandShell(this.#controller);
  }

  /** All breakpoints, watchpoints and catchpoints, including disabled ones, in the order in which they were set. */
  get breakpoints(): readonly Breakpoint[] {
    return this.#controller.breakpoints.all;
  }

  /** Sets a breakpoint, which stops the run before the instruction at this location. */
  break(location: string | number, options: BreakOptions = {}): Breakpoint {
    anAddressOrSymbol(location, 'break: the place');
    breakOptions(options, 'break');
    return this.#controller.breakpoints.add(codeTarget(this.#controller.scope, location), options);
  }

  /**
   * Sets a watchpoint. An address or a special function register is watched for accesses, by default writes. Any other
   * expression, such as `XHL` or `P71`, is watched for a change of its value.
   */
  watch(target: string | number, options: WatchOptions = {}): Breakpoint {
    anAddressOrSymbol(target, 'watch: the target');
    watchOptions(options, 'watch');
    return this.#controller.breakpoints.add(watchTarget(this.#controller.scope, target, options), options);
  }

  /**
   * Sets a catchpoint that stops at the first instruction of this interrupt's handler. With no name, of any handler.
   */
  catchInterrupt(name?: string, options: BreakOptions = {}): Breakpoint {
    optional(text)(name, 'catchInterrupt: the name');
    breakOptions(options, 'catchInterrupt');
    return this.#controller.breakpoints.add(interruptTarget(this.#controller.scope, name), options);
  }

  /** Sets a catchpoint that stops at each diagnostic with this code. With no code, it stops at every diagnostic. */
  catchDiagnostic(code?: string, options: BreakOptions = {}): Breakpoint {
    if (code !== undefined) checkDiagnosticCode(code, 'catchDiagnostic', this.#controller.machine.hasOwnPeripherals);
    breakOptions(options, 'catchDiagnostic');
    return this.#controller.breakpoints.add(diagnosticTarget(this.#controller.scope, code), options);
  }

  /** Removes a breakpoint, a watchpoint or a catchpoint. */
  delete(breakpoint: Breakpoint): void {
    aBreakpoint(breakpoint, 'delete: the breakpoint');
    this.#controller.breakpoints.remove(breakpoint);
  }

  /** Runs `count` instructions, and steps into calls and interrupts. A repeat instruction such as LDIR is one step. */
  step(count = 1): DebugStop {
    aCount(count, 'step: the count');
    return complete(this.#controller.step(count));
  }

  /** Runs `count` instructions, and steps over calls and interrupts. */
  next(count = 1): DebugStop {
    aCount(count, 'next: the count');
    return complete(this.#controller.next(count));
  }

  /** Runs until the current routine or interrupt handler has returned. */
  finish(): DebugStop {
    return complete(this.#controller.finish());
  }

  /** Runs until a breakpoint, for at most `time`. With no time, it also stops when nothing can wake a halted CPU. */
  continue(time?: Duration): DebugStop {
    optional(duration)(time, 'continue: the time');
    return complete(this.#controller.continue(time));
  }

  /** Undoes `count` instructions. */
  stepBack(count = 1): DebugStop {
    aCount(count, 'stepBack: the count');
    return complete(this.#controller.stepBack(count));
  }

  /**
   * Runs backwards to the latest breakpoint hit, or else to the start of the history. A watchpoint stops just before
   * the instruction that made the access.
   */
  continueBack(): DebugStop {
    return complete(this.#controller.continueBack());
  }

  /** Finds the latest write in the history to any of these bytes. The machine stays in its present state. */
  lastWrite(location: string | number, length = 1): Write | undefined {
    anAddressOrSymbol(location, 'lastWrite: the place');
    aCount(length, 'lastWrite: the length');
    return complete(this.#controller.lastWrite(location, length));
  }

  /** The calls and interrupts that have not returned yet, innermost first. */
  backtrace(): Caller[] {
    return complete(this.#controller.callers());
  }

  /** The value of an expression such as `word[counter] + A`. Evaluating has no side effect on the machine. */
  evaluate(expression: string): number {
    text(expression, 'evaluate: the expression');
    return parseExpression(this.#controller.scope, expression).get();
  }

  /** Runs a command of `tlcs900 debug`, and returns the text that the command prints. */
  execute(command: string): string {
    text(command, 'execute: the command');
    return complete(this.#shell.execute(command));
  }
}

import { optional, text } from '../../../common/arguments/checks.js';
import { refuseAssignments } from '../../../common/arguments/members.js';
import { aMachine, aPlace, checkDiagnosticCode, duration } from '../../api/arguments.js';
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
 * Runs a machine forwards and backwards. Its history starts now, and takes in whatever you do to the machine between
 * calls; only running or restoring the machine by other means starts the history anew.
 *
 * A place is an address, an expression such as `main+4`, or `FILE:LINE`.
 */
export class Debugger {
  readonly #controller: DebugController;
  readonly #shell: CommandShell;

  static {
    refuseAssignments(this, { breakpoints: 'use break and delete' });
  }

  constructor(machine: AnyMachine) {
    aMachine(machine, 'new Debugger: the machine');
    this.#controller = new DebugController(machine);
    this.#shell = new CommandShell(this.#controller);
  }

  get breakpoints(): readonly Breakpoint[] {
    return this.#controller.breakpoints.all;
  }

  break(location: string | number, options: BreakOptions = {}): Breakpoint {
    aPlace(location, 'break: the place');
    breakOptions(options, 'break');
    return this.#controller.breakpoints.add(codeTarget(this.#controller.scope, location), options);
  }

  /** Stops at accesses to memory or a special function register, or when any other expression changes. */
  watch(target: string | number, options: WatchOptions = {}): Breakpoint {
    aPlace(target, 'watch: the target');
    watchOptions(options, 'watch');
    return this.#controller.breakpoints.add(watchTarget(this.#controller.scope, target, options), options);
  }

  /** Stops at the first instruction of this interrupt's handler, or of any. */
  catchInterrupt(name?: string, options: BreakOptions = {}): Breakpoint {
    optional(text)(name, 'catchInterrupt: the name');
    breakOptions(options, 'catchInterrupt');
    return this.#controller.breakpoints.add(interruptTarget(this.#controller.scope, name), options);
  }

  catchDiagnostic(code?: string, options: BreakOptions = {}): Breakpoint {
    if (code !== undefined) checkDiagnosticCode(code, 'catchDiagnostic', this.#controller.machine.hasOwnPeripherals);
    breakOptions(options, 'catchDiagnostic');
    return this.#controller.breakpoints.add(diagnosticTarget(this.#controller.scope, code), options);
  }

  delete(breakpoint: Breakpoint): void {
    aBreakpoint(breakpoint, 'delete: the breakpoint');
    this.#controller.breakpoints.remove(breakpoint);
  }

  /** Goes into calls and interrupts. A repeat such as LDIR is one step. */
  step(count = 1): DebugStop {
    aCount(count, 'step: the count');
    return complete(this.#controller.step(count));
  }

  /** Goes over calls and interrupts. */
  next(count = 1): DebugStop {
    aCount(count, 'next: the count');
    return complete(this.#controller.next(count));
  }

  /** Runs until the present routine or handler has returned. */
  finish(): DebugStop {
    return complete(this.#controller.finish());
  }

  /** Runs until a breakpoint, for at most this long; with no time, until the CPU halts for good. */
  continue(time?: Duration): DebugStop {
    optional(duration)(time, 'continue: the time');
    return complete(this.#controller.continue(time));
  }

  stepBack(count = 1): DebugStop {
    aCount(count, 'stepBack: the count');
    return complete(this.#controller.stepBack(count));
  }

  /** Goes back to the last breakpoint; for a watchpoint, to just before the instruction that made the access. */
  continueBack(): DebugStop {
    return complete(this.#controller.continueBack());
  }

  /** The last write to any of these bytes, if the history has one. The machine stays where it is. */
  lastWrite(location: string | number, length = 1): Write | undefined {
    aPlace(location, 'lastWrite: the place');
    aCount(length, 'lastWrite: the length');
    return complete(this.#controller.lastWrite(location, length));
  }

  /** Innermost first. */
  backtrace(): Caller[] {
    return complete(this.#controller.callers());
  }

  evaluate(expression: string): number {
    text(expression, 'evaluate: the expression');
    return parseExpression(this.#controller.scope, expression).get();
  }

  /** Carries out a command of `tlcs900 debug`, and gives what that would print. */
  execute(command: string): string {
    text(command, 'execute: the command');
    return complete(this.#shell.execute(command));
  }
}

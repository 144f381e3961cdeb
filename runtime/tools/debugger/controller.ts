// Execution control: step, next, finish, continue and their reverse forms. Each operation is a `Task`, so that both the
// synchronous `Debugger` class and an interactive console can drive it.
import { InputError } from '../../../common/input-error.js';
import type { AnyMachine } from '../../api/machine.js';
import { cyclesIn, formatDuration } from '../../../common/units.js';
import { callersIn, traceCalls } from './backtrace.js';
import { accessTarget, Breakpoints, codeTarget } from './breakpoints.js';
import { History } from './history.js';
import { WatchMonitor, type Hit, type Trigger } from './watch-monitor.js';
import { searchBack } from './reverse-search.js';
import { Scope } from './scope.js';
import { afterInstruction, afterReturn, atEveryInstruction } from './step-triggers.js';
import type { Task } from './task.js';
import type { DebugStop, Write, Caller } from './types.js';

export class DebugController {
  readonly scope: Scope;
  readonly breakpoints: Breakpoints;
  readonly history: History;
  /** The cycles at which a step began somewhere other than at an instruction's start. Stepping back stops there too. */
  private midInstructionStarts: number[] = [];

  constructor(readonly machine: AnyMachine) {
    this.scope = new Scope(machine);
    this.breakpoints = new Breakpoints(this.scope);
    this.history = new History(machine);
  }

  step(count: number): Task<DebugStop> {
    return this.repeat(count, () => atEveryInstruction(this.machine.system));
  }

  next(count: number): Task<DebugStop> {
    return this.repeat(count, () => afterInstruction(this.machine.system));
  }

  *finish(): Task<DebugStop> {
    const calls = yield* this.travelBack(traceCalls(this.history), true);
    if (!calls.innermost) throw new InputError('the CPU is in no routine that could finish');
    return yield* this.history.track(this.forward(afterReturn(this.machine.system, calls)));
  }

  continue(time: string | undefined): Task<DebugStop> {
    const { cycles, system } = this.machine;
    return this.history.track(
      this.forward(undefined, time === undefined ? Infinity : cycles + cyclesIn(time, system.hertz)),
    );
  }

  until(location: string | number): Task<DebugStop> {
    return this.history.track(this.forward(codeTarget(this.scope, location).trigger));
  }

  stepBack(count: number): Task<DebugStop> {
    return this.travelBack(this.backSteps(checkCount(count)), false);
  }

  continueBack(): Task<DebugStop> {
    return this.travelBack(this.backToBreakpoint(), false);
  }

  lastWrite(location: string | number, length: number): Task<Write | undefined> {
    return this.travelBack(this.findWrite(accessTarget(this.scope, location, { length }).trigger), true);
  }

  *callers(): Task<Caller[]> {
    return callersIn(yield* this.travelBack(traceCalls(this.history), true));
  }

  private repeat(count: number, goal: () => Trigger): Task<DebugStop> {
    return this.history.track(this.forwardSteps(checkCount(count), goal));
  }

  private *forwardSteps(count: number, goal: () => Trigger): Task<DebugStop> {
    const { cycles, system } = this.machine;
    const atStart = system.sequencer.atInstruction && system.engine.interpreter.flow !== 'repeat';
    this.midInstructionStarts = [
      ...this.midInstructionStarts.filter((cycle) => cycle < cycles),
      ...(atStart ? [] : [cycles]),
    ];
    let stop = yield* this.forward(goal());
    while (--count > 0 && stop.reason === 'arrived') stop = yield* this.forward(goal());
    return stop;
  }

  private *forward(goal: Trigger | undefined, deadline?: number): Task<DebugStop> {
    const monitor = new WatchMonitor(this.history, [...this.breakpoints.enabled, ...(goal ? [goal] : [])], deadline);
    try {
      const reason = (yield monitor) as DebugStop['reason'];
      const hits = this.explain(monitor.hits);
      return { reason: reason === 'breakpoint' && hits.length === 0 ? 'arrived' : reason, hits };
    } finally {
      monitor.close();
    }
  }

  private travelBack<Result>(task: Task<Result>, alwaysRestore: boolean): Task<Result> {
    return this.history.track(this.history.withRollback(task, alwaysRestore));
  }

  private *backSteps(count: number): Task<DebugStop> {
    const { history, machine } = this;
    const { start } = history;
    const others = [...this.midInstructionStarts, start].filter((cycle) => cycle >= start && cycle < machine.cycles);
    const moments = yield* searchBack(history, [atEveryInstruction(machine.system)], count);
    const cycles = new Set([...moments.map(({ cycle }) => cycle), ...others]);
    const target = [...cycles].sort((a, b) => b - a).at(count - 1);
    yield* history.seek(target ?? start);
    return { reason: target === undefined ? 'start' : 'arrived', hits: [] };
  }

  private *backToBreakpoint(): Task<DebugStop> {
    const { history } = this;
    const moment = (yield* searchBack(history, this.breakpoints.enabled, 1)).at(0);
    yield* history.seek(moment?.cycle ?? history.start);
    return { reason: moment ? 'breakpoint' : 'start', hits: this.explain(moment?.hits ?? []) };
  }

  private *findWrite(trigger: Trigger): Task<Write | undefined> {
    const { history, machine } = this;
    const moment = (yield* searchBack(history, [trigger], 1)).at(0);
    if (!moment) return undefined;
    yield* history.seek(moment.cycle);
    const { cpu, seconds, instructions } = machine;
    return {
      pc: cpu.pc,
      seconds,
      instructions,
      message: `${moment.hits[0].describe?.()} at ${formatDuration(seconds)}`,
    };
  }

  private explain(hits: readonly Hit[]): DebugStop['hits'] {
    return hits.flatMap(({ trigger, describe }) => {
      const breakpoint = this.breakpoints.forTrigger(trigger);
      return breakpoint ? [{ breakpoint, message: describe?.() ?? breakpoint.description }] : [];
    });
  }
}

function checkCount(count: number): number {
  if (Number.isSafeInteger(count) && count > 0) return count;
  throw new InputError(`cannot take ${count} steps`);
}

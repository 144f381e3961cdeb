// A trigger is any condition that stops a run: a breakpoint, a watchpoint, or the end of a step. The monitor arms a set
// of triggers, runs the machine, and collects their hits.
import type { Observer } from '../../machine/observer.js';
import type { StopReason } from '../../machine/stop-reason.js';
import type { History } from './history.js';
import type { Runner } from './task.js';

/** What a trigger reports when it fires. */
interface HitDetails {
  /** The message for the user. It is called after the instruction has ended. */
  describe?(): string;
  /** The cycle at which the instruction or event that caused the hit began. A reverse run stops at this cycle. */
  readonly cause?: number;
}

interface ArmedTrigger {
  /** An observer without a `watch` forces the run to use the interpreter. */
  readonly observer?: Observer;
  /** Called each time that the run stops. */
  poll?(): void;
  disarm?(): void;
}

export interface Trigger {
  /** Starts watching. The trigger calls `fire` when its event happens. */
  arm(fire: (details?: HitDetails) => void): ArmedTrigger;
  /** The breakpoint's condition: whether a hit counts. It is called after the instruction has ended. */
  accepts?(): boolean;
}

export interface Hit extends HitDetails {
  readonly trigger: Trigger;
}

/** Runs forwards with some triggers armed, until one of them fires. */
export class WatchMonitor implements Runner {
  /** The hits that ended the last `runCycles`. */
  hits: Hit[] = [];
  private readonly pendingHits: Hit[] = [];
  private readonly armedTriggers: readonly ArmedTrigger[];
  private readonly observers: readonly Observer[];

  /** @param deadline A cycle at which the run stops as if a trigger had fired. A halted CPU sleeps until then. */
  constructor(
    private readonly history: History,
    triggers: readonly Trigger[],
    private readonly deadline = Infinity,
  ) {
    this.armedTriggers = triggers.map((trigger) =>
      trigger.arm(({ describe, cause } = {}) => {
        if (!this.pendingHits.some((hit) => hit.trigger === trigger))
          this.pendingHits.push({ describe, cause, trigger });
        history.machine.system.sequencer.stop('breakpoint');
      }),
    );
    this.observers = this.armedTriggers.flatMap(({ observer }) => observer ?? []);
  }

  runCycles(cycles: number, instructions: number, stopWhenIdle: boolean, pauseAfter = Infinity): StopReason {
    const { history, deadline } = this;
    const { machine } = history;
    const limits = {
      cycle: Math.min(machine.horizon + cycles, deadline),
      pause: machine.horizon + pauseAfter,
      instructions: machine.instructions + instructions,
      stopWhenIdle: stopWhenIdle && deadline === Infinity,
    };
    for (;;) {
      const reason = history.runSegment(limits, this.observers);
      for (const armed of this.armedTriggers) armed.poll?.();
      this.hits = this.pendingHits.splice(0).filter(({ trigger }) => trigger.accepts?.() ?? true);
      if (reason === 'until' || reason === 'diagnostic') return reason;
      if (this.hits.length > 0 || machine.cycles >= deadline) return 'breakpoint';
      if (reason !== undefined && reason !== 'breakpoint') return reason;
    }
  }

  close(): void {
    for (const armed of this.armedTriggers) armed.disarm?.();
  }
}

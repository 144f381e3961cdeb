import type { Observer } from '../../machine/sequencer.js';
import type { StopReason } from '../../machine/stop-reason.js';
import type { History } from './history.js';
import type { Runner } from './task.js';

/** Something that a trigger has seen. */
export interface HitDetails {
  /** Asked once the instruction has ended. */
  describe?(): string;
  /** The cycle at which whatever caused it began. Going backwards stops there, and not after it. */
  readonly cause?: number;
}

export interface ArmedTrigger {
  /** Having one makes the run interpret. */
  readonly observer?: Observer;
  /** Called whenever the run has stopped. */
  poll?(): void;
  disarm?(): void;
}

/** A reason to stop. */
export interface Trigger {
  arm(fire: (details?: HitDetails) => void): ArmedTrigger;
  /** Whether a sighting counts; asked once the instruction has ended. */
  accepts?(): boolean;
}

export interface Hit extends HitDetails {
  readonly trigger: Trigger;
}

/** Runs forwards with some triggers armed, until one of them fires. */
export class WatchMonitor implements Runner {
  /** What ended the last `runCycles`. */
  hits: Hit[] = [];
  private readonly pendingHits: Hit[] = [];
  private readonly armedTriggers: readonly ArmedTrigger[];
  private readonly observers: readonly Observer[];

  /** @param deadline A cycle that also counts as arriving, and up to which a halted CPU sleeps on. */
  constructor(
    private readonly history: History,
    triggers: readonly Trigger[],
    private readonly deadline = Infinity,
  ) {
    this.armedTriggers = triggers.map((trigger) =>
      trigger.arm((details) => {
        if (!this.pendingHits.some((hit) => hit.trigger === trigger)) this.pendingHits.push({ ...details, trigger });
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

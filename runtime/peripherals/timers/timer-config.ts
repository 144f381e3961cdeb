// The counters and comparators that a timer's control registers select. Firmware switches between a few settings again
// and again, such as started and stopped, so the configuration of each setting is built only once.
import type { Comparator, Stage } from './comparator.js';

/** The most configurations that a timer keeps. */
const MAX_CONFIGS = 64;

/** The running counters, by clock source. A stopped counter is left out. */
export interface Stages {
  readonly onPrescaler: readonly { readonly stage: Stage; readonly divisor: number }[];
  readonly onPin: Stage | undefined;
}

export interface TimerConfig extends Stages {
  readonly settings: number;
  /** The comparators of all stages, including those that are cascaded. */
  readonly comparators: readonly Comparator[];
}

/** What a timer says about its control registers. */
export interface Configurable {
  /** A number that stands for all that `createStages` depends on. */
  readonly settings: number;
  createStages(): Stages;
}

/** Packs the bytes of a timer's three control registers, and a few further bits, into one number. */
export const settingsOf = (run: number, mode: number, flipFlopControl: number, further = 0): number =>
  run | (mode << 8) | (flipFlopControl << 16) | (further << 24);

const comparatorsOf = (stage: Stage | undefined): Comparator[] =>
  stage?.comparators.flatMap((comparator) => [comparator, ...comparatorsOf(comparator.clocks)]) ?? [];

export class TimerConfigs {
  private readonly bySettings = new Map<number, TimerConfig>();

  constructor(private readonly timer: Configurable) {}

  /** The configuration for the timer's present `settings`. */
  get(settings: number): TimerConfig {
    return this.bySettings.get(settings) ?? this.create(settings);
  }

  private create(settings: number): TimerConfig {
    const { onPrescaler, onPin } = this.timer.createStages();
    const comparators = [...onPrescaler.map(({ stage }) => stage), onPin].flatMap(comparatorsOf);
    const config = { settings, onPrescaler, onPin, comparators };
    if (this.bySettings.size === MAX_CONFIGS) this.bySettings.clear();
    this.bySettings.set(settings, config);
    return config;
  }
}

// Serves the observers that declare a `watch`, without running one instruction at a time. The engine runs as usual, and
// its timeslice ends after any instruction that touches what is watched.
import { Slot } from '../cpu/layout.js';
import type { ChipDescription, MemoryRegion } from '../../generated/support/chip-description.js';
import type { AccessListener, Bus } from '../memory/bus.js';
import { overlaps } from '../memory/range.js';
import { type WatchedRange, WatchProtection } from '../memory/watch-protection.js';
import { registerAreasOf } from './chip-registers.js';
import type { Observer } from './observer.js';
import type { RunState } from './run-state.js';

interface WatchContext {
  readonly chip: ChipDescription;
  readonly bus: Bus;
  readonly slots: Int32Array;
  readonly runState: RunState;
}

const NONE = -1;

export class Watchpoints {
  private observers: readonly Observer[] = [];
  private ranges: readonly WatchedRange[] = [];
  private watchesInterrupts = false;
  private readonly protection: WatchProtection;
  private readonly registerAreas: readonly MemoryRegion[];
  /** Undefined when it must be worked out again. */
  private stepping: boolean | undefined = false;
  /** False while the observers have nothing to learn at a boundary. */
  private isBoundaryDue = false;
  /** The address of the instruction that has touched what is watched, or `NONE`. */
  private touchedBy = NONE;

  constructor(private readonly context: WatchContext) {
    const { bus, chip } = context;
    this.registerAreas = registerAreasOf(chip);
    this.protection = new WatchProtection(bus.window, bus.pageCache);
    bus.onWatchedChange = () => this.touch();
  }

  /**
   * Whether the observers need the interpreter to run one instruction at a time. If not, this protects the watched
   * memory. `use` does not do that, because the debugger detaches and attaches its observers between any two runs.
   */
  get needsSteps(): boolean {
    return (this.stepping ??= !this.protect());
  }

  /** Whether the observers must be told of every interrupt entry, so that translated code cannot make it. */
  get needsEntries(): boolean {
    return this.needsSteps || this.watchesInterrupts;
  }

  /** The debugger calls this twice for each hit, even if the hit's condition is false, so it must be quick. */
  use(observers: readonly Observer[]): void {
    const { bus } = this.context;
    const ranges: WatchedRange[] = [];
    for (const { watch } of observers) if (watch) ranges.push(...watch.ranges);
    this.observers = observers;
    this.ranges = ranges;
    this.watchesInterrupts = observers.some(({ watch }) => watch?.interrupts);
    this.stepping = undefined;
    this.isBoundaryDue = observers.length > 0;
    bus.listener = ranges.length > 0 || observers.some(({ onAccess }) => onAccess) ? this.onAccess : undefined;
    bus.pageCache.onRemap = ranges.some(({ on }) => on === 'change') ? this.onRemap : undefined;
  }

  /** Call it in each turn of the main loop. */
  atBoundary(): void {
    if (!this.isBoundaryDue) return;
    this.isBoundaryDue = this.stepping !== false;
    for (const observer of this.observers) observer.atBoundary?.();
  }

  /** Call it when the engine has run, before the time advances. */
  afterTimeslice(): void {
    const { touchedBy } = this;
    if (touchedBy === NONE) return;
    this.touchedBy = NONE;
    for (const observer of this.observers) observer.afterWatchedInstruction?.(touchedBy);
  }

  /** Returns false if protection cannot serve the observers. */
  private protect(): boolean {
    const { ranges, protection } = this;
    this.touchedBy = NONE;
    if (this.observers.some(({ watch }) => !watch) || !ranges.every((range) => this.canProtect(range))) return false;
    protection.protect(ranges);
    return protection.seesAllChanges;
  }

  /** Translated code reaches the registers without the bus. */
  private canProtect(range: WatchedRange): boolean {
    const { bus } = this.context;
    if (range.on === 'change' && range.address + range.length > bus.addressMask + 1) return false;
    return !this.registerAreas.some(({ start, size }) => overlaps(range, start, size));
  }

  private isWatched(kind: 'read' | 'write', address: number, size: number): boolean {
    for (const range of this.ranges) {
      if ((range.on === kind || range.on === 'access') && overlaps(range, address, size)) return true;
    }
    return false;
  }

  private readonly onAccess: AccessListener = (kind, address, size, value) => {
    for (const observer of this.observers) observer.onAccess?.(kind, address, size, value);
    if (!this.stepping && this.isWatched(kind, address, size)) this.touch();
  };

  private readonly onRemap = (): void => {
    if (this.protection.isCurrent) return;
    this.touch();
    this.stepping = undefined;
  };

  /** Only an instruction needs the engine to stop. Anything else, such as micro DMA, returns to the main loop anyway. */
  private touch(): void {
    const { runState, slots } = this.context;
    this.isBoundaryDue = true;
    if (this.stepping || runState.cpuActivity !== 'instructions') return;
    this.touchedBy = slots[Slot.PC];
    runState.exitEngine();
  }
}

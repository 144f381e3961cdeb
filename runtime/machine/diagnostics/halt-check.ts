import type { StandbyMode } from '../../../generated/support/chip-description.js';
import type { Peripheral } from '../../../generated/support/peripheral.js';
import { Slot } from '../../cpu/layout.js';
import type { ClockTree } from '../clocks/clock-tree.js';
import type { CpuContext } from '../cpu-context.js';
import type { Interrupts } from '../interrupts.js';
import type { IrqLine } from '../irq-line.js';
import type { Wires } from '../pins/wire.js';

export interface HaltContext extends CpuContext {
  readonly clocks: ClockTree;
  readonly interrupts: Interrupts;
  readonly peripherals: readonly Peripheral[];
  readonly wires: Wires;
}

interface WakeSource {
  readonly line: IrqLine;
  /** The peripheral that raises the line's requests, if a peripheral does. */
  readonly owner: Peripheral | undefined;
}

/** Reports a HALT that waits for an interrupt which cannot come. */
export class HaltCheck {
  private sources: WakeSource[] | undefined = undefined;
  /** The source that could end the last HALT. It is checked first, because it can usually end the next HALT too. */
  private lastWakeSource: WakeSource | undefined;

  constructor(private readonly context: HaltContext) {}

  /** Call it after the chip has entered the standby mode. */
  run(mode: StandbyMode): void {
    if (this.lastWakeSource && !this.whyCannotWake(this.lastWakeSource, mode)) return;
    const { interrupts, diagnostics } = this.context;
    const sources = (this.sources ??= this.findSources());
    this.lastWakeSource = sources.find((source) => !this.whyCannotWake(source, mode));
    if (this.lastWakeSource || interrupts.wakeRequested) return;
    for (const source of sources) {
      const { unmasked, description } = source.line;
      if (!unmasked || !description.level) continue;
      const reason = this.whyCannotWake(source, mode);
      const message = `nothing can end this HALT: ${description.name} is enabled, but ${reason}`;
      diagnostics.report('endless-halt', description.name, message, this.haltAddress());
    }
  }

  /** The address of the HALT instruction. PC already points past it. */
  haltAddress(): number {
    const { chip, slots, engine } = this.context;
    const length = chip.cpu.forms.find(({ operation }) => operation === 'HALT')?.encoding.length ?? 0;
    return (slots[Slot.PC] - length) & engine.interpreter.layout.addressMask;
  }

  /**
   * Two kinds of interrupt are left out, since they do not show what the firmware is waiting for: the NMI pin, which is
   * always enabled, and a trap, which only a running CPU can cause.
   */
  private findSources(): WakeSource[] {
    const { interrupts, peripherals } = this.context;
    const ownerOf = ({ description }: IrqLine): Peripheral | undefined =>
      peripherals.find(({ layout }) => Object.values(layout.interrupts).includes(description.name));
    return Array.from(interrupts.lines.values(), (line) => ({ line, owner: ownerOf(line) })).filter(
      ({ line: { description }, owner }) => (owner ?? description.level) && !description.trap,
    );
  }

  /** Returns the reason why the source cannot end the HALT, or undefined if it can. */
  private whyCannotWake({ line, owner }: WakeSource, mode: StandbyMode): string | undefined {
    const { name, level, trigger } = line.description;
    if (owner && this.isBusMaster(owner) && !owner.isBusy?.()) return 'micro DMA waits during HALT';
    if (!line.canWake) return `it does not end ${mode}`;
    if (trigger) return this.context.wires.get(trigger.signal).routed ? undefined : 'no pin is set to its function';
    if (!owner) return undefined;
    const stopped = this.whyStopped(owner, mode) ?? this.whyUnclocked(owner, mode) ?? owner.whyCannotRequest?.(name);
    if (stopped) return stopped;
    // The watchdog's interrupt has no level that could disable it, so it is a wake source only while the watchdog runs.
    // The same holds for a masked timer on fs: it could end a HALT, but nothing shows that firmware has set it up.
    const isAwaited = level && (line.unmasked || !this.context.clocks.lowClocks.has(owner.layout));
    return isAwaited || owner.isBusy?.() ? undefined : `${owner.layout.name} is off`;
  }

  private isBusMaster({ layout }: Peripheral): boolean {
    const { masters } = this.context.interrupts;
    for (let index = 0; index < masters.length; index++) if (masters[index].owner === layout) return true;
    return false;
  }

  private whyStopped(owner: Peripheral, mode: StandbyMode): string | undefined {
    const { clocks } = this.context;
    const { layout } = owner;
    const { name, runsInIdle } = layout;
    const low = clocks.lowClocks.size > 0 && mode !== 'STOP' ? clocks.lowClocks.get(layout) : undefined;
    if (low?.running) return undefined;
    if (low && this.needsLowClock(owner)) return `${name} has no clock: the low-speed oscillator is off`;
    if (clocks.isClockRunning(runsInIdle)) return undefined;
    // Standby does not stop a peripheral that has no clock of its own, such as an RTC or a wake-up pin.
    if (!clocks.nodes.some(({ owner }) => owner === layout)) return undefined;
    return `${name} stops in ${mode}${runsInIdle && mode === 'IDLE2' ? ` because ${runsInIdle.name} is 0` : ''}`;
  }

  /** Call it while fs stands still. A peripheral that is busy even so counts the edges of a signal. */
  private needsLowClock(peripheral: Peripheral): boolean {
    const { nodes } = this.context.clocks;
    return (
      !peripheral.isBusy?.() && nodes.every(({ owner, source }) => owner !== peripheral.layout || source === 'low')
    );
  }

  private whyUnclocked({ clockSignal, layout }: Peripheral, mode: StandbyMode): string | undefined {
    if (clockSignal === undefined) return undefined;
    const clockProvider = this.context.peripherals.find(
      (other) => other.layout.kind !== layout.kind && Object.values(other.layout.signals).includes(clockSignal),
    );
    const stopped = clockProvider && this.whyStopped(clockProvider, mode);
    return stopped && `${layout.name} has no clock: ${stopped}`;
  }
}

import type { StandbyMode } from '../../../generated/support/chip-description.js';
import type { Peripheral } from '../../../generated/support/peripheral.js';
import { Slot } from '../../cpu/layout.js';
import type { Line } from '../interrupts.js';
import type { System } from '../system.js';

interface Source {
  readonly line: Line;
  /** The peripheral that makes its requests. */
  readonly owner: Peripheral | undefined;
}

/** Reports a HALT that waits for an interrupt which cannot come. */
export class HaltCheck {
  private sources: Source[] | undefined;
  /** What could end the last HALT; it nearly always can end the next one too. */
  private lastHope: Source | undefined;

  constructor(private readonly system: System) {}

  /** Call it once the chip is in the mode. */
  run(mode: StandbyMode): void {
    if (this.lastHope && !this.obstacle(this.lastHope, mode)) return;
    const { interrupts, diagnostics } = this.system;
    const sources = (this.sources ??= this.findSources());
    this.lastHope = sources.find((source) => !this.obstacle(source, mode));
    if (this.lastHope || interrupts.wakeRequested) return;
    for (const source of sources) {
      const { unmasked, description } = source.line;
      if (!unmasked || !description.level) continue;
      const message = `nothing can end this HALT: ${description.name} is enabled, but ${this.obstacle(source, mode)}`;
      diagnostics.report('endless-halt', description.name, message, this.haltAddress());
    }
  }

  /** PC has already moved on. */
  haltAddress(): number {
    const { chip, slots, engine } = this.system;
    const length = chip.cpu.forms.find(({ operation }) => operation === 'HALT')?.encoding.length ?? 0;
    return (slots[Slot.PC] - length) & engine.interpreter.layout.addressMask;
  }

  /** The NMI pin is left out: it is always there, and says nothing of what the firmware waits for. */
  private findSources(): Source[] {
    const { interrupts, peripherals } = this.system;
    const ownerOf = ({ description }: Line): Peripheral | undefined =>
      peripherals.find(({ layout }) => Object.values(layout.interrupts).includes(description.name));
    return Array.from(interrupts.lines.values(), (line) => ({ line, owner: ownerOf(line) })).filter(
      ({ line, owner }) => owner ?? line.description.level,
    );
  }

  /** Why the source cannot end the HALT, if it cannot. */
  private obstacle({ line, owner }: Source, mode: StandbyMode): string | undefined {
    const { level, trigger } = line.description;
    if (owner && Object.is(owner, this.system.interrupts.dma)) return 'micro DMA waits during HALT';
    if (!line.canWake) return `it does not end ${mode}`;
    if (trigger) return this.system.wire(trigger.signal).routed ? undefined : 'no pin is set to its function';
    if (!owner) return undefined;
    const stopped = this.whyStopped(owner, mode) ?? this.whyUnclocked(owner, mode);
    if (stopped) return stopped;
    // Having no level to switch it off with, the watchdog counts only while it runs.
    return level || owner.isBusy?.() ? undefined : `${owner.layout.name} is off`;
  }

  private whyStopped({ layout: { name, runsInIdle } }: Peripheral, mode: StandbyMode): string | undefined {
    if (this.system.clocks.passes(runsInIdle)) return undefined;
    return `${name} stops in ${mode}${runsInIdle && mode === 'IDLE2' ? ` because ${runsInIdle.name} is 0` : ''}`;
  }

  private whyUnclocked({ clockSignal, layout }: Peripheral, mode: StandbyMode): string | undefined {
    if (clockSignal === undefined) return undefined;
    const maker = this.system.peripherals.find(
      (other) => other.layout.kind !== layout.kind && Object.values(other.layout.signals).includes(clockSignal),
    );
    const stopped = maker && this.whyStopped(maker, mode);
    return stopped && `${layout.name} has no clock: ${stopped}`;
  }
}

import type { ChipDescription, PeripheralLayout, StandbyMode } from '../../generated/support/chip-description.js';
import type { BusMaster } from '../../generated/support/services.js';
import { Slot } from '../cpu/layout.js';
import type { Diagnostics } from './diagnostics/diagnostics.js';
import { IrqLine } from './irq-line.js';

const NO_REQUEST = -1;

/** A bus master, and the peripheral that has added it. */
interface OwnedMaster {
  readonly owner: PeripheralLayout;
  readonly master: BusMaster;
}

/** Decides which request the CPU sees. */
export class Interrupts {
  /** The requests whose flag no register shows. */
  state: { latched: string[] } = { latched: [] };
  readonly lines: ReadonlyMap<string, IrqLine>;
  /** The request with the highest level, and among equals the lowest vector; none if micro DMA goes before it. */
  highest: IrqLine | undefined;
  /** The bus master with the highest request, if any master has one. */
  highestMaster: BusMaster | undefined;
  readonly masters: OwnedMaster[] = [];
  /** The line whose handler the CPU is entering, while the time of that entry passes. */
  entering: IrqLine | undefined;
  /** The mode that the present HALT is in. */
  standby: StandbyMode | undefined;
  /** The lines that start a bus master's transfers; usually none. */
  private transferSources: readonly IrqLine[] = [];
  /** Those whose flag is up, in no order. It never shrinks, as that would allocate. */
  private raised: IrqLine[] = [];
  private raisedCount = 0;

  constructor(
    chip: ChipDescription,
    readonly registers: Uint8Array,
    readonly slots: Int32Array,
    private readonly diagnostics: Diagnostics,
  ) {
    this.lines = new Map(chip.interrupts.map((description) => [description.name, new IrqLine(description, this)]));
  }

  get acceptable(): boolean {
    return this.slots[Slot.requestedLevel] >= this.slots[Slot.IFF];
  }

  /** Whether a request is up that ends the present HALT. */
  get wakeRequested(): boolean {
    for (let index = 0; index < this.raisedCount; index++) if (this.raised[index].canWake) return true;
    return false;
  }

  line(name: string): IrqLine {
    const line = this.lines.get(name);
    if (!line) throw new RangeError(`the chip has no interrupt ${name}`);
    return line;
  }

  /** Call it once the registers have their reset values. */
  reset(): void {
    this.state = { latched: [] };
    this.onRestore();
  }

  onRestore(): void {
    this.raised = [...this.lines.values()].filter((line) => line.requested);
    this.raisedCount = this.raised.length;
    this.arbitrate();
  }

  /** The CPU is about to enter the line's handler. */
  accept(line: IrqLine): void {
    this.entering = line;
    line.acknowledge();
    const { transferSources } = this;
    for (let index = 0; index < transferSources.length; index++) {
      if (transferSources[index].outranks(line)) this.reportOutranked(line, transferSources[index]);
    }
  }

  onFlagSet(line: IrqLine): void {
    this.raised[this.raisedCount++] = line;
    this.arbitrate();
  }

  onFlagCleared(line: IrqLine): void {
    this.raised[this.raised.indexOf(line)] = this.raised[--this.raisedCount];
    this.arbitrate();
  }

  /** Gives the bus masters the lines that are now their triggers, and the CPU all others. */
  routeTriggers(): void {
    for (const line of this.transferSources) line.startsTransfer = false;
    const sources: IrqLine[] = [];
    for (const { master } of this.masters) {
      for (const { description } of master.triggers ?? []) sources.push(this.line(description.name));
    }
    for (const line of sources) line.startsTransfer = true;
    this.transferSources = sources;
    this.arbitrate();
  }

  /** Call it when a request flag, a level or a bus master's request has changed. */
  arbitrate(): void {
    let highest: IrqLine | undefined;
    for (let index = 0; index < this.raisedCount; index++) {
      const line = this.raised[index];
      if (line.level === 0 || line.startsTransfer) continue;
      if (!highest || line.outranks(highest)) highest = line;
    }
    let transferLevel = NO_REQUEST;
    this.highestMaster = undefined;
    for (let index = 0; index < this.masters.length; index++) {
      const { master } = this.masters[index];
      const level = master.requestedLevel() ?? NO_REQUEST;
      if (level <= transferLevel) continue;
      transferLevel = level;
      this.highestMaster = master;
    }
    this.highest = highest && highest.level > transferLevel ? highest : undefined;
    this.slots[Slot.requestedLevel] = this.highest ? this.highest.level : transferLevel;
    if (this.acceptable) this.slots[Slot.yield] = 1;
  }

  /** On silicon, a request of the source during the other's entry takes over its vector (TMP91FY42 section 3.4.2). */
  private reportOutranked(accepted: IrqLine, source: IrqLine): void {
    const [name, other] = [source.description.name, accepted.description.name];
    const fault = `${name} starts micro DMA, but its level ${source.level} is not below that of ${other}`;
    const message = `${fault}, so the CPU may enter the wrong handler; give ${name} the lowest level, or 0`;
    this.diagnostics.report('forbidden-setting', name, message);
  }
}

// Interrupt arbitration: decides which request, of an interrupt line or a bus master, the CPU sees. The registers that
// set the levels belong to the interrupt controller in runtime/peripherals/.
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

export class Interrupts {
  /** `latched` names the pending requests that have no flag in any register. */
  state: { latched: string[] } = { latched: [] };
  readonly lines: ReadonlyMap<string, IrqLine>;
  /**
   * The request with the highest level, and among equal levels the lowest vector. Undefined if there is no request, or
   * if a bus master has priority.
   */
  highest: IrqLine | undefined = undefined;
  /** The bus master with the highest request, if any master has one. */
  highestMaster: BusMaster | undefined = undefined;
  readonly masters: OwnedMaster[] = [];
  /** The line whose handler the CPU is entering. It is set until the states of that entry have passed. */
  entering: IrqLine | undefined = undefined;
  /** The standby mode of the present HALT. Undefined while the CPU is not halted. */
  standby: StandbyMode | undefined = undefined;
  /** The level of `highestMaster`'s request. */
  private transferLevel = NO_REQUEST;
  /** The lines that start a bus master's transfers; usually none. */
  private transferSources: readonly IrqLine[] = [];
  /** The first `raisedCount` entries are the lines whose flag is set, in no order. Shrinking would allocate. */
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

  /** Whether the highest request has a level that the CPU's interrupt mask lets through. */
  get acceptable(): boolean {
    return this.slots[Slot.requestedLevel] >= this.slots[Slot.IFF];
  }

  /** Whether a pending request ends the present HALT. */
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
    this.arbitrateMasters();
  }

  /** Call it just before the CPU enters the line's handler. */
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
    if (line.startsTransfer) this.arbitrateMasters();
    else if (line.level > 0) this.arbitrate();
  }

  onFlagCleared(line: IrqLine): void {
    const { raised } = this;
    let index = 0;
    while (raised[index] !== line) index++;
    raised[index] = raised[--this.raisedCount];
    if (line.startsTransfer) this.arbitrateMasters();
    else if (line.level > 0) this.arbitrate();
  }

  onLevelChanged(line: IrqLine): void {
    if (line.startsTransfer) this.arbitrateMasters();
    else this.arbitrate();
  }

  /** Routes the lines that are now triggers to their bus masters, and all other lines to the CPU. */
  routeTriggers(): void {
    for (const line of this.transferSources) line.startsTransfer = false;
    const sources: IrqLine[] = [];
    for (const { master } of this.masters) {
      for (const { description } of master.triggers ?? []) sources.push(this.line(description.name));
    }
    for (const line of sources) line.startsTransfer = true;
    this.transferSources = sources;
    this.arbitrateMasters();
  }

  /** Like `arbitrate`, for when a bus master's request may have changed. */
  arbitrateMasters(): void {
    this.transferLevel = NO_REQUEST;
    this.highestMaster = undefined;
    for (let index = 0; index < this.masters.length; index++) {
      const { master } = this.masters[index];
      const level = master.requestedLevel() ?? NO_REQUEST;
      if (level <= this.transferLevel) continue;
      this.transferLevel = level;
      this.highestMaster = master;
    }
    this.arbitrate();
  }

  /** Call it when a request flag or a level has changed. */
  private arbitrate(): void {
    let highest: IrqLine | undefined;
    for (let index = 0; index < this.raisedCount; index++) {
      const line = this.raised[index];
      if (line.level === 0 || line.startsTransfer) continue;
      if (!highest || line.outranks(highest)) highest = line;
    }
    const { transferLevel } = this;
    this.highest = highest && highest.level > transferLevel ? highest : undefined;
    this.slots[Slot.requestedLevel] = this.highest ? this.highest.level : transferLevel;
    if (this.acceptable) this.slots[Slot.yield] = 1;
  }

  /**
   * On the real chip, if `source` makes a request while the CPU enters the handler of `accepted`, the CPU reads the
   * vector of `source` instead (TMP91FY42 section 3.4.2).
   */
  private reportOutranked(accepted: IrqLine, source: IrqLine): void {
    const [name, other] = [source.description.name, accepted.description.name];
    const fault = `${name} starts micro DMA, but its level ${source.level} is not below that of ${other}`;
    const message = `${fault}, so the CPU may enter the wrong handler; give ${name} the lowest level, or 0`;
    this.diagnostics.report('forbidden-setting', name, message);
  }
}

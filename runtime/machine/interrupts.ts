import type {
  ChipDescription,
  InterruptDescription,
  PeripheralLayout,
  StandbyMode,
} from '../../generated/support/chip-description.js';
import { maskOf } from '../../generated/support/fields.js';
import type { BusMaster, InterruptInput } from '../../generated/support/services.js';
import { Slot } from '../cpu/layout.js';
import type { Diagnostics } from './diagnostics/diagnostics.js';

const NO_REQUEST = -1;

/** A bus master, and the peripheral that has added it. */
interface OwnedMaster {
  readonly owner: PeripheralLayout;
  readonly master: BusMaster;
}

/** One source's request. The flag of a maskable one is a bit of its level register. */
export class Line implements InterruptInput {
  level: number;
  held = false;
  /** Micro DMA takes its requests in place of a handler. Its level still counts for ending a HALT. */
  startsTransfer = false;
  survivesAcknowledge = false;
  readonly vector: number;
  private readonly flagAddress: number;
  /** 0 if no register shows the flag. */
  private readonly flagMask: number;
  private readonly clearListeners: (() => void)[] = [];

  constructor(
    readonly description: InterruptDescription,
    private readonly owner: Interrupts,
  ) {
    const { flag, fixedLevel = 0, vector } = description;
    this.level = fixedLevel;
    this.vector = vector;
    this.flagAddress = flag?.address ?? 0;
    this.flagMask = flag ? maskOf(flag) : 0;
  }

  get requested(): boolean {
    if (this.flagMask === 0) return this.owner.state.latched.includes(this.description.name);
    return (this.owner.registers[this.flagAddress] & this.flagMask) !== 0;
  }

  get canWake(): boolean {
    const { standby } = this.owner;
    if (standby === undefined) return false;
    // A pin that ends a HALT while masked bypasses the level decoder, so even level 0 does (TMP91FY42 figure 3.4.3).
    const modes = this.unmasked ? this.description.releasesHalt : this.description.releasesHaltWhenMasked;
    // Not `includes`, which is a call: this is asked several times at each HALT.
    for (let index = 0; index < modes.length; index++) if (modes[index] === standby) return true;
    return false;
  }

  get unmasked(): boolean {
    return this.level > 0 && this.level >= this.owner.slots[Slot.IFF];
  }

  request(): void {
    if (this.requested) return;
    this.toggleFlag();
    this.owner.flagRose(this);
  }

  clear(): void {
    if (this.held || !this.requested) return;
    this.toggleFlag();
    this.owner.flagFell(this);
    for (const listener of this.clearListeners) listener();
  }

  setLevel(level: number): void {
    if (level === this.level) return;
    this.level = level;
    this.owner.arbitrate();
  }

  acknowledge(): void {
    if (!this.survivesAcknowledge) this.clear();
  }

  /** Whether the priority encoder prefers it to the other. */
  outranks(other: Line): boolean {
    return this.level > other.level || (this.level === other.level && this.vector < other.vector);
  }

  onCleared(listener: () => void): void {
    this.clearListeners.push(listener);
  }

  private toggleFlag(): void {
    const { registers, state } = this.owner;
    const { name } = this.description;
    if (this.flagMask !== 0) registers[this.flagAddress] ^= this.flagMask;
    else state.latched = this.requested ? state.latched.filter((other) => other !== name) : [...state.latched, name];
  }
}

/** Decides which request the CPU sees. */
export class Interrupts {
  /** The requests whose flag no register shows. */
  state: { latched: string[] } = { latched: [] };
  readonly lines: ReadonlyMap<string, Line>;
  /** The request with the highest level, and among equals the lowest vector; none if micro DMA goes before it. */
  best: Line | undefined;
  /** The bus master with the highest request, if any master has one. */
  bestMaster: BusMaster | undefined;
  readonly masters: OwnedMaster[] = [];
  /** The line whose handler the CPU is entering, while the time of that entry passes. */
  entering: Line | undefined;
  /** The mode that the present HALT is in. */
  standby: StandbyMode | undefined;
  /** The lines that start a bus master's transfers; usually none. */
  private transferSources: readonly Line[] = [];
  /** Those whose flag is up, in no order. It never shrinks, as that would allocate. */
  private raised: Line[] = [];
  private raisedCount = 0;

  constructor(
    chip: ChipDescription,
    readonly registers: Uint8Array,
    readonly slots: Int32Array,
    private readonly diagnostics: Diagnostics,
  ) {
    this.lines = new Map(chip.interrupts.map((description) => [description.name, new Line(description, this)]));
  }

  get acceptable(): boolean {
    return this.slots[Slot.requestedLevel] >= this.slots[Slot.IFF];
  }

  /** Whether a request is up that ends the present HALT. */
  get wakeRequested(): boolean {
    for (let index = 0; index < this.raisedCount; index++) if (this.raised[index].canWake) return true;
    return false;
  }

  line(name: string): Line {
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
  accept(line: Line): void {
    this.entering = line;
    line.acknowledge();
    const { transferSources } = this;
    for (let index = 0; index < transferSources.length; index++) {
      if (transferSources[index].outranks(line)) this.reportOutranked(line, transferSources[index]);
    }
  }

  flagRose(line: Line): void {
    this.raised[this.raisedCount++] = line;
    this.arbitrate();
  }

  flagFell(line: Line): void {
    this.raised[this.raised.indexOf(line)] = this.raised[--this.raisedCount];
    this.arbitrate();
  }

  /** Gives the bus masters the lines that are now their triggers, and the CPU all others. */
  routeTriggers(): void {
    for (const line of this.transferSources) line.startsTransfer = false;
    const sources: Line[] = [];
    for (const { master } of this.masters) {
      for (const { description } of master.triggers ?? []) sources.push(this.line(description.name));
    }
    for (const line of sources) line.startsTransfer = true;
    this.transferSources = sources;
    this.arbitrate();
  }

  /** Call it when a request flag, a level or a bus master's request has changed. */
  arbitrate(): void {
    let best: Line | undefined;
    for (let index = 0; index < this.raisedCount; index++) {
      const line = this.raised[index];
      if (line.level === 0 || line.startsTransfer) continue;
      if (!best || line.outranks(best)) best = line;
    }
    let transferLevel = NO_REQUEST;
    this.bestMaster = undefined;
    for (let index = 0; index < this.masters.length; index++) {
      const { master } = this.masters[index];
      const level = master.requestedLevel() ?? NO_REQUEST;
      if (level <= transferLevel) continue;
      transferLevel = level;
      this.bestMaster = master;
    }
    this.best = best && best.level > transferLevel ? best : undefined;
    this.slots[Slot.requestedLevel] = this.best ? this.best.level : transferLevel;
    if (this.acceptable) this.slots[Slot.yield] = 1;
  }

  /** On silicon, a request of the source during the other's entry takes over its vector (TMP91FY42 section 3.4.2). */
  private reportOutranked(accepted: Line, source: Line): void {
    const [name, other] = [source.description.name, accepted.description.name];
    const fault = `${name} starts micro DMA, but its level ${source.level} is not below that of ${other}`;
    const message = `${fault}, so the CPU may enter the wrong handler; give ${name} the lowest level, or 0`;
    this.diagnostics.report('forbidden-setting', name, message);
  }
}

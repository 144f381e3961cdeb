import type { FieldReference, PeripheralLayout, StandbyMode } from '../../../generated/support/chip-description.js';
import { maskOf, readField } from '../../../generated/support/fields.js';
import type { ClockSource } from '../../../generated/support/services.js';
import { Gate } from './gate.js';
import { GatedClock } from './gated-clock.js';
import type { Scheduler } from './scheduler.js';

interface ClockNode {
  readonly clock: GatedClock;
  readonly source: ClockSource;
  readonly owner: PeripheralLayout;
  /** Where its I2 bit is, with a mask of 0 if it has none, and how that was when its gate was chosen. */
  readonly address: number;
  readonly mask: number;
  idleBit: number;
}

/** Every peripheral's clocks, which follow the gear and the standby mode together. */
export class ClockTree {
  /** Ticks once a state and never stops, so it counts halted time too. */
  readonly states: GatedClock;
  readonly nodes: ClockNode[] = [];
  private readonly withIdleBit: ClockNode[] = [];
  private readonly periods: Record<ClockSource, number>;
  /** By when they are open. */
  private readonly gates: Record<'awake' | 'awakeOrIdle' | 'never', Gate>;
  private mode: StandbyMode | undefined;
  private prescalerHasSource = true;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly registers: Uint8Array,
    private readonly clocksPerState: number,
  ) {
    this.periods = { oscillator: 1, system: clocksPerState, prescaler: 1 };
    this.states = new GatedClock(scheduler, 'CPU', clocksPerState, new Gate(scheduler));
    this.gates = { awake: new Gate(scheduler), awakeOrIdle: new Gate(scheduler), never: new Gate(scheduler) };
    this.gates.never.set(false);
  }

  /** What the oscillator is divided by. */
  get gear(): number {
    return this.periods.system / this.clocksPerState;
  }

  clockFor(owner: PeripheralLayout, source: ClockSource): GatedClock {
    let node = this.nodes.find((other) => other.owner === owner && other.source === source);
    if (!node) {
      const clock = new GatedClock(this.scheduler, owner.name, this.periods[source], this.gates.awake);
      const bit = owner.runsInIdle;
      node = { clock, source, owner, address: bit?.address ?? 0, mask: bit ? maskOf(bit) : 0, idleBit: 0 };
      this.nodes.push(node);
      if (bit) this.withIdleBit.push(node);
      this.chooseGate(node);
    }
    return node.clock;
  }

  /** Both are in oscillator cycles: the period of fFPH, and that of the prescalers' source if they have one. */
  setRates(gear: number, prescaler: number | undefined): void {
    this.periods.system = gear * this.clocksPerState;
    this.periods.prescaler = prescaler ?? gear;
    this.prescalerHasSource = prescaler !== undefined;
    this.states.setPeriod(this.periods.system);
    for (const { clock, source } of this.nodes) clock.setPeriod(this.periods[source]);
    for (const node of this.nodes) this.chooseGate(node);
  }

  /** Stops the clocks that this mode stops, and starts the rest. */
  setMode(mode: StandbyMode | undefined): void {
    this.mode = mode;
    const { withIdleBit, registers, gates } = this;
    // The I2 bits matter only now, and have seldom changed.
    for (let index = 0; mode === 'IDLE2' && index < withIdleBit.length; index++) {
      const node = withIdleBit[index];
      if ((registers[node.address] & node.mask) !== node.idleBit) this.chooseGate(node);
    }
    gates.awake.set(mode === undefined);
    gates.awakeOrIdle.set(mode === undefined || mode === 'IDLE2');
  }

  /** Whether the present mode leaves a clock running that has this I2 bit, or none. */
  isClockRunning(runsInIdle: FieldReference | undefined): boolean {
    if (this.mode !== 'IDLE2') return this.mode === undefined;
    return runsInIdle === undefined || readField(this.registers, runsInIdle) === 1;
  }

  private chooseGate(node: ClockNode): void {
    const { awake, awakeOrIdle, never } = this.gates;
    node.idleBit = this.registers[node.address] & node.mask;
    if (node.source === 'prescaler' && !this.prescalerHasSource) node.clock.setGate(never);
    else node.clock.setGate(node.idleBit === node.mask ? awakeOrIdle : awake);
  }
}

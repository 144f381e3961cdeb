import type { FieldReference, PeripheralLayout, StandbyMode } from '../../../generated/support/chip-description.js';
import { maskOf, readField } from '../../../generated/support/fields.js';
import type { ClockSource } from '../../../generated/support/services.js';
import { Gate } from './gate.js';
import { GatedClock, type Period } from './gated-clock.js';
import type { Scheduler } from './scheduler.js';

/** The frequencies of a machine's oscillators, in hertz. */
export interface Oscillators {
  readonly hertz: number;
  /** Undefined if no low-speed oscillator is fitted. */
  readonly lowHertz?: number;
}

/** One clock of one peripheral. */
interface ClockNode {
  readonly clock: GatedClock;
  readonly source: ClockSource;
  readonly owner: PeripheralLayout;
  /** The address of the register that has the peripheral's I2 bit, which keeps the peripheral running in IDLE2. */
  readonly address: number;
  /** The mask of the I2 bit, or 0 if the peripheral has no such bit. */
  readonly mask: number;
  /** The masked value of the I2 bit at the time when the clock's gate was chosen. */
  idleBit: number;
}

/** The clocks of the CPU and of all peripherals. It applies the clock gear and the standby mode to all of them. */
export class ClockTree {
  /** The CPU's clock. It ticks once in each state and never stops, so it counts halted time too. */
  readonly states: GatedClock;
  readonly nodes: ClockNode[] = [];
  private readonly withIdleBit: ClockNode[] = [];
  private readonly periods: Record<ClockSource, Period>;
  /** Each gate is named for the time during which it is open. "Idle" means IDLE2. */
  private readonly gates: Record<'awake' | 'awakeOrIdle' | 'lowOscillates' | 'never', Gate>;
  private readonly lowFitted: boolean;
  private mode: StandbyMode | undefined = undefined;
  private prescalerHasSource = true;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly registers: Uint8Array,
    private readonly clocksPerState: number,
    { hertz, lowHertz }: Oscillators,
  ) {
    const low = lowHertz === undefined ? 1 : { cycles: hertz, ticks: lowHertz };
    this.lowFitted = lowHertz !== undefined;
    this.periods = { oscillator: 1, system: clocksPerState, prescaler: 1, low };
    this.states = new GatedClock(scheduler, 'CPU', clocksPerState, new Gate(scheduler));
    const gate = (): Gate => new Gate(scheduler);
    this.gates = { awake: gate(), awakeOrIdle: gate(), lowOscillates: gate(), never: gate() };
    this.gates.never.set(false);
  }

  /** The divisor of the clock gear. */
  get gear(): number {
    return this.states.period / this.clocksPerState;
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

  /**
   * `gear` is the period of fFPH, and `prescaler` is the period of the prescalers' source, both in oscillator cycles.
   * `prescaler` is undefined if the prescalers have no source.
   */
  setRates(gear: number, prescaler: number | undefined): void {
    this.periods.system = gear * this.clocksPerState;
    this.periods.prescaler = prescaler ?? gear;
    this.prescalerHasSource = prescaler !== undefined;
    this.states.setPeriod(this.periods.system);
    for (const { clock, source } of this.nodes) clock.setPeriod(this.periods[source]);
    for (const node of this.nodes) this.chooseGate(node);
  }

  /** Stops the clocks that this standby mode stops, and starts the others. Undefined means that the chip is awake. */
  setMode(mode: StandbyMode | undefined): void {
    this.mode = mode;
    const { withIdleBit, registers, gates } = this;
    // The I2 bits matter only in IDLE2, and seldom change, so they are checked here and not at each write.
    for (let index = 0; mode === 'IDLE2' && index < withIdleBit.length; index++) {
      const node = withIdleBit[index];
      if ((registers[node.address] & node.mask) !== node.idleBit) this.chooseGate(node);
    }
    gates.awake.set(mode === undefined);
    gates.awakeOrIdle.set(mode === undefined || mode === 'IDLE2');
    gates.lowOscillates.set(mode !== 'STOP');
  }

  /** Whether a peripheral's clock runs in the present mode. `runsInIdle` is the peripheral's I2 bit, if it has one. */
  isClockRunning(runsInIdle: FieldReference | undefined): boolean {
    if (this.mode !== 'IDLE2') return this.mode === undefined;
    return runsInIdle === undefined || readField(this.registers, runsInIdle) === 1;
  }

  private chooseGate(node: ClockNode): void {
    const { awake, awakeOrIdle, lowOscillates, never } = this.gates;
    node.idleBit = this.registers[node.address] & node.mask;
    if (node.source === 'low') node.clock.setGate(this.lowFitted ? lowOscillates : never);
    else if (node.source === 'prescaler' && !this.prescalerHasSource) node.clock.setGate(never);
    else node.clock.setGate(node.idleBit === node.mask ? awakeOrIdle : awake);
  }
}

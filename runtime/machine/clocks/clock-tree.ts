import type { FieldReference, PeripheralLayout, StandbyMode } from '../../../generated/support/chip-description.js';
import { maskOf, readField } from '../../../generated/support/fields.js';
import type { ClockRate, ClockSource } from '../../../generated/support/services.js';
import type { Fraction } from './fraction.js';
import { Gate } from './gate.js';
import { GatedClock, type Period } from './gated-clock.js';
import type { Scheduler } from './scheduler.js';

/** The frequencies of a machine's oscillators, in hertz. */
export interface Oscillators {
  readonly hertz: number;
  /** Undefined if no low-speed oscillator is fitted. */
  readonly lowHertz?: number;
}

type Oscillator = 'high' | 'low';

const oscillatorOf = (rate: ClockRate): Oscillator => (rate === 'low' ? 'low' : 'high');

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

/** The clocks of the CPU and of all peripherals. It applies the clock generator's settings and standby to them. */
export class ClockTree {
  /** The CPU's clock. It ticks once in each state and never stops, so it counts halted time too. */
  readonly states: GatedClock;
  readonly nodes: ClockNode[] = [];
  /** The clocks that are fs, by their owners. */
  readonly lowClocks = new Map<PeripheralLayout, GatedClock>();
  private readonly withIdleBit: ClockNode[] = [];
  private readonly periods: Record<ClockSource, Period>;
  /** Each gate is named for the time during which it is open. "Idle" means IDLE2. */
  private readonly gates: Record<'awake' | 'awakeOrIdle' | 'notInStop' | 'never', Gate>;
  /** The rate of fs, if that oscillator is fitted. */
  private readonly low: Fraction | undefined;
  private mode: StandbyMode | undefined = undefined;
  /** The oscillator that feeds each clock. Undefined for prescalers that have no source. */
  private readonly feeds: Record<ClockSource, Oscillator | undefined> = {
    oscillator: 'high',
    system: 'high',
    prescaler: 'high',
    low: 'low',
  };
  private readonly oscillates: Record<Oscillator, boolean>;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly registers: Uint8Array,
    private readonly clocksPerState: number,
    { hertz, lowHertz }: Oscillators,
  ) {
    this.low = lowHertz === undefined ? undefined : { cycles: hertz, ticks: lowHertz };
    this.oscillates = { high: true, low: lowHertz !== undefined };
    this.periods = { oscillator: 1, system: clocksPerState, prescaler: 1, low: this.periodOf('low') };
    this.states = new GatedClock(scheduler, 'CPU', clocksPerState, new Gate(scheduler));
    const gate = (): Gate => new Gate(scheduler);
    this.gates = { awake: gate(), awakeOrIdle: gate(), notInStop: gate(), never: gate() };
    this.gates.never.set(false);
  }

  /** The period of fFPH, in oscillator cycles. */
  get gear(): number {
    return this.states.period / this.clocksPerState;
  }

  /** Whether the system clock comes from the low-speed oscillator. */
  get slow(): boolean {
    return this.feeds.system === 'low';
  }

  /** Whether the oscillator of the system clock is stopped, so that the CPU and most peripherals stand still. */
  get stalled(): boolean {
    return !this.isFed('system');
  }

  clockFor(owner: PeripheralLayout, source: ClockSource): GatedClock {
    let node = this.nodes.find((other) => other.owner === owner && other.source === source);
    if (!node) {
      const clock = new GatedClock(this.scheduler, owner.name, this.periods[source], this.gates.awake);
      const bit = owner.runsInIdle;
      node = { clock, source, owner, address: bit?.address ?? 0, mask: bit ? maskOf(bit) : 0, idleBit: 0 };
      this.nodes.push(node);
      if (bit) this.withIdleBit.push(node);
      if (source === 'low') this.lowClocks.set(owner, clock);
      this.chooseGate(node);
    }
    return node.clock;
  }

  /** See `ClockService.setRates`. */
  setRates(gear: ClockRate, prescaler: ClockRate | undefined): void {
    const { periods, feeds } = this;
    periods.system = this.periodOf(gear, this.clocksPerState);
    periods.prescaler = this.periodOf(prescaler ?? gear);
    feeds.system = oscillatorOf(gear);
    feeds.prescaler = prescaler === undefined ? undefined : oscillatorOf(prescaler);
    this.states.setPeriod(periods.system);
    for (const { clock, source } of this.nodes) clock.setPeriod(periods[source]);
    for (const node of this.nodes) this.chooseGate(node);
  }

  setOscillators(high: boolean, low: boolean): void {
    this.oscillates.high = high;
    this.oscillates.low = low && this.low !== undefined;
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
    gates.notInStop.set(mode !== 'STOP');
  }

  /** Stops every clock except fs, which keeps time through a reset. */
  holdInReset(): void {
    this.setMode('IDLE1');
  }

  /** Whether a peripheral's clock runs in the present mode. `runsInIdle` is the peripheral's I2 bit, if it has one. */
  isClockRunning(runsInIdle: FieldReference | undefined): boolean {
    if (this.mode !== 'IDLE2') return this.mode === undefined;
    return runsInIdle === undefined || readField(this.registers, runsInIdle) === 1;
  }

  /** The time that `count` ticks take at this rate. If fs is not fitted it never ticks, so any period will do. */
  private periodOf(rate: ClockRate, count = 1): Period {
    const { low } = this;
    if (rate !== 'low') return count * rate;
    return low ? { cycles: count * low.cycles, ticks: low.ticks } : count;
  }

  private isFed(source: ClockSource): boolean {
    const oscillator = this.feeds[source];
    return oscillator !== undefined && this.oscillates[oscillator];
  }

  private chooseGate(node: ClockNode): void {
    const { awake, awakeOrIdle, notInStop, never } = this.gates;
    node.idleBit = this.registers[node.address] & node.mask;
    if (!this.isFed(node.source)) node.clock.setGate(never);
    else if (node.source === 'low') node.clock.setGate(notInStop);
    else node.clock.setGate(node.idleBit === node.mask ? awakeOrIdle : awake);
  }
}

import type { FieldReference, PinDescription, PinFunction } from '../../../generated/support/chip-description.js';
import { readField } from '../../../generated/support/fields.js';
import type { Level, Listener, SignalSource } from '../../../generated/support/services.js';
import type { Wire } from './wire.js';

/** What a pad needs of the chip around it. */
export interface PadContext {
  readonly registers: Uint8Array;
  wire(name: string): Wire;
  levelOf(pin: string): Level;
  /** Whether standby or a bus release has switched off the output of the port, or of this function. */
  isHighImpedance(signal: string | undefined): boolean;
}

/** One of the pin's functions, and its peripheral's end. */
interface Route {
  readonly pinFunction: PinFunction;
  readonly wire: Wire;
  /** What selects it, apart from the pin's direction bit. */
  readonly selectConditions: PinFunction['when'];
  connected: boolean;
}

/** The circuit behind one pin. It stores no level, but works it out when asked, so an unwatched output costs nothing. */
export class Pad implements SignalSource {
  /** What the world outside applies. `Pads` keeps it in step with its state. */
  drive: Level | undefined = undefined;
  /** As of the last `route`. */
  isOutput = false;
  // Copied from the description, whose many shapes would make each port read slow.
  private readonly data: FieldReference | undefined;
  private readonly openDrain: FieldReference | undefined;
  private readonly pullUp: PinDescription['pullUp'];
  private readonly strap: Level | undefined;
  private readonly hasDirectionBit: boolean;
  private readonly routes: readonly Route[];
  /** The function that has taken the pin's output from the port. */
  private source: Route | undefined;
  /** The function that supplies the output data in place of the latch, even while the output buffer is off. */
  private selected: Wire | undefined;
  /** The inputs that hang on the pin. */
  private inputs: readonly Wire[] = [];
  /** Whether anybody listens to one of them. */
  private hasWatchedInput = false;
  private subscription: { readonly wire: Wire; readonly listener: Listener } | undefined;
  // Replaced rather than changed, so that an observer can leave while it is being told.
  private observers: readonly (() => void)[] = [];

  constructor(
    readonly description: PinDescription,
    private readonly chip: PadContext,
  ) {
    this.data = description.data;
    this.openDrain = description.openDrain;
    this.pullUp = description.pullUp;
    this.strap = description.strap;
    const directionBit = typeof description.direction === 'object' ? description.direction.name : undefined;
    this.hasDirectionBit = directionBit !== undefined;
    this.routes = description.functions
      .filter(({ direction }) => direction !== 'analog')
      .map((pinFunction) => {
        const selectConditions = pinFunction.when.filter(
          (each) => !('field' in each && each.field.name === directionBit),
        );
        return { pinFunction, wire: chip.wire(pinFunction.signal), selectConditions, connected: false };
      });
  }

  /** The register bits that `route` depends on. */
  get settings(): FieldReference[] {
    const { direction, openDrain, functions } = this.description;
    const conditions = functions.flatMap(({ when }) => when.map((each) => ('field' in each ? each.field : undefined)));
    return [direction, openDrain, ...conditions].filter((field) => typeof field === 'object');
  }

  /** What the port would put on the pin, if no function has taken it. */
  get portOutput(): Level | undefined {
    const { data } = this;
    return data && !this.source && this.isOutput ? this.bit(data) : undefined;
  }

  /** What the pin's bit of the port register reads as, if not its latch. A port of outputs only gives its latches. */
  get portBit(): Level | undefined {
    if (!this.isOutput) return this.level;
    return this.hasDirectionBit ? this.selected?.level : undefined;
  }

  /** Whether `portBit` changes only at an event or a write. */
  get isSteady(): boolean {
    return !this.selected?.lazy;
  }

  /** What the chip drives. The data bus, which is the only two-way function, is shown as it is between cycles. */
  get output(): Level | undefined {
    const { source, openDrain } = this;
    if (!source && !this.isOutput) return undefined;
    if (this.chip.isHighImpedance(source?.pinFunction.signal) || source?.pinFunction.direction === 'inout')
      return undefined;
    const level = source ? source.wire.level : this.portOutput;
    return level === 1 && openDrain && this.bit(openDrain) === 1 ? undefined : level;
  }

  /** The strongest of the chip's output, the outside world and a resistor; undefined while the pin floats. */
  get value(): Level | undefined {
    return this.output ?? this.drive ?? (this.isPulledUp ? 1 : this.strap);
  }

  get level(): Level {
    return this.value ?? 0;
  }

  /** Whether anybody would hear of a change of level. */
  get isWatched(): boolean {
    return this.hasWatchedInput || this.observers.length > 0;
  }

  /** Calls back whenever the pin may have changed, until the returned function is called. */
  observe(observer: () => void): () => void {
    this.observers = [...this.observers, observer];
    this.updateSubscription();
    return () => {
      this.observers = this.observers.filter((other) => other !== observer);
      this.updateSubscription();
    };
  }

  /** Connects the functions that the registers select. Call `publish` once every pad that has changed has done so. */
  route(): void {
    // An input that is cut off keeps its last level, which must not depend on whether anybody has read it.
    this.refresh();
    this.connect();
  }

  /** The same for a restored snapshot, whose wires have their levels already. */
  connect(): void {
    const { direction } = this.description;
    this.isOutput = typeof direction === 'object' ? this.bit(direction) === 1 : direction === 'out';
    this.source = undefined;
    for (const route of this.routes) {
      route.connected = this.conditionsHold(route.pinFunction.when);
      if (route.connected && route.pinFunction.direction !== 'in') this.source = route;
    }
    this.connectInputs();
    this.selected = this.selectedFunction();
    this.updateSubscription();
  }

  /** For an input that nobody listens to, when it is read. */
  refresh(): void {
    for (const wire of this.inputs) if (!wire.watched) wire.applyLevel(this.value ?? wire.undriven);
  }

  watchedChanged(): void {
    this.updateSubscription();
  }

  /** Takes up the routes of a restored snapshot, whose peripherals have heard of them already. */
  restoreRoutes(): void {
    for (const { wire } of this.routes) wire.routed = this.carries(wire);
    // In a snapshot of version 1, an input whose pin is an output has a stale level.
    if (!this.selected) for (const wire of this.inputs) wire.lastLevel = this.value ?? wire.undriven;
  }

  /** Tells the peripherals and the observers what the pin is now. */
  publish(): void {
    for (const { pinFunction, wire, connected } of this.routes) {
      // The level comes first, so that connecting an interrupt pin makes no edge.
      if (connected && pinFunction.direction === 'in') wire.applyLevel(this.value ?? wire.undriven);
      wire.setRouted(this.carries(wire));
    }
    this.notifyObservers();
  }

  notifyObservers(): void {
    for (const observer of this.observers) observer();
  }

  private get isPulledUp(): boolean {
    const { pullUp } = this;
    return pullUp === 'latch' ? (this.selected?.level ?? this.latch) === 1 : pullUp === 'always';
  }

  private get latch(): Level {
    return this.data ? this.bit(this.data) : 0;
  }

  private connectInputs(): void {
    const inputs: Wire[] = [];
    for (const route of this.routes) {
      const { pinFunction, wire } = route;
      if (pinFunction.direction !== 'in') continue;
      // A two-way line such as SCLK does not hear its own output.
      route.connected &&= wire !== this.source?.wire;
      if (route.connected) {
        wire.pad = this;
        inputs.push(wire);
      } else if (wire.pad === this) wire.pad = undefined;
    }
    this.inputs = inputs;
  }

  private selectedFunction(): Wire | undefined {
    const { source } = this;
    if (source) return source.pinFunction.direction === 'out' ? source.wire : undefined;
    if (this.pullUp !== 'latch' || this.isOutput) return undefined;
    const isChosen = ({ pinFunction, wire, selectConditions }: Route): boolean =>
      pinFunction.direction === 'out' &&
      selectConditions.length > 0 &&
      !wire.pad &&
      this.conditionsHold(selectConditions);
    return this.routes.find(isChosen)?.wire;
  }

  private carries(wire: Wire): boolean {
    for (const route of this.routes) if (route.connected && route.wire === wire) return true;
    return false;
  }

  private conditionsHold(when: PinFunction['when']): boolean {
    for (const condition of when) {
      const { registers } = this.chip;
      const value = 'field' in condition ? readField(registers, condition.field) : this.chip.levelOf(condition.pin);
      if (value !== condition.value) return false;
    }
    return true;
  }

  /** Listening makes a peripheral work out every edge, so it is done only while somebody would notice. */
  private updateSubscription(): void {
    this.hasWatchedInput = this.inputs.some(({ watched }) => watched);
    const wire = this.isWatched ? this.selected : undefined;
    if (wire === this.subscription?.wire) return;
    if (this.subscription) this.subscription.listener.enabled = false;
    this.subscription = wire && { wire, listener: wire.listen(() => this.publish()) };
    if (this.subscription) this.subscription.listener.enabled = true;
  }

  private bit(field: FieldReference): Level {
    return readField(this.chip.registers, field) as Level;
  }
}

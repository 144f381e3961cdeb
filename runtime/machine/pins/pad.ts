// The I/O circuit of one pin: the port latch, the function multiplexer, the output buffer and the pull-up. It connects
// the pin to the wires of the peripherals that the port registers select.
import type { FieldReference, PinDescription, PinFunction } from '../../../generated/support/chip-description.js';
import { readField } from '../../../generated/support/fields.js';
import type { Level, Listener, SignalSource } from '../../../generated/support/services.js';
import type { Wire } from './wire.js';

/** What a pad needs of the chip around it. */
export interface PadContext {
  readonly registers: Uint8Array;
  wire(name: string): Wire;
  levelOf(pin: string): Level;
  /** Whether standby or a peripheral has switched off the output of this function, or the port's output at this pin. */
  isHighImpedance(name: string): boolean;
  /** Whether the direction bits of a pin's port are one register, in the same order as the latches. */
  hasAlignedDirection(pin: PinDescription): boolean;
  /** Called when a pad's routing or its watchers have changed. */
  onPadChanged(): void;
}

/** One of the pin's functions, and the wire that leads to its peripheral. */
interface Route {
  readonly pinFunction: PinFunction;
  readonly wire: Wire;
  /** The conditions that select the function, without the one on the pin's direction bit. */
  readonly selectConditions: PinFunction['when'];
  connected: boolean;
  /** 1 while the pin has the opposite level to the wire. */
  inversion: Level;
}

/** The level that an output function gives its pin. */
const outputOf = ({ wire, inversion }: Route): Level => (wire.level ^ inversion) as Level;

/** A pad stores no level. It computes the level on demand, so an output that nobody watches costs nothing. */
export class Pad implements SignalSource {
  /** The level that is applied from outside the chip. `Pads` copies it from its own state. */
  drive: Level | undefined = undefined;
  /** Whether the direction bit switches only the output buffer, and no function. Its changes then need no `route`. */
  isSwitchable = false;
  readonly directionBit: FieldReference | undefined;
  /** The pin's direction, as of the last call of `route` or `connect`. */
  private wasOutput = false;
  // These fields are copied from the description. Descriptions have many object shapes, which would slow each port
  // read.
  private readonly name: string;
  private readonly data: FieldReference | undefined;
  private readonly openDrain: FieldReference | undefined;
  private readonly alwaysOpenDrain: boolean;
  private readonly pullUp: PinDescription['pullUp'];
  private readonly routes: readonly Route[];
  /** The level of a resistor on the board: the spec's strap, or the pull-up of a bus whose function is selected. */
  private strap: Level | undefined;
  /** The function that drives the pin in place of the port. */
  private source: Route | undefined = undefined;
  /** The function that supplies the output data in place of the latch, even while the output buffer is off. */
  private selected: Route | undefined = undefined;
  /** The input functions that are connected to the pin. */
  private inputs: readonly Route[] = [];
  /** Whether the wire of any of `inputs` has a listener. */
  private hasWatchedInput = false;
  /** The pad's own listener on the wire of `selected`. It exists only while the pad is watched. */
  private subscription: { readonly wire: Wire; readonly listener: Listener } | undefined;
  // The array is replaced, never changed, so that an observer can remove itself during a call.
  private observers: readonly (() => void)[] = [];

  constructor(
    readonly description: PinDescription,
    private readonly chip: PadContext,
  ) {
    this.name = description.name;
    this.data = description.data;
    this.openDrain = description.openDrain;
    this.alwaysOpenDrain = description.alwaysOpenDrain === true;
    this.pullUp = description.pullUp;
    this.strap = description.strap;
    this.directionBit = typeof description.direction === 'object' ? description.direction : undefined;
    this.routes = description.functions
      .filter(({ direction }) => direction !== 'analog')
      .map((pinFunction) => {
        const selectConditions = pinFunction.when.filter(
          (each) => !('field' in each && each.field.name === this.directionBit?.name),
        );
        return { pinFunction, wire: chip.wire(pinFunction.signal), selectConditions, connected: false, inversion: 0 };
      });
    for (const route of this.routes) route.wire.routes.push(route);
  }

  /** The register bits, other than the direction bit, that `route` depends on. */
  get settings(): FieldReference[] {
    const { openDrain, functions } = this.description;
    const conditions = functions
      .flatMap(({ when, inverted = [] }) => [...when, ...inverted])
      .map((each) => ('field' in each ? each.field : undefined));
    return [openDrain, ...conditions].flatMap((field) =>
      field && field.name !== this.directionBit?.name ? field : [],
    );
  }

  /** Whether any function of the pin is a line of a wired-AND bus. */
  get hasSharedLine(): boolean {
    return this.routes.some(({ wire }) => wire.sharedLine);
  }

  get isOutput(): boolean {
    return this.isSwitchable && this.directionBit ? this.bit(this.directionBit) === 1 : this.wasOutput;
  }

  /** The level that the port's latch drives. Undefined if the pin is an input, or a function has taken it. */
  get portOutput(): Level | undefined {
    const { data } = this;
    return data && !this.source && this.isOutput ? this.bit(data) : undefined;
  }

  /**
   * The value that a read of the port register gives for this pin, or undefined if the read gives the latch. An
   * output-only port always gives its latches.
   */
  get portBit(): Level | undefined {
    if (!this.isOutput || this.source?.wire.sharedLine) return this.level;
    return this.directionBit && this.selected ? outputOf(this.selected) : undefined;
  }

  /** Whether `portBit` depends on the output of a peripheral. */
  get readsSignal(): boolean {
    return this.selected !== undefined && (!this.isOutput || this.directionBit !== undefined);
  }

  /** The level that the chip drives, if any. The data bus (the only two-way function) floats, as between bus cycles. */
  get output(): Level | undefined {
    const { source, openDrain } = this;
    if (!source && !this.isOutput) return undefined;
    if (source?.pinFunction.direction === 'inout') return undefined;
    if (this.chip.isHighImpedance(source ? source.pinFunction.signal : this.name)) return undefined;
    const level = source ? outputOf(source) : this.portOutput;
    return level === 1 && (openDrain ? this.bit(openDrain) === 1 : this.alwaysOpenDrain) ? undefined : level;
  }

  /** The level of the strongest driver: the chip, then the outside, then a resistor. Undefined while the pin floats. */
  get value(): Level | undefined {
    return this.output ?? this.drive ?? this.restingLevel;
  }

  /** The level that the chip's pull-up or a resistor on the board gives the pin while nothing drives it. */
  get restingLevel(): Level | undefined {
    return this.isPulledUp ? 1 : this.strap;
  }

  get level(): Level {
    return this.value ?? 0;
  }

  /** Whether any listener or observer must be told when the level changes. */
  get isWatched(): boolean {
    return this.hasWatchedInput || this.observers.length > 0;
  }

  isWatchedOnlyBy(observer: (() => void) | undefined): boolean {
    return !this.hasWatchedInput && this.observers.length === 1 && this.observers[0] === observer;
  }

  /** The level that the pin has as an input of the port, if its latch has this value. */
  inputLevel(latch: Level): Level {
    const { pullUp } = this;
    return this.drive ?? (pullUp === 'always' || (pullUp === 'latch' && latch === 1) ? 1 : (this.strap ?? 0));
  }

  /** The first cycle at which the output of the selected function may change without an event. */
  nextSignalChange(): number {
    return this.selected?.wire.nextChange() ?? Infinity;
  }

  /** Calls `observer` whenever the pin may have changed, until the returned function is called. */
  observe(observer: () => void): () => void {
    this.observers = [...this.observers, observer];
    this.updateSubscription();
    return () => {
      this.observers = this.observers.filter((other) => other !== observer);
      this.updateSubscription();
    };
  }

  /**
   * Connects the functions that the registers select. Route every changed pad first, and then call `publish` on each.
   */
  route(): void {
    // A disconnected input keeps its last level. Refresh it first, so that this level does not depend on earlier reads.
    this.refresh();
    this.connect();
  }

  /** Like `route`, without the refresh. It is for a restored snapshot, whose wires have their levels already. */
  connect(): void {
    const { direction } = this.description;
    this.wasOutput = typeof direction === 'object' ? this.bit(direction) === 1 : direction === 'out';
    this.isSwitchable = false;
    this.source = undefined;
    for (const route of this.routes) {
      const { when, inverted } = route.pinFunction;
      route.connected = this.conditionsHold(when);
      route.inversion = inverted && this.conditionsHold(inverted) ? 1 : 0;
      if (route.connected && route.pinFunction.direction !== 'in') this.source = route;
    }
    this.connectInputs();
    this.strap = this.description.strap ?? (this.isOnSharedLine() ? 1 : undefined);
    this.selected = this.selectedFunction();
    this.isSwitchable =
      !this.source && !this.directionSelectsFunction() && this.chip.hasAlignedDirection(this.description);
    this.updateSubscription();
  }

  /** Updates the input wires that have no listener. A wire calls this when it is read. */
  refresh(): void {
    for (const route of this.inputs) if (!route.wire.watched) route.wire.applyLevel(this.inputTo(route));
  }

  watchedChanged(): void {
    this.updateSubscription();
  }

  /**
   * Marks the wires as routed after a restore. It notifies no peripheral, because their restored state is up to date.
   */
  restoreRoutes(): void {
    for (const { wire } of this.routes) wire.routed = wire.isCarried;
    // In a snapshot of version 1, an input whose pin is an output has a stale level.
    if (!this.selected) for (const route of this.inputs) route.wire.lastLevel = this.inputTo(route);
  }

  /** Passes the pin's present level and routing to the peripherals and the observers. */
  publish(): void {
    for (const route of this.routes) {
      const { pinFunction, wire, connected } = route;
      // Set the level before the routing, so that connecting an interrupt pin makes no edge.
      if (connected && pinFunction.direction === 'in') wire.applyLevel(this.inputTo(route));
      wire.setRouted(wire.isCarried);
    }
    this.notifyObservers();
  }

  notifyObservers(): void {
    for (const observer of this.observers) observer();
  }

  private get isPulledUp(): boolean {
    const { pullUp } = this;
    return pullUp === 'latch' ? (this.selected ? outputOf(this.selected) : this.latch) === 1 : pullUp === 'always';
  }

  private get latch(): Level {
    return this.data ? this.bit(this.data) : 0;
  }

  /** The level that an input function gets from the pin. */
  private inputTo({ wire, inversion }: Route): Level {
    const { value } = this;
    return value === undefined ? wire.undriven : ((value ^ inversion) as Level);
  }

  private connectInputs(): void {
    const inputs: Route[] = [];
    for (const route of this.routes) {
      const { pinFunction, wire } = route;
      if (pinFunction.direction !== 'in') continue;
      // A two-way line such as SCLK does not receive its own output.
      route.connected &&= wire !== this.source?.wire;
      if (route.connected) {
        wire.pad = this;
        inputs.push(route);
      } else if (wire.pad === this) wire.pad = undefined;
    }
    this.inputs = inputs;
  }

  private selectedFunction(): Route | undefined {
    const { source } = this;
    if (source) return source.pinFunction.direction === 'out' ? source : undefined;
    if (this.pullUp !== 'latch' || this.isOutput) return undefined;
    const isChosen = ({ pinFunction, wire, selectConditions }: Route): boolean =>
      pinFunction.direction === 'out' &&
      selectConditions.length > 0 &&
      !wire.pad &&
      this.conditionsHold(selectConditions);
    return this.routes.find(isChosen);
  }

  /** The direction bit does not count, since firmware makes the pin an input to see whether the bus is free. */
  private isOnSharedLine(): boolean {
    return this.routes.some(({ wire, selectConditions }) => wire.sharedLine && this.conditionsHold(selectConditions));
  }

  private directionSelectsFunction(): boolean {
    return this.routes.some(
      ({ pinFunction, selectConditions }) =>
        selectConditions.length < pinFunction.when.length && this.conditionsHold(selectConditions),
    );
  }

  private conditionsHold(when: PinFunction['when']): boolean {
    for (const condition of when) {
      const { registers } = this.chip;
      const value = 'field' in condition ? readField(registers, condition.field) : this.chip.levelOf(condition.pin);
      if (value !== condition.value) return false;
    }
    return true;
  }

  /** A listener makes a peripheral compute every edge of its output, so the pad listens only while it is watched. */
  private updateSubscription(): void {
    this.hasWatchedInput = this.inputs.some(({ wire }) => wire.watched);
    this.chip.onPadChanged();
    const wire = this.isWatched ? this.selected?.wire : undefined;
    if (wire === this.subscription?.wire) return;
    if (this.subscription) this.subscription.listener.enabled = false;
    this.subscription = wire && { wire, listener: wire.listen(() => this.publish()) };
    if (this.subscription) this.subscription.listener.enabled = true;
  }

  private bit(field: FieldReference): Level {
    return readField(this.chip.registers, field) as Level;
  }
}

// The logic signals inside the chip, between a peripheral and a pad or another peripheral. A wire is lazy: while it has
// no listener, its source computes the level only when the wire is read.
import type { Level, Listener, Signal, SignalSource } from '../../../generated/support/services.js';

class WireListener implements Listener {
  #enabled = false;

  constructor(
    private readonly wire: Wire,
    readonly onChange: (level: Level) => void,
  ) {}

  get enabled(): boolean {
    return this.#enabled;
  }

  set enabled(enabled: boolean) {
    if (enabled === this.#enabled) return;
    this.#enabled = enabled;
    this.wire.updateListener(this);
  }
}

export class Wire implements Signal {
  routed = false;
  /** The pin functions that can carry the signal. An output may have them on several pins. */
  readonly routes: { readonly connected: boolean }[] = [];
  /** The pad that this wire is an input from, if any. Like a source, the pad updates the wire only on demand. */
  pad: SignalSource | undefined = undefined;
  undriven: Level = 0;
  sharedLine = false;
  /**
   * The level that was last set, which may be stale. It starts high, because most of the chip's inputs are active low.
   */
  lastLevel: Level = 1;
  /** True while a snapshot is being restored. Listeners are then not called. */
  muted = false;
  // The array is replaced, never changed, so that a listener can remove itself during a call.
  private listeners: readonly WireListener[] = [];
  private source: SignalSource | undefined = undefined;
  private readonly routeListeners: (() => void)[] = [];

  constructor(readonly name: string) {}

  get level(): Level {
    if (!this.watched) this.refresh();
    return this.lastLevel;
  }

  get watched(): boolean {
    return this.listeners.length > 0;
  }

  /** Whether any pin carries the signal now. `routed` follows when that pin publishes its change. */
  get isCarried(): boolean {
    for (const route of this.routes) if (route.connected) return true;
    return false;
  }

  /** The first cycle at which the level may change without an event. A source that cannot tell gives 0. */
  nextChange(): number {
    const { source } = this;
    return source === undefined || this.watched ? Infinity : (source.nextChange?.() ?? 0);
  }

  /** Asks the wire's source and pad for the present level. */
  refresh(): void {
    this.source?.refresh();
    this.pad?.refresh();
  }

  set(level: Level): void {
    // On a two-way line such as SCLK, the peripheral's own output must not hide the pin.
    if (!this.pad || !this.source) this.applyLevel(level);
  }

  /** Sets the level unconditionally, and calls the listeners. A pad drives its input wires through this method. */
  applyLevel(level: Level): void {
    if (level === this.lastLevel) return;
    this.lastLevel = level;
    if (this.muted) return;
    for (const listener of this.listeners) listener.onChange(level);
  }

  setRouted(routed: boolean): void {
    if (routed === this.routed) return;
    this.routed = routed;
    for (const listener of this.routeListeners) listener();
  }

  onRouted(listener: () => void): void {
    this.routeListeners.push(listener);
  }

  listen(onChange: (level: Level) => void): Listener {
    return new WireListener(this, onChange);
  }

  drivenBy(source: SignalSource): void {
    this.source = source;
  }

  updateListener(listener: WireListener): void {
    // Refresh first, so that a new listener is not called for a change that happened long ago. The source may
    // enable or disable this same listener meanwhile.
    if (!this.watched) this.refresh();
    const wasWatched = this.watched;
    const others = this.listeners.filter((other) => other !== listener);
    this.listeners = listener.enabled ? [...others, listener] : others;
    if (this.watched === wasWatched) return;
    this.source?.watchedChanged();
    this.pad?.watchedChanged();
  }
}

/** All of a chip's wires, by the names of their signals. A wire is made when it is first asked for. */
export class Wires {
  readonly byName = new Map<string, Wire>();

  get(name: string): Wire {
    let wire = this.byName.get(name);
    if (!wire) this.byName.set(name, (wire = new Wire(name)));
    return wire;
  }
}

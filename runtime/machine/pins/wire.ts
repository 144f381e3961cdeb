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
    this.wire.setListening(this, enabled);
    this.#enabled = enabled;
  }
}

/** A logic signal. Its source may leave it stale while nobody listens. */
export class Wire implements Signal {
  routed = false;
  /** While it is connected to a pin as an input, that pin's pad. Like a source, it updates it only on demand. */
  pad: SignalSource | undefined;
  undriven: Level = 0;
  /** The level as last set. Most of the chip's inputs are active low, so one that nothing drives is high. */
  lastLevel: Level = 1;
  /** While a snapshot is being put back, no listener is told of a change. */
  muted = false;
  // Replaced rather than changed, so that a listener can leave while it is being told.
  private listeners: readonly WireListener[] = [];
  private source: SignalSource | undefined;
  private readonly routeListeners: (() => void)[] = [];

  constructor(readonly name: string) {}

  get level(): Level {
    if (!this.watched) this.refresh();
    return this.lastLevel;
  }

  get watched(): boolean {
    return this.listeners.length > 0;
  }

  /** Whether its level can change with no event. */
  get lazy(): boolean {
    return this.source !== undefined && !this.watched;
  }

  /** Brings its source up to the present. */
  refresh(): void {
    this.source?.refresh();
    this.pad?.refresh();
  }

  set(level: Level): void {
    // On a two-way line such as SCLK, the peripheral's own output must not hide the pin.
    if (!this.pad || !this.source) this.applyLevel(level);
  }

  /** The same, from the pin's side. */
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

  setListening(listener: WireListener, listening: boolean): void {
    const wasWatched = this.watched;
    // A new listener must not hear of changes that are long past.
    if (!wasWatched) this.refresh();
    this.listeners = listening ? [...this.listeners, listener] : this.listeners.filter((other) => other !== listener);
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

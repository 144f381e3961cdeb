// Wraps the clocks, events, interrupt lines and signals that a user's peripheral gets, to check its arguments.
// The wrappers are plain objects, because proxies would make a busy peripheral several times slower.
import { callback, flag, integerFrom, satisfying, text } from '../../common/arguments/checks.js';
import type { Clock, ClockEvent, InterruptInput, InterruptLine, Signal } from '../../generated/support/services.js';
import { checkLevel } from '../machine/pins/pin-names.js';
import type { PeripheralGuard } from './peripheral-guard.js';

const tickCount = satisfying('a number of ticks', (value) => typeof value === 'number' && !Number.isNaN(value));

/** Ticks are rounded up, so that the machine's time stays exact. */
function checkedEvent(event: ClockEvent, owner: string): ClockEvent {
  const [at, within] = [`${owner}: scheduleAt: the tick`, `${owner}: scheduleIn: the delay`];
  return {
    get pending() {
      return event.pending;
    },
    scheduleAt(tick) {
      tickCount(tick, at);
      event.scheduleAt(Math.ceil(tick));
    },
    scheduleIn(ticks) {
      tickCount(ticks, within);
      event.scheduleIn(Math.ceil(ticks));
    },
    cancel: () => event.cancel(),
  };
}

export function createCheckedEvent(
  source: Pick<Clock, 'createEvent'>,
  guard: PeripheralGuard,
  name: string,
  handler: () => void,
): ClockEvent {
  const { owner } = guard;
  text(name, `${owner}: createEvent: the name`);
  callback(handler, `${owner}: createEvent: the handler`);
  guard.adviseAtPowerOn('createEvent');
  return checkedEvent(source.createEvent(name, handler), owner);
}

export const checkedClock = (clock: Clock, guard: PeripheralGuard): Clock => ({
  get ticks() {
    return clock.ticks;
  },
  get period() {
    return clock.period;
  },
  get running() {
    return clock.running;
  },
  createEvent: (name, handler) => createCheckedEvent(clock, guard, name, handler),
  cycleOf: (tick) => clock.cycleOf(tick),
  tickFrom: (cycle) => clock.tickFrom(cycle),
  onGated(listener) {
    callback(listener, `${guard.owner}: onGated: the listener`);
    clock.onGated(listener);
  },
});

const checkedLine = (line: InterruptLine, owner: string): InterruptLine => ({
  get requested() {
    return line.requested;
  },
  get level() {
    return line.level;
  },
  get canWake() {
    return line.canWake;
  },
  get survivesAcknowledge() {
    return line.survivesAcknowledge === true;
  },
  set survivesAcknowledge(survives) {
    line.survivesAcknowledge = survives;
  },
  request: () => line.request(),
  clear: () => line.clear(),
  onCleared(listener) {
    callback(listener, `${owner}: onCleared: the listener`);
    line.onCleared(listener);
  },
});

export const checkedInput = (input: InterruptInput, owner: string, maxLevel: number): InterruptInput =>
  Object.defineProperties(
    {
      description: input.description,
      get unmasked() {
        return input.unmasked;
      },
      get held() {
        return input.held;
      },
      set held(held) {
        input.held = held;
      },
      setLevel(level) {
        integerFrom(0, maxLevel)(level, `${owner}: setLevel: the level`);
        input.setLevel(level);
      },
      acknowledge: () => input.acknowledge(),
    } satisfies Omit<InterruptInput, keyof InterruptLine>,
    Object.getOwnPropertyDescriptors(checkedLine(input, owner)),
  ) as InterruptInput;

export const checkedSignal = (signal: Signal, name: string, owner: string): Signal => ({
  get level() {
    return signal.level;
  },
  get watched() {
    return signal.watched;
  },
  get routed() {
    return signal.routed;
  },
  get undriven() {
    return signal.undriven;
  },
  set undriven(level) {
    signal.undriven = checkLevel(name, level);
  },
  get sharedLine() {
    return signal.sharedLine === true;
  },
  set sharedLine(isShared) {
    flag(isShared, `${owner}: ${name}.sharedLine`);
    signal.sharedLine = Boolean(isShared);
  },
  set: (level) => signal.set(checkLevel(name, level)),
  listen(onChange) {
    callback(onChange, `${owner}: listen: the listener`);
    return signal.listen(onChange);
  },
  onRouted(listener) {
    callback(listener, `${owner}: onRouted: the listener`);
    signal.onRouted(listener);
  },
  drivenBy(source) {
    callback(source?.refresh, `${owner}: drivenBy: refresh`);
    callback(source.watchedChanged, `${owner}: drivenBy: watchedChanged`);
    signal.drivenBy(source);
  },
});

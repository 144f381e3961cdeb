// Makes a peripheral of the user's. Its calls to the machine are checked, which the built-in ones are spared.
// The wrappers are plain objects, as proxies would slow a busy peripheral down several times.
import { callback, oneOf, satisfying, text } from '../../common/arguments/checks.js';
import type { PeripheralLayout } from '../../generated/support/chip-description.js';
import type { Peripheral } from '../../generated/support/peripheral.js';
import type {
  Clock,
  ClockEvent,
  ClockSource,
  InterruptLine,
  PeripheralServices,
  Signal,
} from '../../generated/support/services.js';
import { InputError } from '../../common/input-error.js';
import { checkLevel } from '../machine/pins/pin-names.js';
import type { PeripheralFactory, System } from '../machine/system.js';

export type Behaviour = new (...parameters: Parameters<PeripheralFactory>) => Peripheral;

const clockSource = oneOf(
  Object.keys({ oscillator: true, system: true, prescaler: true } satisfies Record<ClockSource, true>),
);
const tickCount = satisfying('a number of ticks', (value) => typeof value === 'number' && !Number.isNaN(value));

function checkedEvent(event: ClockEvent, owner: string): ClockEvent {
  const [at, within] = [`${owner}: scheduleAt: the tick`, `${owner}: scheduleIn: the delay`];
  return {
    get pending() {
      return event.pending;
    },
    scheduleAt(tick) {
      tickCount(tick, at);
      event.scheduleAt(tick);
    },
    scheduleIn(ticks) {
      tickCount(ticks, within);
      event.scheduleIn(ticks);
    },
    cancel: () => event.cancel(),
  };
}

const checkedClock = (clock: Clock, owner: string): Clock => ({
  get ticks() {
    return clock.ticks;
  },
  get period() {
    return clock.period;
  },
  get running() {
    return clock.running;
  },
  createEvent(name, handler) {
    text(name, `${owner}: createEvent: the name`);
    callback(handler, `${owner}: createEvent: the handler`);
    return checkedEvent(clock.createEvent(name, handler), owner);
  },
});

const checkedLine = (line: InterruptLine, owner: string): InterruptLine => ({
  get requested() {
    return line.requested;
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

const checkedSignal = (signal: Signal, name: string, owner: string): Signal => ({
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
  set: (level) => signal.set(checkLevel(name, level)),
  listen(onChange) {
    callback(onChange, `${owner}: listen: the listener`);
    return signal.listen(onChange);
  },
  drivenBy(source) {
    callback(source?.refresh, `${owner}: drivenBy: refresh`);
    callback(source.watchedChanged, `${owner}: drivenBy: watchedChanged`);
    signal.drivenBy(source);
  },
});

/** A name gives the same object every time, as it does for the built-in peripherals. */
function once<Value>(made: Map<string, Value>, name: string, make: () => Value): Value {
  const value = made.get(name) ?? make();
  made.set(name, value);
  return value;
}

function checkedServices(services: PeripheralServices, owner: string, { chip }: System): PeripheralServices {
  const clocks = new Map<string, Clock>();
  const lines = new Map<string, InterruptLine>();
  const signals = new Map<string, Signal>();
  const interruptName = oneOf(chip.interrupts.map(({ name }) => name));
  return {
    ...services,
    clock(source) {
      clockSource(source, `${owner}: clock: the source`);
      return once(clocks, source, () => checkedClock(services.clock(source), owner));
    },
    interrupt(name) {
      interruptName(name, `${owner}: interrupt: the name`);
      return once(lines, name, () => checkedLine(services.interrupt(name), owner));
    },
    signal(name) {
      text(name, `${owner}: signal: the name`);
      return once(signals, name, () => checkedSignal(services.signal(name), name, owner));
    },
    report(code, subject, message) {
      text(code, `${owner}: report: the code`);
      text(message, `${owner}: report: the message, after the code and the subject,`);
      services.report(code, subject, message);
    },
  };
}

export function createOwnPeripheral(
  Own: Behaviour,
  layout: PeripheralLayout,
  services: PeripheralServices,
  system: System,
): Peripheral {
  const peripheral = new Own(layout, checkedServices(services, layout.name, system), system);
  if (typeof peripheral.connect === 'function' && typeof peripheral.resetRegisters === 'function') return peripheral;
  throw new InputError(`the class for ${layout.kind} must extend ${layout.kind}Stub, from the generated module`);
}

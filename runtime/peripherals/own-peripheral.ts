// Makes a peripheral of the user's. Its calls to the machine are checked, which the built-in ones are spared.
import { callback, oneOf, satisfying, text } from '../../generated/support/arguments/checks.js';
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
import { InputError } from '../../generated/support/text/input-error.js';
import { checkLevel } from '../machine/pins/pin-names.js';
import type { PeripheralFactory, System } from '../machine/system.js';

export type Behaviour = new (...parameters: Parameters<PeripheralFactory>) => Peripheral;

const clockSource = oneOf(
  Object.keys({ oscillator: true, system: true, prescaler: true } satisfies Record<ClockSource, true>),
);
const tickCount = satisfying('a number of ticks', (value) => typeof value === 'number' && !Number.isNaN(value));

/** The same object, but for these methods. */
const overriding = <Target extends object>(target: Target, methods: Partial<Target>): Target =>
  new Proxy(target, {
    get: (_, name) => methods[name as keyof Target] ?? target[name as keyof Target],
    set: (_, name, value) => Reflect.set(target, name, value),
  });

function checkedEvent(event: ClockEvent, owner: string): ClockEvent {
  const [at, within] = [`${owner}: scheduleAt: the tick`, `${owner}: scheduleIn: the delay`];
  return overriding(event, {
    scheduleAt(tick) {
      tickCount(tick, at);
      event.scheduleAt(tick);
    },
    scheduleIn(ticks) {
      tickCount(ticks, within);
      event.scheduleIn(ticks);
    },
    cancel: () => event.cancel(),
  });
}

const checkedClock = (clock: Clock, owner: string): Clock =>
  overriding(clock, {
    createEvent(name, handler) {
      text(name, `${owner}: createEvent: the name`);
      callback(handler, `${owner}: createEvent: the handler`);
      return checkedEvent(clock.createEvent(name, handler), owner);
    },
  });

const checkedLine = (line: InterruptLine, owner: string): InterruptLine =>
  overriding(line, {
    request: () => line.request(),
    clear: () => line.clear(),
    onCleared(listener) {
      callback(listener, `${owner}: onCleared: the listener`);
      line.onCleared(listener);
    },
  });

const checkedSignal = (signal: Signal, name: string, owner: string): Signal =>
  overriding(signal, {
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

function checkedServices(services: PeripheralServices, owner: string, { chip }: System): PeripheralServices {
  const clocks: Partial<Record<ClockSource, Clock>> = {};
  const interruptName = oneOf(chip.interrupts.map(({ name }) => name));
  return {
    ...services,
    clock(source) {
      clockSource(source, `${owner}: clock: the source`);
      return (clocks[source] ??= checkedClock(services.clock(source), owner));
    },
    interrupt(name) {
      interruptName(name, `${owner}: interrupt: the name`);
      return checkedLine(services.interrupt(name), owner);
    },
    signal(name) {
      text(name, `${owner}: signal: the name`);
      return checkedSignal(services.signal(name), name, owner);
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

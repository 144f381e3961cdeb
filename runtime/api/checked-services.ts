// Wraps the services that a user's peripheral gets. They are the same services that a built-in peripheral gets, but
// each argument is checked, because the user's code may be plain JavaScript.
import {
  callback,
  flag,
  integer,
  integerFrom,
  iterableOf,
  oneOf,
  optional,
  recordOf,
  satisfying,
  shapeOf,
  text,
  type Check,
} from '../../common/arguments/checks.js';
import { refuse } from '../../common/arguments/refuse.js';
import { didYouMean } from '../../common/suggest.js';
import type { ChipDescription, StandbyMode } from '../../generated/support/chip-description.js';
import type {
  Clock,
  ClockService,
  ClockSource,
  InterruptService,
  PeripheralServices,
  Signal,
} from '../../generated/support/services.js';
import { analogNames } from '../machine/pins/voltages.js';
import { PAGE_SIZE } from '../memory/memory.js';
import { address } from './arguments.js';
import { checkedClock, checkedInput, checkedSignal, createCheckedEvent } from './checked-handles.js';
import { guardedServices } from './guarded-services.js';
import type { PeripheralGuard } from './peripheral-guard.js';

type Method = (...values: unknown[]) => unknown;

/** For each method of a service, the name and the check of each parameter. The type requires every method. */
type Signatures<Service> = {
  readonly [Name in keyof Service as Service[Name] extends (...values: never[]) => unknown ? Name : never]: Readonly<
    Record<string, Check>
  >;
};

/** An object that inherits the service's properties, and checks the arguments of its methods. */
function withChecks<Service extends object>(
  service: Service,
  subject: string,
  signatures: Signatures<Service>,
): Service {
  const wrapper = Object.create(service) as Record<string, Method>;
  for (const [name, parameters] of Object.entries<Record<string, Check>>(signatures)) {
    const method = (service as Record<string, Method>)[name].bind(service);
    const checks = Object.values(parameters);
    const subjects = Object.keys(parameters).map((parameter) => `${subject}.${name}: the ${parameter}`);
    wrapper[name] = (...values) => {
      for (let index = 0; index < checks.length; index++) checks[index](values[index], subjects[index]);
      return method(...values);
    };
  }
  return wrapper as Service;
}

/** Returns the same wrapper for a name every time, just as the unwrapped services return the same object. */
function cached<Value>(made: Map<string, Value>, name: string, make: () => Value): Value {
  const value = made.get(name) ?? make();
  made.set(name, value);
  return value;
}

const oneOfKeys = <Key extends string>(keys: Record<Key, true>): Check => oneOf(Object.keys(keys));

const listener = callback;
const clockSource = oneOfKeys<ClockSource>({ oscillator: true, system: true, prescaler: true, low: true });
const clockRate = satisfying(
  "a multiple of 0.25 above 0, or 'low'",
  (value) => value === 'low' || (typeof value === 'number' && value > 0 && Number.isSafeInteger(value * 4)),
);
const size = satisfying('1, 2 or 4', (value) => value === 1 || value === 2 || value === 4);
const settings = shapeOf('{ mode, warmUp, drivesPinsInStop }', {
  mode: oneOfKeys<StandbyMode>({ IDLE2: true, IDLE1: true, STOP: true }),
  warmUp: integerFrom(0),
  drivesPinsInStop: flag,
  drivesPinsInIdle1: optional(flag),
});
const ramSize = satisfying(
  `a size that is a multiple of ${PAGE_SIZE}`,
  (value) => typeof value === 'number' && value > 0 && value % PAGE_SIZE === 0,
);
const master = shapeOf('{ requestedLevel(), transfer() }', { requestedLevel: callback, transfer: callback });

function pinFunction({ pins }: ChipDescription): Check {
  const signals = pins.flatMap(({ functions }) => functions.map(({ signal }) => signal));
  return (value, subject) => {
    if (signals.includes(value as string)) return;
    const ofPin = pins.find(({ name }) => name === value)?.functions.map(({ signal }) => signal);
    const hint = ofPin?.length ? `that pin has ${ofPin.join(', ')}` : didYouMean(String(value), signals);
    refuse(subject, "the signal of a pin's function", value, hint);
  };
}

function checkedClocks(clocks: ClockService, guard: PeripheralGuard): ClockService {
  const checked = withChecks(clocks, `${guard.owner}: clocks`, {
    createEvent: {},
    setRates: { gear: clockRate, prescaler: optional(clockRate) },
    setOscillators: { 'first argument': flag, 'second argument': flag },
  });
  return Object.assign(checked, {
    states: checkedClock(clocks.states, guard),
    createEvent: (name: string, handler: () => void) => createCheckedEvent(clocks, guard, name, handler),
  });
}

function checkedInterrupts(
  interrupts: InterruptService,
  guard: PeripheralGuard,
  { cpu }: ChipDescription,
): InterruptService {
  const { owner } = guard;
  const maxLevel = 2 ** cpu.status.IFF.width - 1;
  const inputs = new Map(interrupts.lines.map((line) => [line, checkedInput(line, owner, maxLevel)]));
  return {
    lines: [...inputs.values()],
    get entering() {
      return interrupts.entering && inputs.get(interrupts.entering);
    },
    mapVectors(addressOf) {
      callback(addressOf, `${owner}: interrupts.mapVectors: the argument`);
      guard.requireAtPowerOn('interrupts.mapVectors');
      interrupts.mapVectors(addressOf);
    },
  };
}

export function checkedServices(unguarded: PeripheralServices, guard: PeripheralGuard): PeripheralServices {
  const { owner } = guard;
  const services = guardedServices(unguarded, guard);
  const { chip, registers } = services;
  const clocks = new Map<string, Clock>();
  const signals = new Map<string, Signal>();
  const interrupts = checkedInterrupts(services.interrupts, guard, chip);
  const interruptNames = interrupts.lines.map(({ description }) => description.name);
  const interruptName = oneOf(interruptNames);
  const analogName = oneOf(analogNames(chip));
  const register = integerFrom(0, registers.length - 1);
  const reset = withChecks(services.reset, `${owner}: reset`, { request: { duration: optional(integerFrom(0)) } });
  return {
    chip,
    registers,
    interrupts,
    clocks: checkedClocks(services.clocks, guard),
    pins: withChecks(services.pins, `${owner}: pins`, {
      carrying: { signal: text },
      connectPort: { address: register },
      setPortFloating: { signals: iterableOf(pinFunction(chip)), 'second argument': flag },
      setFloating: { signals: iterableOf(pinFunction(chip)), 'second argument': flag },
    }),
    voltages: withChecks(services.voltages, `${owner}: voltages`, {
      get: { name: analogName },
      set: { name: analogName, voltage: satisfying('a number of volts', Number.isFinite) },
      beforeChange: { listener },
    }),
    reset: Object.assign(reset, { pin: checkedSignal(services.reset.pin, 'the reset pin', owner) }),
    standby: withChecks(services.standby, `${owner}: standby`, {
      configure: { settings },
      onStop: { listener },
      onClockStart: { listener },
      onWake: { listener },
    }),
    sfr: withChecks(services.sfr, `${owner}: sfr`, {
      read: { address: register },
      write: { address: register, byte: integerFrom(0, 0xff) },
      watch: { address: register, listener },
      setLocked: { argument: flag },
      onProtectedWrite: { listener },
    }),
    memory: withChecks(services.memory, `${owner}: memory`, {
      isExternal: { address },
      blankOf: { region: text },
      setController: {
        controller: shapeOf('{ areaAt(address) }', { areaAt: callback, afterDevice: optional(callback) }),
      },
      addMapper: {
        mapper: shapeOf('{ routeOf(address) }', {
          rams: optional(recordOf('sizes by name', ramSize)),
          routeOf: callback,
          routeInBank: optional(callback),
        }),
      },
      addWriteMonitor: {
        monitor: shapeOf('{ covers(address), onAreaWritten(address) }', { covers: callback, onAreaWritten: callback }),
      },
      makeExternal: { start: register, size: integerFrom(1, registers.length) },
      waitsAt: { address },
      remap: { setting: optional(satisfying('an object', (value) => typeof value === 'object')) },
      controlRom: {
        region: text,
        controller: shapeOf('{ write(offset, size, value), read(offset) }', { write: callback, read: callback }),
      },
    }),
    bus: withChecks(services.bus, `${owner}: bus`, {
      read: { address, size },
      write: { address, size, value: integer },
      peek: { address },
      copy: { source: address, destination: address, size },
      addMaster: { master },
      requestsChanged: {},
      holdCpu: { reason: text, 'second argument': flag },
      watchCycles: { listener },
    }),
    cpu: withChecks(services.cpu, `${owner}: cpu`, {
      instructionAt: { address },
      get: { name: text },
      set: { name: text, value: integer },
      controlRegister: { name: text },
      addHleHook: { hook: shapeOf('{ covers(address), takeOver(address) }', { covers: callback, takeOver: callback }) },
    }),
    clock(source) {
      clockSource(source, `${owner}: clock: the source`);
      return cached(clocks, source, () => checkedClock(services.clock(source), guard));
    },
    interrupt(name) {
      interruptName(name, `${owner}: interrupt: the name`);
      return interrupts.lines[interruptNames.indexOf(name)];
    },
    signal(name) {
      text(name, `${owner}: signal: the name`);
      return cached(signals, name, () => checkedSignal(services.signal(name), name, owner));
    },
    peripheralsOfKind(kind) {
      text(kind, `${owner}: peripheralsOfKind: the kind`);
      return services.peripheralsOfKind(kind);
    },
    report(code, subject, message, pc) {
      text(code, `${owner}: report: the code`);
      text(message, `${owner}: report: the message, after the code and the subject,`);
      // Code written for an earlier release may pass any fourth argument, which that release ignored.
      services.report(code, subject, message, Number.isInteger(pc) ? pc : undefined);
    },
  };
}

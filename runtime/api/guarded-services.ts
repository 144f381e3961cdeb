// The services to which a user's peripheral hands an object of its own, or a setting that snapshots do not hold.
// The object's answers are checked as the machine uses them.
import { arrayOf, integerFrom, isObject, oneOf, optional, satisfying, shapeOf } from '../../common/arguments/checks.js';
import type { BusController, BusMaster, PeripheralServices } from '../../generated/support/services.js';
import type { PeripheralGuard } from './peripheral-guard.js';

const triggerList = optional(
  arrayOf(
    satisfying('a line, such as services.interrupt(name) gives', (line) => isObject(line) && 'description' in line),
  ),
);

const guardedMaster = (master: BusMaster, { owner }: PeripheralGuard): BusMaster => ({
  get triggers() {
    triggerList(master.triggers, `${owner}: the bus master's triggers`);
    return master.triggers;
  },
  get channel() {
    return master.channel;
  },
  requestedLevel: () => master.requestedLevel(),
  transfer: () => master.transfer(),
});

function guardedController(controller: BusController, { owner }: PeripheralGuard, signals: string[]): BusController {
  const area = shapeOf('{ width, waits }', {
    width: satisfying('8 or 16', (width) => width === 8 || width === 16),
    waits: integerFrom(0),
    chipSelect: optional(oneOf(signals)),
  });
  return {
    areaAt(address) {
      const result = controller.areaAt(address);
      area(result, `${owner}: the result of areaAt`);
      return result;
    },
    afterDevice: (address) => controller.afterDevice?.(address),
  };
}

/** An object like `service`, with some methods replaced. */
const overriding = <Service extends object>(service: Service, methods: Partial<Service>): Service =>
  Object.assign(Object.create(service) as Service, methods);

export function guardedServices(services: PeripheralServices, guard: PeripheralGuard): PeripheralServices {
  const { bus, chip, cpu, memory, pins } = services;
  const signals = new Set(chip.peripherals.flatMap((layout) => Object.values(layout.signals)));
  return {
    ...services,
    bus: overriding(bus, {
      addMaster(master) {
        guard.requireAtPowerOn('bus.addMaster');
        bus.addMaster(guardedMaster(master, guard));
      },
      holdCpu(reason, held) {
        if (held) guard.adviseRestoreHook('bus.holdCpu');
        bus.holdCpu(reason, held);
      },
    }),
    cpu: overriding(cpu, {
      addHleHook(hook) {
        guard.requireAtPowerOn('cpu.addHleHook');
        cpu.addHleHook(hook);
      },
    }),
    memory: overriding(memory, {
      setController(controller) {
        guard.requireAtPowerOn('memory.setController');
        memory.setController(guardedController(controller, guard, [...signals]));
      },
    }),
    pins: overriding(pins, {
      setFloating(names, floating) {
        if (floating) guard.adviseRestoreHook('pins.setFloating');
        pins.setFloating(names, floating);
      },
    }),
  };
}

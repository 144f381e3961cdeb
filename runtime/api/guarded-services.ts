// The services to which a user's peripheral hands an object of its own, or a setting that snapshots do not hold.
// The object's answers are checked as the machine uses them.
import {
  arrayOf,
  bytesAs,
  flag,
  integerFrom,
  isObject,
  oneOf,
  optional,
  satisfying,
  shapeOf,
} from '../../common/arguments/checks.js';
import type {
  AddressMapper,
  BusController,
  BusMaster,
  BusRoute,
  PeripheralServices,
  RomController,
  RomHandle,
} from '../../generated/support/services.js';
import { OFFSET_MASK } from '../memory/memory.js';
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

const byte = integerFrom(0, 0xff);
const byteArray = bytesAs('an array of bytes');

const guardedRomController = (controller: RomController, { owner }: PeripheralGuard): RomController => ({
  write: (offset, size, value) => controller.write(offset, size, value),
  read(offset, isFetch) {
    const result = controller.read(offset, isFetch);
    byte(result, `${owner}: the result of the ROM controller's read`);
    return result;
  },
});

const guardedRom = (rom: RomHandle, guard: PeripheralGuard): RomHandle =>
  overriding(rom, {
    byteAt(offset) {
      integerFrom(0, rom.size - 1)(offset, `${guard.owner}: byteAt: the offset`);
      return rom.byteAt(offset);
    },
    store(offset, bytes) {
      byteArray(bytes, `${guard.owner}: store: the data`);
      integerFrom(0, rom.size - bytes.length)(offset, `${guard.owner}: store: the offset`);
      rom.store(offset, bytes);
    },
    interceptReads(intercepted) {
      flag(intercepted, `${guard.owner}: interceptReads: the argument`);
      if (intercepted) guard.adviseRestoreHook('interceptReads');
      rom.interceptReads(intercepted);
    },
  });

function guardedMapper(mapper: AddressMapper, { owner }: PeripheralGuard, signals: string[]): AddressMapper {
  const { rams = {} } = mapper;
  const checked = (route: BusRoute | undefined, logical: number, method: string): BusRoute | undefined => {
    const keepsOffset = (address: unknown): boolean =>
      Number.isInteger(address) && Number(address) >= 0 && ((Number(address) ^ logical) & OFFSET_MASK) === 0;
    const shape = shapeOf('{ address, chipSelect, ram }', {
      address: optional(satisfying("an address with the same low byte as the CPU's", keepsOffset)),
      chipSelect: optional(oneOf(signals)),
      ram: optional(oneOf(Object.keys(rams))),
    });
    optional(shape)(route, `${owner}: the result of ${method}`);
    return route;
  };
  return {
    rams,
    routeOf: (address) => checked(mapper.routeOf(address), address, 'routeOf'),
    routeInBank: (address, bank) => checked(mapper.routeInBank?.(address, bank), address, 'routeInBank'),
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
      controlRom(region, controller) {
        guard.requireAtPowerOn('memory.controlRom');
        return guardedRom(memory.controlRom(region, guardedRomController(controller, guard)), guard);
      },
      addMapper(mapper) {
        guard.requireAtPowerOn('memory.addMapper');
        memory.addMapper(guardedMapper(mapper, guard, [...signals]));
      },
      addWriteMonitor(monitor) {
        guard.requireAtPowerOn('memory.addWriteMonitor');
        memory.addWriteMonitor(monitor);
      },
      makeExternal(start, size) {
        guard.requireAtPowerOn('memory.makeExternal');
        memory.makeExternal(start, size);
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

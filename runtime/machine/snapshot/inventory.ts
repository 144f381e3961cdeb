// Lists everything that holds a machine's state, under the names that snapshots use, for both capture and restore.
import { hex } from '../../../common/hex.js';
import { storageOf } from '../../../generated/support/fields.js';
import type { Device } from '../board/device.js';
import { registersOf } from '../chip-registers.js';
import type { GatedClock } from '../clocks/gated-clock.js';
import type { System } from '../system.js';

/** A peripheral, a device, or any other object that keeps its own `state`. Snapshots store these under `parts`. */
export interface Component {
  state?: object;
  onRestore?(): void;
  migrateState?(saved: object | undefined, version: number): object;
}

const DEVICE_PREFIX = 'the device at ';

export const isDeviceName = (name: string): boolean => name.startsWith(DEVICE_PREFIX);

const deviceName = ({ chipSelect, start = 0 }: Device): string => DEVICE_PREFIX + (chipSelect ?? hex(start, 6));

export const devicesOf = ({ addressMap }: System): [name: string, Component][] =>
  addressMap.external.allDevices.map((device) => [deviceName(device), device]);

/** The components, in the order in which their `onRestore` is called. */
export function componentsOf(system: System): [name: string, Component][] {
  const { addressMap, interrupts, standby, resetControl, pads, voltages, crashes, peripherals } = system;
  return [
    ...Object.entries<Component>({
      addressMap,
      interrupts,
      standby,
      reset: resetControl,
      pins: pads,
      analog: voltages,
      crashes,
    }),
    ...peripherals.map((peripheral): [string, Component] => [peripheral.layout.name, peripheral]),
    ...devicesOf(system),
  ];
}

export const clocksOf = ({ clocks }: System): [name: string, GatedClock][] => [
  [clocks.states.owner, clocks.states],
  ...clocks.nodes.map(({ clock, source }): [string, GatedClock] => [`${clock.owner}.${source}`, clock]),
];

/** Each register's index in `System.registers`. */
export const registerIndexesOf = ({ chip }: System): [name: string, index: number][] =>
  registersOf(chip).map((register) => [register.name, storageOf(register)]);

/** An event of either kind: one that counts a clock's ticks, or one that counts oscillator cycles. */
export interface ScheduledEvent {
  /** The tick or cycle at which the event is due, or `Infinity` if it is not pending. */
  readonly due: number;
  scheduleAt(due: number): void;
}

export function eventsOf(system: System): [name: string, ScheduledEvent][] {
  const { scheduler } = system;
  const clocked = new Map(clocksOf(system).flatMap(([, { events }]) => events.map((event) => [event.alarm, event])));
  return scheduler.alarms.map((alarm) => {
    const event = clocked.get(alarm);
    const scheduleAt = (due: number): void => (event ? event.scheduleAt(due) : scheduler.set(alarm, due));
    return [alarm.name, { due: event ? event.tick : alarm.cycle, scheduleAt }];
  });
}

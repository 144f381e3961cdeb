import { syncCallback } from '../../../common/arguments/checks.js';
import { describe, isPromise, warn } from '../../../common/arguments/refuse.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import { InputError } from '../../../common/input-error.js';
import { closestName } from '../../../common/suggest.js';
import { startHolding, type Placement } from './board.js';
import { checkClashes, checkPlacement, describeRange } from './check-placement.js';
import { isJsonObject, quoteJson } from '../../../common/json.js';
import { asText, Checker, refuse, throwingReporter, type Members } from './checker.js';

/** Hardware of your own on the external bus. It gets a byte at a time, low address first, at its instruction's time. */
export interface Device {
  /** For messages. */
  readonly name?: string;
  /** Give either its address, or the chip select that it is wired to, such as `CS1`. */
  readonly start?: number;
  readonly chipSelect?: string;
  /** In bytes. Behind a chip select it is a power of two, and the device repeats through the area. */
  readonly size: number;
  read?(offset: number): number;
  write?(offset: number, byte: number): void;
  /** A read with no side effect, for `readMemory` and the debugger. */
  peek?(offset: number): number;
  /** Plain JSON data that snapshots and the debugger save and replace, so keep no other reference to it. */
  state?: object;
}

export interface AttachedDevice extends Placement {
  readonly device: Device;
}

const METHODS = ['read', 'write', 'peek'];
/** Words of their own that are one letter away from a method's name. */
const OTHER_WORDS = ['peak', 'peer', 'real', 'rear', 'wrote', 'white'];

/** `Read` and `wrte` are slips, but a device may well have its own `ready`, `reload`, `seek` or `peak`. */
function isMisspelling(name: string, method: string): boolean {
  const isAlike = name[0]?.toLowerCase() === method[0] && Math.abs(name.length - method.length) <= 1;
  return (
    isAlike && !OTHER_WORDS.includes(name) && !name.startsWith(method) && closestName(name, [method]) !== undefined
  );
}

/** `onRead` and `readByte` are other emulators' names for the method, but they may also be the device's own. */
const isOtherName = (name: string, method: string): boolean =>
  name.replace(/^on|(byte|8)$/gi, '').toLowerCase() === method;

function checkMethods(device: Members, subject: string): void {
  const names = [device, Object.getPrototypeOf(device) ?? {}].flatMap((each) => Object.getOwnPropertyNames(each));
  for (const method of METHODS) {
    if (device[method] !== undefined) {
      if (method !== 'write') syncCallback(device[method], `${subject}: ${method}`);
      continue;
    }
    const isSlip = (name: string): boolean => isMisspelling(name, method) || isOtherName(name, method);
    const slip = names.find((name) => isSlip(name) && typeof device[name] === 'function');
    if (!slip) continue;
    const message = `${subject}: the bus never calls ${slip}; did you mean ${method}?`;
    if (isMisspelling(slip, method) || METHODS.every((each) => !device[each])) throw new InputError(message);
    warn(message);
  }
}

/** @internal What a device's `read` or `peek` has returned; undefined leaves the bus floating. */
export function checkAnswer(byte: number | undefined, { name }: Placement): number | undefined {
  if (byte === undefined || byte === null || !Number.isNaN(Number(byte))) return byte;
  throw new InputError(`a read of ${name} must give a byte, not ${describe(byte)}`);
}

export function checkDevice(device: Device, chip: ChipDescription, others: readonly Placement[]): AttachedDevice {
  if (!isJsonObject(device) || isPromise(device))
    throw new InputError(`a device is an object, not ${describe(device)}`);
  const { start, chipSelect, size } = device;
  const name = device.name ?? 'device';
  const subject = name === device.name ? `device ${quoteJson(name)}` : name;
  const members = new Checker(device, subject, throwingReporter);
  members.optional('name', (value) => value === null || asText(value));
  members.optional('state', (value) => typeof value === 'object' || refuse(value, 'an object'));
  for (const key of METHODS) {
    members.optional(key, (value) => typeof value === 'function' || refuse(value, 'a function'));
  }
  checkMethods(device, subject);
  if (start !== undefined && chipSelect !== undefined) {
    throw new InputError(`${subject}: give "start" or "chipSelect", not both`);
  }
  // The device is the user's object, whose other members are none of our business.
  const part = new Checker({ start, chipSelect, size }, subject, throwingReporter);
  const placement = checkPlacement(name, part, chip, 1) as Placement;
  checkClashes(placement, part, others);
  for (const [region, memory] of Object.entries(chip.memory)) {
    if (startHolding(placement, memory.start, memory.size) === undefined) continue;
    const range = describeRange(memory.start, memory.size);
    throw new InputError(`${subject}: ${range} is inside the chip (${region}), so no access there reaches the bus`);
  }
  return { ...placement, device };
}

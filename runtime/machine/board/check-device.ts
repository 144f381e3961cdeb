// Checks a user's device when it is attached, and the bytes that its reads return.
import { syncCallback } from '../../../common/arguments/checks.js';
import { describe, isPromise, warn } from '../../../common/arguments/refuse.js';
import { InputError } from '../../../common/input-error.js';
import { isJsonObject, quoteJson } from '../../../common/json.js';
import { closestName } from '../../../common/suggest.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import { findRangeStart, type Placement } from './board.js';
import { checkClashes, checkPlacement, describeRange } from './check-placement.js';
import { asText, Checker, refuse, throwingReporter, type Members } from './checker.js';
import type { AttachedDevice, Device } from './device.js';

const METHODS = ['read', 'write', 'peek'];
/** Real words that are one letter away from a method's name, and so are not taken for misspellings. */
const REAL_WORDS = ['peak', 'peer', 'real', 'rear', 'wrote', 'white'];

/** `Read` and `wrte` are misspellings, but a device may well have its own `ready`, `reload`, `seek` or `peak`. */
function isMisspelling(name: string, method: string): boolean {
  const isAlike = name[0]?.toLowerCase() === method[0] && Math.abs(name.length - method.length) <= 1;
  return isAlike && !REAL_WORDS.includes(name) && !name.startsWith(method) && closestName(name, [method]) !== undefined;
}

/** Other emulators call the method `onRead` or `readByte`. A device may also use such a name for its own purpose. */
const isSynonym = (name: string, method: string): boolean =>
  name.replace(/^on|(byte|8)$/gi, '').toLowerCase() === method;

function checkMethods(device: Members, subject: string): void {
  const names = [device, Object.getPrototypeOf(device) ?? {}].flatMap((each) => Object.getOwnPropertyNames(each));
  for (const method of METHODS) {
    if (device[method] !== undefined) {
      if (method !== 'write') syncCallback(device[method], `${subject}: ${method}`);
      continue;
    }
    const isMistake = (name: string): boolean => isMisspelling(name, method) || isSynonym(name, method);
    const mistake = names.find((name) => isMistake(name) && typeof device[name] === 'function');
    if (!mistake) continue;
    const message = `${subject}: the bus never calls ${mistake}; did you mean ${method}?`;
    if (isMisspelling(mistake, method) || METHODS.every((each) => !device[each])) throw new InputError(message);
    warn(message);
  }
}

/** Checks the result of a device's `read` or `peek`. Undefined means that the device does not drive the bus. */
export function checkReadResult(byte: number | undefined, { name }: Placement): number | undefined {
  if (byte === undefined || byte === null || !Number.isNaN(Number(byte))) return byte;
  throw new InputError(`a read of ${name} must give a byte, not ${describe(byte)}`);
}

export function checkDevice(
  device: Device,
  chip: ChipDescription,
  others: readonly Placement[],
  isExternal: (address: number) => boolean,
): AttachedDevice {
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
  // Check only these three keys. The device is the user's object, and may have any other members.
  const checker = new Checker({ start, chipSelect, size }, subject, throwingReporter);
  const placement = checkPlacement(name, checker, chip, 1) as Placement;
  checkClashes(placement, checker, others, chip);
  for (const [region, memory] of Object.entries(chip.memory)) {
    if (memory.bootOnly || findRangeStart(placement, memory.start, memory.size) === undefined) continue;
    // A few addresses of the register area may be external.
    const first = Math.max(placement.starts[0], memory.start);
    const last = Math.min(placement.starts[0] + placement.size, memory.start + memory.size) - 1;
    if (memory.kind === 'registers' && isExternal(first) && isExternal(last)) continue;
    const range = describeRange(memory.start, memory.size);
    throw new InputError(`${subject}: ${range} is inside the chip (${region}), so no access there reaches the bus`);
  }
  return { ...placement, device };
}

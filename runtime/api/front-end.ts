// What a front end, such as the command line, needs of a machine beyond the public API.
import { pack, unpack, versionOf } from '../machine/snapshot/container.js';
import { isRecord } from '../machine/snapshot/plain-data.js';

/** How the names of attached devices start in a snapshot. */
const DEVICE_NAME = 'the device at ';

/** A copy of a snapshot without the `state` of attached devices. A machine can resume it before they are attached. */
export function withoutDevices(snapshot: Uint8Array): Uint8Array {
  const content = unpack(snapshot);
  if (!isRecord(content) || !isRecord(content.state) || !isRecord(content.state.parts)) return snapshot;
  const parts = Object.entries(content.state.parts).filter(([name]) => !name.startsWith(DEVICE_NAME));
  return pack({ ...content, state: { ...content.state, parts: Object.fromEntries(parts) } }, versionOf(snapshot));
}

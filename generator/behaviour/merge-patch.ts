// Differences between plain objects, like a JSON merge patch (RFC 7396). In the lock, null is a value, so the text
// "removed" marks a removal here.
import { isJsonObject } from '../../common/json.js';

const REMOVED = 'removed';

type Node = Record<string, unknown>;

export function patchBetween(from: object, to: object): object {
  const patch: Node = {};
  for (const key of Object.keys({ ...from, ...to })) {
    const [before, after] = [(from as Node)[key], (to as Node)[key]];
    if (isJsonObject(before) && isJsonObject(after)) {
      const inner = patchBetween(before, after);
      if (Object.keys(inner).length > 0) patch[key] = inner;
    } else if (before !== after) patch[key] = after === undefined ? REMOVED : after;
  }
  return patch;
}

export function applyPatch<Value extends object>(base: Value, patch: object): Value {
  const patched = { ...base } as Node;
  for (const [key, value] of Object.entries(patch)) {
    const before = patched[key];
    if (value === REMOVED) Reflect.deleteProperty(patched, key);
    else patched[key] = isJsonObject(before) && isJsonObject(value) ? applyPatch(before, value) : value;
  }
  return patched as Value;
}

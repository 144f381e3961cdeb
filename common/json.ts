// Helpers for values that come from a user's JSON file: a spec, a board or a symbol file.

const MAX_QUOTED_LENGTH = 40;

/** Whether the value is an object in the sense of JSON: not null, and not an array. */
export const isJsonObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Shows a value in a message in JSON's terms. `describe` in arguments/refuse.ts uses JavaScript's terms instead. */
export function quoteJson(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  const text = typeof value === 'string' ? JSON.stringify(value) : String(value);
  return text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}...` : text;
}

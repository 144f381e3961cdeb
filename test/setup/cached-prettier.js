// The generator gets this module in place of Prettier. Most files are the same in every module that the tests generate.
import { format as formatAnew } from 'prettier';

const results = new Map();

export function format(text, options) {
  const key = JSON.stringify(options) + text;
  if (!results.has(key)) results.set(key, formatAnew(text, options));
  return results.get(key);
}

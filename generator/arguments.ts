// Checks of arguments that several functions of `tlcs900/generator` share.
import { isObject, type Check } from '../common/arguments/checks.js';
import { refuse, tagOf } from '../common/arguments/refuse.js';

export const aPath: Check = (value, subject) => {
  if (typeof value === 'string' && !value.includes('\0')) return;
  if (tagOf(value) === 'URL') refuse(subject, 'a path', value, 'use fileURLToPath(url)');
  const isContent = isObject(value) || tagOf(value) === 'Uint8Array';
  refuse(subject, 'a path', value, isContent ? "give the file's name, not what it holds" : undefined);
};

/** Names that callers write by mistake for the option `spec`. */
export const SPEC_SYNONYMS = { spec: 'chip file path input' };

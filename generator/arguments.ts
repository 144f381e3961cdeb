// Checks of what users give to the functions of `tlcs900/generator`.
import type { ReadChipOptions } from './analyse.js';
import type { ExportOptions } from './export/index.js';
import type { GenerateOptions } from './generate.js';
import { arrayOf, callback, flag, isObject, orNone, text, type Check } from '../common/arguments/checks.js';
import { optionsOf } from '../common/arguments/options.js';
import { refuse, tagOf } from '../common/arguments/refuse.js';
import type { ValidateOptions } from './validate.js';

export const aPath: Check = (value, subject) => {
  if (typeof value === 'string' && !value.includes('\0')) return;
  if (tagOf(value) === 'URL') refuse(subject, 'a path', value, 'use fileURLToPath(url)');
  const isContent = isObject(value) || tagOf(value) === 'Uint8Array';
  refuse(subject, 'a path', value, isContent ? "give the file's name, not what it holds" : undefined);
};

const synonyms = { spec: 'chip file path input' };

export const readChipOptions = optionsOf<ReadChipOptions>({ onWarning: orNone(callback), willRun: flag });

export const generateOptions = optionsOf<GenerateOptions>(
  { spec: aPath, out: aPath, check: flag },
  { ...synonyms, out: 'output outputdir dir directory folder dest', check: 'dryrun' },
);

export const validateOptions = optionsOf<ValidateOptions>(
  { spec: aPath, against: aPath, disable: arrayOf(text), advice: flag, strict: flag },
  { ...synonyms, against: 'compare map header svd', disable: 'ignore silence skip' },
);

export const exportOptions = optionsOf<ExportOptions>({ spec: aPath }, synonyms);

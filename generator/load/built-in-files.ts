// The package's own spec files: the built-in chips, and the kinds that they use.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isAbsolute, parse, relative, resolve, sep } from 'node:path';
import { decodeJson } from '../../common/decode-text.js';
import { InputError } from '../../common/input-error.js';
import { didYouMean } from '../../common/suggest.js';
import { packagePath } from '../package-root.js';

export const DEFAULT_CHIP = 'tmp91c829';

const chipPath = (name: string): string => packagePath('spec', 'chips', `${name}.json`);

/** The names of the built-in chips, in lower case. The default chip is first. */
export function builtInChips(): string[] {
  const files = readdirSync(packagePath('spec', 'chips')).filter((file) => file.endsWith('.json'));
  return [...new Set([DEFAULT_CHIP, ...files.sort().map((file) => parse(file).name)])];
}

/** The path is relative if it lies below the working folder, to keep messages short. */
function shortened(path: string): string {
  const short = relative('.', path);
  return short.startsWith('..') || isAbsolute(short) ? path : short;
}

/** The path of a built-in chip's file. The name may be in any letter case. */
export const builtInChipFile = (name: string): string | undefined =>
  builtInChips().includes(name.toLowerCase()) ? shortened(chipPath(name.toLowerCase())) : undefined;

/** What to tell a user who has named a chip that is not built in. */
export const adviceOnChip = (name: string): string =>
  didYouMean(name.toLowerCase(), builtInChips()) ??
  `name ${builtInChips().join(', ')}, or give the path of a .json file`;

/** The file that a user means by a chip's name or a path. */
export function chipFileOf(nameOrPath: string): string {
  const path = builtInChipFile(nameOrPath) ?? nameOrPath;
  if (!/^\w+$/.test(path) || existsSync(path)) return path;
  throw new InputError(`${path}: there is no such file or built-in chip; ${adviceOnChip(path)}`);
}

/** The path of a built-in kind's file, as the first chip that has the kind gives it. */
export function builtInKindFile(kind: string): string | undefined {
  for (const chip of builtInChips()) {
    const { kinds } = JSON.parse(decodeJson(readFileSync(chipPath(chip)))) as { kinds: Record<string, unknown> };
    if (typeof kinds[kind] === 'string') return shortened(packagePath('spec', 'chips', kinds[kind]));
  }
  return undefined;
}

/** Where the package's files are known to pass every check, a file with the same bytes needs no check. */
export class TrustedFiles {
  /** The bytes that the chip file at this path must have. */
  chip(path: string): Uint8Array {
    return readFileSync(builtInChipFile(parse(path).name) ?? chipPath(DEFAULT_CHIP));
  }

  /** The bytes that the file at this path must have to be the built-in kind of this name. */
  kind(name: string, path: string, namedIn: string): Uint8Array | undefined {
    const isNamedByBuiltInChip = resolve(namedIn).startsWith(packagePath('spec', 'chips', sep));
    const original = isNamedByBuiltInChip ? path : builtInKindFile(name);
    return original === undefined ? undefined : readFileSync(original);
  }
}

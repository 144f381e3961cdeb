// Checks of the arguments that several of the library's functions take: times, addresses, machines, chips and images.
import {
  arrayOf,
  bytes,
  bytesAs,
  integer,
  integerFrom,
  isArrayLike,
  isObject,
  isWithin,
  mapOf,
  nullable,
  oneOf,
  optional,
  satisfying,
  shapeOf,
  text,
  type Check,
} from '../../common/arguments/checks.js';
import { refuse, tagOf } from '../../common/arguments/refuse.js';
import { InputError } from '../../common/input-error.js';
import { didYouMean } from '../../common/suggest.js';
import { isCpuDescription } from '../cpu/arguments.js';
import { DIAGNOSTIC_CODES } from '../machine/diagnostics/diagnostic-codes.js';
import { notADuration } from '../../common/units.js';

/** The text itself is checked as it is parsed. Zero needs no unit. */
export const duration: Check = (value, subject) => {
  if (typeof value === 'string' || value === 0) return;
  if (typeof value === 'number') throw new InputError(`${subject}: ${notADuration(value)}`);
  refuse(subject, "a duration such as '10ms'", value);
};

/** A register may hold a pointer, whose upper bits the bus ignores. */
const MAX_POINTER = 0xffffffff;

export const address = satisfying('an address', (value) => isWithin(value, 0, MAX_POINTER));

export const aPlace = satisfying(
  'an address or a symbol',
  (value) => typeof value === 'string' || isWithin(value, 0, MAX_POINTER),
);

/** A signed byte or a `~byte` loses no bits, and nor do the parts of a wider number, as in `[word, word >> 8]`. */
function fitsInMemory(item: unknown, index: number, all: ArrayLike<unknown>): boolean {
  if (isWithin(item, ~0xff, 0xff)) return true;
  const isUpperPart = (other: unknown): boolean =>
    Number.isInteger(other) && (other as number) << 8 === ((item as number) & ~0xff);
  return Number.isInteger(item) && (isUpperPart(all[index + 1]) || isUpperPart(all[index - 1]));
}

const memoryBytes = bytesAs('a Uint8Array or an array of bytes', fitsInMemory);

export const memoryContents: Check = (value, subject) => {
  if (typeof value === 'string') refuse(subject, 'bytes', value, 'for text, use new TextEncoder().encode(text)');
  memoryBytes(value, subject);
};

export const aMachine = satisfying(
  'a machine, such as new Tmp91c829() gives',
  (value) => isObject(value) && isObject(value.system),
);

export const aChip: Check = (value, subject) => {
  const lists = isObject(value) ? [value.peripherals, value.interrupts, value.pins] : [];
  if (isObject(value) && isCpuDescription(value.cpu) && lists.every(Array.isArray)) return;
  refuse(
    subject,
    "a chip's description",
    value,
    "use a generated module's chip, or readChip(path) of tlcs900/generator",
  );
};

const symbol = shapeOf('{ value, kind }', { value: integer, kind: oneOf(['label', 'constant']) });
const sourceLine = shapeOf('{ file, line, text }', { file: text, line: integer, text });
const symbolsAndLines = {
  symbols: optional(nullable(mapOf(text, symbol))),
  lines: optional(nullable(mapOf(integer, sourceLine))),
};

const IMAGE = 'what readImage or assemble gives';

function hintForImage(value: unknown): string | undefined {
  if (Array.isArray(value) && isObject(value[0])) return 'join several with mergeImages(images)';
  if (typeof value === 'string' && /^\s*(:|S\d)[\da-f]{8}/i.test(value)) return 'use readImage(text)';
  if (typeof value === 'string' && value.includes('\n')) return 'use assemble(source)';
  if (typeof value === 'string' || tagOf(value) === 'URL') {
    return /\.(asm|s)$/i.test(String(value))
      ? 'use assemble(readFileSync(path)), or readImage for a HEX file or a dump'
      : 'use readImage(readFileSync(path)), or assemble for a source';
  }
  const isBytes = isArrayLike(value) || tagOf(value) === 'ArrayBuffer';
  return isBytes ? 'use readImage(bytes), or assemble(bytes) for a source' : undefined;
}

function imageWith(contents: Check): Check {
  const segments = arrayOf(shapeOf('{ address, bytes }', { address: integerFrom(0), bytes: contents }));
  const shape = shapeOf(IMAGE, { segments, entry: optional(nullable(integer)), ...symbolsAndLines });
  return (value, subject) => {
    if (!isObject(value) || !('segments' in value)) refuse(subject, IMAGE, value, hintForImage(value));
    shape(value, subject);
  };
}

const BYTE_ARRAYS = ['Uint8Array', 'Uint8ClampedArray', 'Int8Array'];

export const anImage = imageWith(satisfying('a Uint8Array', (value) => BYTE_ARRAYS.includes(tagOf(value))));

/** For a function that only copies the bytes, and so takes plain arrays too. */
export const aLooseImage = imageWith(bytes);

/** An image that need not have bytes. */
export const symbolTables: Check = (value, subject) => {
  const hasAny = isObject(value) && (value.segments ?? value.symbols ?? value.lines) !== undefined;
  if (!hasAny) refuse(subject, IMAGE, value);
  shapeOf(IMAGE, symbolsAndLines)(value, subject);
};

/** @param mayBeOwn Whether the user's peripherals could have codes of their own. Then only a likely slip is refused. */
export function checkDiagnosticCode(code: unknown, subject: string, mayBeOwn: boolean): void {
  const codes = Object.keys(DIAGNOSTIC_CODES);
  if (typeof code !== 'string') refuse(subject, "a diagnostic's code", code);
  if (codes.includes(code)) return;
  const slip = didYouMean(code, codes);
  if (mayBeOwn && !slip) return;
  const longer = code ? codes.filter((known) => known.includes(code)) : [];
  const advice =
    slip ?? (longer.length > 0 ? `did you mean ${longer.join(' or ')}?` : `the codes are ${codes.join(', ')}`);
  throw new InputError(`${subject}: there is no diagnostic '${code}'; ${advice}`);
}

/** The address that the function `caller` is given as a number or as a symbol. */
export function resolvePlace(
  machine: { addressOf(place: string | number): number },
  place: string | number,
  caller: string,
): number {
  aPlace(place, `${caller}: the place`);
  return machine.addressOf(place);
}

export const aWriter = satisfying(
  'a function that takes each piece of text, such as (text) => pieces.push(text)',
  (value) => typeof value === 'function',
);

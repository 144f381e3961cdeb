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

/** Checks only the type, because a duration's text is checked when it is parsed. The number 0 needs no unit. */
export const duration: Check = (value, subject) => {
  if (typeof value === 'string' || value === 0) return;
  if (typeof value === 'number') throw new InputError(`${subject}: ${notADuration(value)}`);
  refuse(subject, "a duration such as '10ms'", value);
};

/** An address may come from a 32-bit register. The bus ignores its upper bits. */
const MAX_POINTER = 0xffffffff;

export const address = satisfying('an address', (value) => isWithin(value, 0, MAX_POINTER));

export const anAddressOrSymbol = satisfying(
  'an address or a symbol',
  (value) => typeof value === 'string' || isWithin(value, 0, MAX_POINTER),
);

/**
 * Whether an array item can be stored as a byte without losing bits. A signed byte or a `~byte` can. So can a part of a
 * wider number whose upper bits are in a neighbouring item, as in `[word, word >> 8]`.
 */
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

/** A description, or a name. A string that looks like a path is refused, since only the generator reads files. */
export const aChip: Check = (value, subject) => {
  if (typeof value === 'string' && /^\w+$/.test(value)) return;
  const lists = isObject(value) ? [value.peripherals, value.interrupts, value.pins] : [];
  if (isObject(value) && isCpuDescription(value.cpu) && lists.every(Array.isArray)) return;
  refuse(
    subject,
    "a chip's name or description",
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

/** Checks an image whose bytes may also be plain arrays. It is for functions that only copy the bytes. */
export const aLooseImage = imageWith(bytes);

/** Checks an image that is used only for its symbols and source lines, and so needs no segments. */
export const symbolTables: Check = (value, subject) => {
  const hasAny = isObject(value) && (value.segments ?? value.symbols ?? value.lines) !== undefined;
  if (!hasAny) refuse(subject, IMAGE, value);
  shapeOf(IMAGE, symbolsAndLines)(value, subject);
};

/**
 * Throws unless `code` is the code of a diagnostic.
 * @param allowsUserCodes Whether the user's peripherals may report codes of their own. If so, an unknown code is
 * refused only if it looks like a misspelling of a built-in code.
 */
export function checkDiagnosticCode(code: unknown, subject: string, allowsUserCodes: boolean): void {
  const codes = Object.keys(DIAGNOSTIC_CODES);
  if (typeof code !== 'string') refuse(subject, "a diagnostic's code", code);
  if (codes.includes(code)) return;
  const suggestion = didYouMean(code, codes);
  if (allowsUserCodes && !suggestion) return;
  const longer = code ? codes.filter((known) => known.includes(code)) : [];
  const advice =
    suggestion ?? (longer.length > 0 ? `did you mean ${longer.join(' or ')}?` : `the codes are ${codes.join(', ')}`);
  throw new InputError(`${subject}: there is no diagnostic '${code}'; ${advice}`);
}

/** Converts an address or a symbol to an address. `caller` is the public function to name in an error message. */
export function resolveAddress(
  machine: { addressOf(place: string | number): number },
  place: string | number,
  caller: string,
): number {
  anAddressOrSymbol(place, `${caller}: the place`);
  return machine.addressOf(place);
}

export const aWriter = satisfying(
  'a function that takes each piece of text, such as (text) => pieces.push(text)',
  (value) => typeof value === 'function',
);

// Reads and writes symbol files. An image file holds only bytes; its symbol file is JSON that holds the labels,
// constants and source lines. A program writes this file, and it can be large. So it is read with `JSON.parse` and
// checked by hand, and an error has no line and column, unlike one in a spec or a board.
import { unlessIndex } from '../../../common/arguments/checks.js';
import { decodeJson } from '../../../common/decode-text.js';
import { hex } from '../../../common/hex.js';
import { InputError } from '../../../common/input-error.js';
import { isJsonObject } from '../../../common/json.js';
import { symbolTables } from '../../api/arguments.js';
import type { Image, SourceLine } from '../../memory/image.js';
import { checkReadSymbolFile } from './arguments.js';

const FORMAT_VERSION = 1;

const MAX_VALUES = 5_000_000;
const MAX_NESTING = 32;

type Members = Readonly<Record<string, unknown>>;

/** Writes one member on each line, so that the file is easy to search and compare. */
function table(entries: readonly (readonly [string, unknown])[]): string {
  return `{${entries.map(([key, value]) => `\n    ${JSON.stringify(key)}: ${JSON.stringify(value)}`).join(',')}\n  }`;
}

/** Returns the JSON text of a symbol file with the image's labels, constants and source lines. */
export function writeSymbolFile(image: Image): string {
  symbolTables(image, 'writeSymbolFile: the image');
  const [symbols, lines] = [image.symbols ?? [], image.lines ?? []];
  const valuesOf = (kind: string, digits: number): string =>
    table([...symbols].flatMap(([name, symbol]) => (symbol.kind === kind ? [[name, hex(symbol.value, digits)]] : [])));
  const members = [
    `"formatVersion": ${FORMAT_VERSION}`,
    `"labels": ${valuesOf('label', 6)}`,
    `"constants": ${valuesOf('constant', 2)}`,
    `"lines": ${table([...lines].map(([address, line]) => [hex(address, 6), line]))}`,
  ];
  return `{\n  ${members.join(',\n  ')}\n}\n`;
}

/** Describes the limit that the text exceeds, if any. It is checked first, as `JSON.parse` could run out of memory. */
function limitPassedBy(text: string): string | undefined {
  let [values, depth, inString] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString) at += Number(character === '\\');
    else if (character === '}' || character === ']') depth--;
    else if (character === ',' || character === '{' || character === '[') {
      if (++values > MAX_VALUES) return `a symbol file may hold ${MAX_VALUES} values at most`;
      if (character !== ',' && ++depth > MAX_NESTING) return `nesting is limited to ${MAX_NESTING} levels`;
    }
  }
  return undefined;
}

/** Returns an image that has symbols and source lines but no bytes. Use `mergeImages` to add it to the program. */
export function readSymbolFile(content: Uint8Array | string, name = 'symbol file'): Image {
  checkReadSymbolFile(content, unlessIndex(name, arguments.length));

  function refuse(cause: string): never {
    throw new InputError(`${name}: ${cause.replace(/\p{Cc}/gu, '?')}`);
  }

  function parse(): Members {
    const text = decodeJson(content);
    const limit = limitPassedBy(text);
    if (limit) refuse(limit);
    let root: unknown;
    try {
      root = JSON.parse(text);
    } catch (error) {
      refuse(`this is no symbol file, which is JSON: ${(error as Error).message}`);
    }
    if (!isJsonObject(root) || !('formatVersion' in root)) refuse('this is no symbol file: it has no "formatVersion"');
    if (root.formatVersion !== FORMAT_VERSION) refuse(`only "formatVersion": ${FORMAT_VERSION} can be read`);
    return root;
  }

  const root = parse();
  const known = ['formatVersion', 'labels', 'constants', 'lines'];
  const unknown = Object.keys(root).find((member) => !known.includes(member));
  if (unknown !== undefined) refuse(`a symbol file has ${known.join(', ')}, and no "${unknown}"`);

  function entriesOf(member: string): [string, unknown][] {
    const value = root[member] ?? {};
    return isJsonObject(value) ? Object.entries(value) : refuse(`"${member}" must be an object`);
  }

  function numberOf(value: unknown, subject: string): number {
    const [, sign, digits] = (typeof value === 'string' && /^(-?)(0x[\da-f]+|\d+)$/i.exec(value)) || [];
    const number = typeof value === 'number' ? value : Number(digits) * (sign ? -1 : 1);
    return Number.isSafeInteger(number) ? number : refuse(`${subject} needs a whole number, such as "0xFF0000"`);
  }

  function lineOf(value: unknown, address: string): SourceLine {
    const { file, line, text, isData } = isJsonObject(value) ? value : ({} as Members);
    if (typeof file !== 'string' || typeof line !== 'number' || typeof text !== 'string')
      refuse(`the line at ${address} needs "file", "line" and "text"`);
    return { file, line, text, ...(isData === true && { isData }) };
  }

  const symbols = (['label', 'constant'] as const).flatMap((kind) =>
    entriesOf(`${kind}s`).map(([symbol, value]) => {
      if (!/^[^\s\p{Cc}]+$/u.test(symbol)) refuse(`"${symbol}" is no name for a ${kind}`);
      return [symbol, { value: numberOf(value, `the ${kind} ${symbol}`), kind }] as const;
    }),
  );
  const lines = entriesOf('lines').map(([at, line]) => [numberOf(at, `the line at ${at}`), lineOf(line, at)] as const);
  return { segments: [], symbols: new Map(symbols), lines: new Map(lines) };
}

// Reads the firmware that a command line names: image files, assembly sources and a symbol file.
import { Option, type Command } from 'commander';
import { existsSync } from 'node:fs';
import { InputError } from '../common/input-error.js';
import { formatProblem } from '../common/problem.js';
import { parseNumber } from '../common/units.js';
import type { ChipDescription } from '../runtime/entries/chips.js';
import {
  DebugInfo,
  type Image,
  IMAGE_FORMATS,
  type ImageFormat,
  interleave,
  mergeImages,
  type NamedImage,
  readImage,
  readSymbolFile,
} from '../runtime/entries/images.js';
import { inContext, parsedBy } from './arguments.js';
import { readInputFile } from './files.js';
import { addSourceOptions, type SourceOptions } from './source-options.js';

/** Room for the whole address space as Intel HEX in UTF-16. */
const MAX_IMAGE_MEBIBYTES = 128;

const SOURCE_NAME = /\.asm$/i;

export interface ImageOptions extends SourceOptions {
  readonly base?: number;
  readonly interleave?: boolean;
  readonly format?: ImageFormat;
  readonly symbols?: string;
}

export function addImageOptions(command: Command): Command {
  command
    .option('--base <address>', 'where a raw image starts; FILE@ADDRESS says it for one image', parsedBy(parseNumber))
    .option('--interleave', 'the first two images are the even and the odd bytes of one ROM')
    .addOption(
      new Option(
        '--format <format>',
        "the images' format, if the content misleads; raw:FILE says it for one image",
      ).choices(IMAGE_FORMATS),
    )
    .option('--symbols <file>', 'labels and source lines for the images, as asm --symbols writes them');
  return addSourceOptions(command);
}

/** The address that an option's value means. `text` is a number or a symbol of the image. */
export function resolveAddress(option: string, text: string, image: Image, { cpu }: ChipDescription): number {
  return inContext(option, () => new DebugInfo([image]).addressOf(text, cpu.addressBits));
}

interface ImageArgument {
  readonly path: string;
  readonly address?: number;
  readonly format?: ImageFormat;
}

/** Parses `FILE` or `FILE@ADDRESS`. The name of a file may contain an `@` too. */
function parsePlacedFile(text: string): ImageArgument {
  const at = text.lastIndexOf('@');
  const path = text.slice(0, at);
  if (at < 0 || existsSync(text) || !(existsSync(path) || /@\d\w*$/.test(text))) return { path: text };
  return { path, address: inContext(text, () => parseNumber(text.slice(at + 1))) };
}

/** Parses `[FORMAT:]FILE[@ADDRESS]`, such as `raw:rom.bin@0xFF0000`. */
function parseImageArgument(text: string): ImageArgument {
  const format = existsSync(text) ? undefined : IMAGE_FORMATS.find((each) => text.startsWith(`${each}:`));
  return format ? { ...parsePlacedFile(text.slice(format.length + 1)), format } : parsePlacedFile(text);
}

function readInterleaved(halves: readonly ImageArgument[], options: ImageOptions, chip: ChipDescription): NamedImage {
  if (halves.length !== 2) throw new InputError('--interleave takes two raw images: the even bytes, then the odd ones');
  const [base = options.base, otherBase = base] = halves.flatMap(({ address }) => address ?? []);
  if (base !== otherBase) throw new InputError('--interleave makes one ROM of its two images, so give one address');
  const [even, odd] = halves.map(({ path, format: stated = options.format }) => {
    const bytes = readInputFile(path, MAX_IMAGE_MEBIBYTES);
    const { format } = readImage(bytes, { name: path, base: 0, format: stated, chip });
    if (format !== 'raw') throw new InputError(`${path}: --interleave takes raw images, and this one holds records`);
    return bytes;
  });
  const name = halves.map(({ path }) => path).join(' and ');
  if (even.length !== odd.length)
    throw new InputError(`${name} differ in size: ${even.length} and ${odd.length} bytes`);
  return readImage(interleave(even, odd), { name, base, format: 'raw', chip });
}

async function readSource(path: string, options: ImageOptions, chip: ChipDescription): Promise<NamedImage> {
  const { segments, entry, symbols, lines } = (await import('./sources.js')).assembleFile(path, options, chip);
  return { name: path, segments, entry, symbols, lines };
}

async function readSymbols(path: string): Promise<Image> {
  const content = readInputFile(path);
  try {
    return readSymbolFile(content, path);
  } catch (error) {
    // JSON.parse gives no line number for a syntax error, so the generator's slower JSON reader locates it.
    const loader = new (await import('../generator/entries/json.js')).JsonLoader();
    loader.parse(path, content);
    const fault = loader.problems.find(({ code }) => code === 'json-syntax');
    if (!fault) throw error;
    throw new InputError(formatProblem({ ...fault, hint: 'a symbol file is JSON, as asm --symbols writes it' }));
  }
}

async function readOne(
  { path, address, format }: ImageArgument,
  options: ImageOptions,
  chip: ChipDescription,
): Promise<NamedImage & { format?: ImageFormat }> {
  const image: NamedImage & { format?: ImageFormat } =
    SOURCE_NAME.test(path) && !format
      ? await readSource(path, options, chip)
      : readImage(readInputFile(path, MAX_IMAGE_MEBIBYTES), {
          name: path,
          base: address ?? options.base,
          format: format ?? options.format,
          chip,
        });
  if (address !== undefined && image.format !== 'raw') {
    throw new InputError(`${path}: this file has addresses of its own; @ADDRESS is for raw images`);
  }
  return image;
}

/**
 * Reads the images and sources that a command line names, as one image.
 * @param defaultBase Where a raw image starts if nothing says so. By default it ends at the top of memory.
 */
export async function loadImages(
  names: readonly string[],
  options: ImageOptions,
  chip: ChipDescription,
  defaultBase?: number,
): Promise<Image> {
  const files = names.map(parseImageArgument);
  const symbols = options.symbols === undefined ? [] : [await readSymbols(options.symbols)];
  const joined = options.interleave ? [readInterleaved(files.splice(0, 2), options, chip)] : [];
  const images = [];
  for (const file of files) images.push(await readOne(file, { ...options, base: options.base ?? defaultBase }, chip));
  if (options.base !== undefined && !options.interleave && !images.some(({ format }) => format === 'raw')) {
    console.error('warning: --base has no effect, since no image is raw');
  }
  return mergeImages([...joined, ...images, ...symbols]);
}

import { type Command, Option } from 'commander';
import { hex } from '../../common/hex.js';
import { InputError } from '../../common/input-error.js';
import type { ChipDescription } from '../../runtime/entries/chips.js';
import {
  formatOfName,
  type Image,
  IMAGE_FORMATS,
  type ImageFormat,
  writeImage,
  writeSymbolFile,
} from '../../runtime/entries/images.js';
import { CHIP_OPTION, loadChip } from '../chip.js';
import { Outputs } from '../outputs/index.js';
import type { Output } from '../outputs/output.js';
import { addSourceOptions, type SourceOptions } from '../source-options.js';
import { assembleFile } from '../sources.js';

interface AsmOptions extends SourceOptions {
  readonly output?: string;
  readonly format?: ImageFormat;
  readonly listing?: string;
  readonly symbols?: string;
  readonly chip?: string;
}

function formatOf(output: string): ImageFormat {
  const format = formatOfName(output);
  if (format) return format;
  if (output === '-') throw new InputError('for an image on standard output, add --format hex, srec or raw');
  throw new InputError(`${output}: the name gives no format; end it in .hex, .s24 or .bin, or add --format`);
}

/**
 * A raw file has no addresses, and by default is loaded to end at the top of memory. Any other raw file needs `--base`.
 */
function noteBase(output: string, { segments }: Image, length: number, { cpu }: ChipDescription): void {
  const start = segments[0].address;
  if (start + length === 2 ** cpu.addressBits) return;
  console.error(`note: ${output} holds no vectors; load it with --base ${hex(start, 6)}`);
}

async function asm(source: string, options: AsmOptions, { args }: Command): Promise<void> {
  if (args.length > 1) {
    throw new InputError(`${args[1]}: asm takes one source; name the image with -o, and join sources with INCLUDE`);
  }
  const paths = [options.output, options.listing, options.symbols];
  if (paths.filter((path) => path === '-').length > 1) {
    throw new InputError('-: two outputs have this name; give each its own');
  }
  const format = options.output === undefined ? undefined : (options.format ?? formatOf(options.output));
  const outputs = new Outputs();
  const [image, listing, symbols] = paths.map((path) => (path === undefined ? undefined : outputs.claim(path)));
  const chip = await loadChip(options.chip, { willRun: false });
  const assembly = assembleFile(source, options, chip);
  outputs.checkInputs();

  const contents: [Output, Uint8Array | string][] = [];
  if (image && format) {
    const bytes = writeImage(assembly, format, chip);
    if (assembly.segments.length === 0) console.error(`warning: ${source} gives no bytes`);
    else if (format === 'raw') noteBase(image.path, assembly, bytes.length, chip);
    contents.push([image, bytes]);
  }
  if (listing) contents.push([listing, assembly.listing]);
  if (symbols) contents.push([symbols, writeSymbolFile(assembly)]);
  if (contents.length === 0) console.error(`${source} assembles; name a file with -o to keep the result`);
  await outputs.writeAll(contents);
}

export function define(command: Command): void {
  command
    .argument('<source>', 'the assembly source')
    .allowExcessArguments()
    .option('-o, --output <file>', 'the image; .hex, .s24 or .bin picks the format')
    .addOption(new Option('--format <format>', "the image's format, whatever its name").choices(IMAGE_FORMATS))
    .option('-l, --listing <file>', 'write every line with its address, bytes and states; - is standard output')
    .option('--symbols <file>', 'write the symbols and the source-line map as JSON, for run, disasm and debug');
  addSourceOptions(command)
    .option(...CHIP_OPTION)
    .action(asm);
}

import type { Command } from 'commander';
import { listingLines, ProgramMap, sourceLines } from '../../runtime/entries/disassembler.js';
import { collect } from '../arguments.js';
import { CHIP_OPTION, loadChip } from '../chip.js';
import { addImageOptions, type ImageOptions, loadImages, resolveAddress } from '../images.js';
import { claimStandardOutput } from '../outputs/index.js';
import { printLines } from '../outputs/print.js';

interface DisasmOptions extends ImageOptions {
  readonly chip?: string;
  readonly entry?: readonly string[];
  readonly follow?: boolean;
  readonly source?: boolean;
}

async function disasm(files: readonly string[], options: DisasmOptions): Promise<void> {
  const chip = await loadChip(options.chip, { willRun: false });
  const image = await loadImages(files, options, chip);
  claimStandardOutput();
  const entries = options.entry?.map((entry) => resolveAddress('--entry', entry, image, chip));
  const follow = options.follow ?? options.source;
  const map = new ProgramMap(image, { chip, entries, follow });
  if (follow && !map.hasEntry) {
    console.error('warning: no vector leads to code in this image, so all of it is data; say where with --entry');
  }
  await printLines(options.source ? sourceLines(map) : listingLines(map));
}

export function define(command: Command): void {
  addImageOptions(command)
    .argument('<image...>', 'Intel HEX, S-records, raw binaries or .asm sources')
    .option('--source', 'print source that assembles back to the same bytes; implies --follow')
    .option('--follow', 'take as code only what the vectors and entries lead to')
    .option('--no-follow', 'take as code everything that decodes')
    .option('--entry <address>', 'code starts here too; repeatable', collect)
    .option(...CHIP_OPTION)
    .action(disasm);
}

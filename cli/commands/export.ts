import { Argument, type Command } from 'commander';
import { existsSync } from 'node:fs';
import { InputError } from '../../common/input-error.js';
import { EXPORT_FORMATS, type ExportFormat, exportMap } from '../../generator/entries/export.js';
import { CHIP_CHOICES } from '../chip.js';
import { Outputs } from '../outputs/index.js';

export function define(command: Command): void {
  command
    .addArgument(new Argument('<format>', 'what to write').choices(EXPORT_FORMATS))
    .argument('[spec]', CHIP_CHOICES)
    .option('-o, --output <file>', 'write this file, whole or not at all, instead of standard output')
    .action(async (format: ExportFormat, spec: string | undefined, { output: path = '-' }: { output?: string }) => {
      if (spec !== undefined && /\.(?:h|inc|svd|md)$/i.test(spec) && !existsSync(spec)) {
        throw new InputError(`${spec}: there is no such chip file; to write to it, say -o ${spec}`);
      }
      const outputs = new Outputs();
      await outputs.writeAll([[outputs.claim(path), await exportMap(format, { spec })]]);
    });
}

// `tlcs900 chips`: lists the built-in chips, each with its clock, memory and peripherals.
import { type Command, Option } from 'commander';
import { CHIP_NAMES, type ChipDescription, type ChipName, loadBuiltInChip } from '../../runtime/entries/chips.js';
import { claimStandardOutput } from '../outputs/index.js';

interface Summary extends Pick<ChipDescription, 'oscillator' | 'memory'> {
  readonly name: string;
  readonly default: boolean;
  readonly peripherals: readonly string[];
}

const KILOBYTE = 1024;

async function summaryOf(name: ChipName, index: number): Promise<Summary> {
  const { oscillator, memory, peripherals } = await loadBuiltInChip(name);
  return { name, default: index === 0, oscillator, memory, peripherals: peripherals.map((each) => each.name) };
}

function asText({ name, default: isDefault, oscillator, memory, peripherals }: Summary): string {
  const sizes = Object.entries(memory).flatMap(([region, { kind, size }]) =>
    kind === 'registers' ? [] : [`${region} ${size / KILOBYTE} KB`],
  );
  const facts = [`clock ${oscillator.default / 1e6} MHz`, ...sizes].join(', ');
  return `${name}  ${facts}${isDefault ? ' (the default chip)' : ''}\n  ${peripherals.join(' ')}`;
}

export function define(command: Command): void {
  command
    .addOption(new Option('--format <format>', 'how to print the list').choices(['text', 'json']).default('text'))
    .action(async ({ format }: { format: 'text' | 'json' }) => {
      const chips = await Promise.all(CHIP_NAMES.map(summaryOf));
      claimStandardOutput();
      process.stdout.write(
        `${format === 'json' ? JSON.stringify(chips, undefined, 2) : chips.map(asText).join('\n')}\n`,
      );
    });
}

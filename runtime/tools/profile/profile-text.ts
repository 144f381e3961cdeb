// Formats a profile as the table that `--profile` prints.
import { hex } from '../../../common/hex.js';
import { checkFormatProfile } from './arguments.js';
import type { Profile, StackProfile } from './profile.js';

const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

function stackLines({ top, lowest, bytes, at, routines }: StackProfile): string[] {
  return [
    '',
    `stack at ${hex(top, 6)}: ${grouped(bytes)} bytes deep, down to ${hex(lowest, 6)}`,
    `  at ${at}`,
    ...(routines.length > 0 ? [`  in ${routines.join(' > ')}`] : []),
  ];
}

/** Formats a table of the `maxRoutines` routines that took the most states, followed by the depth of each stack. */
export function formatProfile(profile: Profile, maxRoutines = Infinity): string {
  checkFormatProfile(profile, maxRoutines);
  const { states, halted, dma, routines, stacks } = profile;
  const share = (count: number): string[] => [grouped(count), `${((100 * count) / (states || 1)).toFixed(1)}%`];
  const other = (count: number, name: string): string[][] => (count > 0 ? [[...share(count), '', '', '', name]] : []);
  const rest = routines.slice(maxRoutines);
  const rows = [
    ['self', '', 'total', '', 'calls', 'routine'],
    ...routines
      .slice(0, maxRoutines)
      .map(({ name, interrupt, calls, self, total }) => [
        ...share(self),
        ...share(total),
        grouped(calls),
        interrupt === undefined ? name : `${name} [${interrupt}]`,
      ]),
    ...other(
      rest.reduce((sum, { self }) => sum + self, 0),
      `(${rest.length} more)`,
    ),
    ...other(dma, '(micro DMA)'),
    ...other(halted, '(halted)'),
    [grouped(states), '', '', '', '', 'states in all'],
  ];
  // The name comes last, and is not padded.
  const widths = rows[0]
    .slice(0, -1)
    .map((_, column) => rows.reduce((max, row) => Math.max(max, row[column].length), 0));
  const table = rows.map((row) => row.map((cell, column) => cell.padStart(widths[column] ?? 0)).join('  '));
  return `${[...table, ...stacks.flatMap(stackLines)].join('\n')}\n`;
}

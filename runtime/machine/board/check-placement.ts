// Checks where a board's memory or a device is mapped: its size, its chip select or addresses, and its overlaps.
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import { hex } from '../../../common/hex.js';
import { quoteJson } from '../../../common/json.js';
import type { Place } from '../../../common/reporter.js';
import { parseNumber } from '../../../common/units.js';
import { findRangeStart, type Placement } from './board.js';
import { chipSelectsOf, physicalSpaceOf, pinCarrying } from './bus-signals.js';
import { asList, asText, refuse, type Checker } from './checker.js';

const MAX_MIRRORS = 256;

const SIZE_WITH_UNIT = /^\s*(\d+)\s*([km])(?:i?b)?\s*$/i;

function asNumber(value: unknown): number {
  if (typeof value === 'string') return parseNumber(value);
  return typeof value === 'number' && Number.isInteger(value) && value >= 0 ? value : refuse(value, 'a whole number');
}

function asSize(value: unknown): number {
  const [, count, unit] = (typeof value === 'string' && SIZE_WITH_UNIT.exec(value)) || [];
  const size = unit ? Number(count) * 1024 ** (unit.toLowerCase() === 'k' ? 1 : 2) : asNumber(value);
  return size > 0 ? size : refuse(value, 'a size');
}

function asChipSelect(value: unknown, chip: ChipDescription): string {
  const selects = chipSelectsOf(chip);
  const name = selects.find((select) => select.toUpperCase() === asText(value).toUpperCase());
  return name ?? refuse(value, `a chip select; the chip has ${selects.join(', ') || 'none'}`);
}

export const describeRange = (start: number, length: number): string =>
  `${hex(start, 6)}-${hex(start + length - 1, 6)}`;

/** Reads where a memory or a device is mapped. Its addresses and sizes must be multiples of `step`. */
export function checkPlacement(
  name: string,
  part: Checker,
  chip: ChipDescription,
  step: number,
): Placement | undefined {
  const { node } = part;
  const space = physicalSpaceOf(chip);
  const fitting = (read: (value: unknown) => number) => (value: unknown) => {
    const number = read(value);
    if (number > space) refuse(value, `within the ${space >> 20} MB that the chip can address`);
    return number % step === 0 ? number : refuse(value, `a multiple of ${step}`);
  };
  const size = part.required('size', fitting(asSize));
  const chipSelect = part.optional('chipSelect', (value) => asChipSelect(value, chip));
  const span = part.optional('span', fitting(asSize)) ?? size;

  const places: [Place, unknown][] = node.start === undefined ? [] : [[[node, 'start'], node.start]];
  const mirrors = part.optional('mirrors', asList) ?? [];
  if (mirrors.length > MAX_MIRRORS) {
    return part.fault('invalid-value', [node, 'mirrors'], `there may be ${MAX_MIRRORS} mirrors at most`);
  }
  mirrors.forEach((mirror, index) => places.push([[mirrors, index], mirror]));
  const starts = places.flatMap(([at, value]) => {
    const start = part.attempt(at, at[0] === node ? 'start' : 'mirrors', () => fitting(asNumber)(value));
    if (start === undefined || span === undefined) return [];
    if (start + span <= space) return [start];
    const message = `${describeRange(start, span)} goes past the last address, ${hex(space - 1, 6)}`;
    return part.fault('out-of-range', at, message) ?? [];
  });

  if (node.chipSelect === undefined && node.start === undefined) {
    return part.fault('missing-key', [node], 'say where it is, with "start" or "chipSelect"');
  }
  if (size === undefined || span === undefined) return undefined;
  if (node.chipSelect !== undefined) {
    for (const key of ['span', 'mirrors'].filter((each) => node[each] !== undefined)) {
      part.fault(
        'invalid-value',
        [node, key, 'key'],
        `"${key}" has no use behind a chip select, where it repeats anyway`,
      );
    }
    if (size & (size - 1)) {
      part.fault('invalid-value', [node, 'size'], `behind a chip select, size is a power of two, not ${hex(size)}`);
    }
    if (starts.length > 0 && starts[0] % size !== 0) {
      part.fault('invalid-value', [node, 'start'], `behind a chip select, start is a multiple of size, ${hex(size)}`);
    }
    if (chipSelect === undefined) return undefined;
  } else if (span % size !== 0) {
    part.fault('invalid-value', [node, 'span'], `span must be a multiple of size, ${hex(size)}`);
  }
  return { name, size, chipSelect, starts, span };
}

/** Reports the first overlap of `placement` with its own mirrors or with one of `others`. */
export function checkClashes(
  placement: Placement,
  part: Checker,
  others: readonly Placement[],
  chip: ChipDescription,
): void {
  const { chipSelect, starts, span } = placement;
  const twice = starts.find(
    (start, index) => findRangeStart({ ...placement, starts: starts.slice(0, index) }, start, span) !== undefined,
  );
  if (twice !== undefined)
    return part.fault('overlap', [part.node, 'mirrors'], `it overlaps itself at ${describeRange(twice, span)}`);
  for (const other of others) {
    const name = quoteJson(other.name);
    if (chipSelect !== undefined && chipSelect === other.chipSelect) {
      return part.fault('overlap', [part.node, 'chipSelect'], `${name} is behind ${chipSelect} already`);
    }
    const pin = pinCarrying(chip, chipSelect);
    if (pin !== undefined && pin === pinCarrying(chip, other.chipSelect)) {
      const message = `${name} is behind ${other.chipSelect}, which is the same pin as ${chipSelect}: ${pin}`;
      return part.fault('overlap', [part.node, 'chipSelect'], message);
    }
    for (const start of starts) {
      const otherStart = findRangeStart(other, start, span);
      if (otherStart === undefined) continue;
      const message = `${describeRange(start, span)} overlaps ${name} at ${describeRange(otherStart, other.span)}`;
      return part.fault('overlap', [part.node], message);
    }
  }
}

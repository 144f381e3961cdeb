// Checks where registers, peripherals and memory regions lie: overlaps, and addresses that are out of range.
import type { DraftChip, Memory, Peripheral, Register } from '../model.js';
import type { Place } from '../../common/reporter.js';
import type { Context, NamedPlace } from '../resolve/context.js';
import { hex } from '../../common/hex.js';
import { overlapping, duplicatesBy, type Span } from './conflicts.js';
import { areReadWritePair } from './fields.js';

/** The finest step in which the emulator maps memory. */
const PAGE_SIZE = 0x100;

export const addressPlace = ({ name, addressAt }: Register): NamedPlace => ({ name, at: addressAt });

const basePlace = ({ name, spec }: Peripheral): NamedPlace => ({ name, at: [spec, 'base'] });

const isPlacedByBase = ({ spec }: Register): boolean => 'offset' in spec && !('address' in spec);

const range = ({ start, end }: Span): string => `${hex(start, 4)} to ${hex(end - 1, 4)}`;

function checkOverlaps(context: Context, registers: readonly Register[]): void {
  const partnered = new Map<Register, Register>();
  for (const [first, register] of duplicatesBy(registers, ({ address }) => address)) {
    const other = areReadWritePair(first, register) ? partnered.get(first) : first;
    if (!other) {
      partnered.set(first, register);
      continue;
    }
    const both = [other, register].some(({ access }) => access === 'read-only') ? 'readable ' : 'writable ';
    const hasNoAccess = [other, register].some(({ access }) => access === 'none');
    const message = `${register.name} and ${other.name} are both ${hasNoAccess ? '' : both}at ${hex(other.address, 4)}`;
    const hint = 'move one of them; only a read-only and a write-only register may share an address';
    context.reportConflict('error', 'register-overlap', addressPlace(other), addressPlace(register), message, hint);
  }
}

function checkRanges(context: Context, { peripherals, memory }: DraftChip): void {
  const areas = memory.filter(({ kind }) => kind === 'registers');
  if (areas.length === 0) return;
  const [{ name, start, size, spec }] = areas;
  const area = { name, at: context.latest([spec, 'size'], [spec, 'start']) };
  const isOutside = (address: number): boolean =>
    areas.every(({ start, size }) => address < start || address >= start + size);
  for (const peripheral of peripherals) {
    for (const register of peripheral.registers.filter(({ address }) => isOutside(address))) {
      const message = `${register.name} at ${hex(register.address, 4)} is outside the register area, ${range({ start, end: start + size })}`;
      const isBaseAtFault = isPlacedByBase(register) && isOutside(Number(peripheral.spec.base));
      const place = isBaseAtFault ? basePlace(peripheral) : addressPlace(register);
      context.reportConflict('error', 'address-out-of-range', area, place, message);
    }
  }
}

/** Checks the peripherals whose registers are placed by a base and offsets. */
function checkBlocks(context: Context, peripherals: readonly Peripheral[]): void {
  const blocks = peripherals.flatMap((peripheral) => {
    const placed = peripheral.registers.filter(isPlacedByBase);
    const last = placed.at(-1);
    const block = { ...basePlace(peripheral), base: Number(peripheral.spec.base), placed };
    return last ? [{ ...block, start: placed[0].address, end: last.address + 1 }] : [];
  });
  for (const [first, second] of duplicatesBy(blocks, ({ base }) => base)) {
    context.reportConflict(
      'error',
      'base-collision',
      first,
      second,
      `${second.name} and ${first.name} are both based at ${hex(first.base, 4)}`,
    );
  }
  for (const [first, second] of overlapping(blocks).filter(([a, b]) => a.base !== b.base)) {
    const message = `${second.name} (${range(second)}) starts among the registers of ${first.name} (${range(first)})`;
    context.reportConflict('warning', 'peripheral-overlap', first, second, message);
  }
  for (const { name, base, placed } of blocks.filter((block) => block.base >= PAGE_SIZE)) {
    for (const register of placed.filter(({ address }) => address >= 2 * base)) {
      const message = `the offset of ${register.name} looks like an address: it is no less than the base of ${name}`;
      context.files.warning('absolute-offset', [register.spec, 'offset'], message, {
        hint: 'use "address" for an address',
      });
    }
  }
}

function checkRegion(context: Context, region: Memory, addressSpace: number): void {
  const { name, size, spec } = region;
  const report = (at: Place, message: string): void => context.files.error('invalid-memory', at, message);
  if (size === 0) report([spec, 'size'], `${name} is empty`);
  for (const key of ['start', 'bootStart', 'size'] as const) {
    const value = region[key] ?? 0;
    if (value % PAGE_SIZE > 0) report([spec, key], `the ${key} of ${name} must be a multiple of ${hex(PAGE_SIZE)}`);
    else if (key !== 'size' && value + size > addressSpace) {
      report(
        context.latest([spec, key], [spec, 'size']),
        `${name} goes beyond the last address, ${hex(addressSpace - 1)}`,
      );
    }
  }
}

function checkMemory(context: Context, { memory, cpu, spec }: DraftChip): void {
  for (const region of memory) checkRegion(context, region, 2 ** (cpu?.description.addressBits ?? NaN));
  if (spec.memory && !Object.values(spec.memory).some((region) => (region?.kind ?? 'registers') === 'registers')) {
    const at = context.editor.removals.get('registers') ?? [spec, 'memory'];
    context.files.error('invalid-memory', at, 'no memory has the kind "registers"');
  }
  const inNormalMode = memory.filter(({ bootOnly }) => !bootOnly);
  // In boot mode a region that moves or appears may cover a ROM, as the boot ROM covers the vectors of a program ROM.
  const inBootMode = memory.filter(
    ({ kind, bootStart, bootOnly }) => kind !== 'rom' || bootStart !== undefined || bootOnly,
  );
  for (const mode of ['start', 'bootStart'] as const) {
    const spans = (mode === 'start' ? inNormalMode : inBootMode).map((region) => {
      const key = region[mode] === undefined ? 'start' : mode;
      const start = region[mode] ?? region.start;
      const at = context.latest([region.spec, key], [region.spec, 'size']);
      return { name: region.name, at, start, end: start + region.size };
    });
    for (const [first, second] of overlapping(spans)) {
      const message = `${second.name} (${range(second)}) overlaps ${first.name} (${range(first)})`;
      context.reportConflict('error', 'memory-overlap', first, second, message);
    }
  }
}

/** A peripheral that has the name of a ROM, in any letter case, is taken to be its controller. */
export const hasRomNamed = ({ memory }: DraftChip, peripheral: string): boolean =>
  memory.some(({ kind, name }) => kind === 'rom' && name.toUpperCase() === peripheral.toUpperCase());

export function checkAddresses(context: Context, chip: DraftChip): void {
  checkOverlaps(context, chip.registers);
  checkRanges(context, chip);
  checkBlocks(context, chip.peripherals);
  checkMemory(context, chip);
}

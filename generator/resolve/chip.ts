// Builds the model of model.ts from a loaded spec. The other files of this folder each resolve one part of it.
import { UNKNOWN } from '../load/numerals.js';
import { entriesOf } from '../load/spec-types.js';
import type { Chip, DraftChip, Memory } from '../model.js';
import type { Context } from './context.js';
import { resolveChipCpu } from './cpu.js';
import { resolveInterrupts } from './interrupts.js';
import { resolveKind, resolvePeripherals, resolveSignals } from './peripherals.js';
import { resolvePins } from './pins.js';
import { FieldIndex } from './references.js';

const hertz = (text = ''): number => Math.round(parseFloat(text) * (text.endsWith('kHz') ? 1e3 : 1e6));

function resolveOscillator(context: Context, key: 'oscillator' | 'lowOscillator'): Chip['oscillator'] {
  const { spec } = context.chip;
  const oscillator = spec[key];
  if (oscillator) context.require(key, oscillator, ['default', 'min', 'max']);
  return {
    default: hertz(oscillator?.default),
    min: hertz(oscillator?.min),
    max: hertz(oscillator?.max),
    sources: { range: context.sourceOf('range', [oscillator ?? spec, 'max'], [oscillator ?? {}]) },
  };
}

function resolveMemory(context: Context): Memory[] {
  const { memory } = context.chip.spec;
  return entriesOf(memory).map(([name, spec]) => {
    context.require(name, spec, ['kind', 'start', 'size'], memory);
    return {
      name,
      description: spec.description ?? '',
      kind: spec.kind ?? 'ram',
      start: context.number(spec, 'start'),
      bootStart: context.optionalNumber(spec, 'bootStart'),
      bootOnly: spec.bootOnly || undefined,
      size: context.number(spec, 'size'),
      width: spec.width ?? 16,
      waits: context.optionalNumber(spec, 'waits') ?? 0,
      sources: {
        start: context.sourceOf('start', [spec, 'start'], [spec]),
        size: context.sourceOf('size', [spec, 'size'], [spec]),
        bus: context.sourceOf('bus', [spec, 'width'], [spec]),
      },
      spec,
    };
  });
}

/** @param needsKind Whether a kind must be resolved by itself, and not only as its peripherals. */
export function resolveChip(context: Context, needsKind: (name: string) => boolean): DraftChip {
  const { spec } = context.chip;
  context.require('a chip', spec, ['cpu', 'oscillator', 'memory', 'peripherals']);
  const cpu = resolveChipCpu(context);
  // Resolve the peripherals before the kinds. Only the first problem at a place is kept, and a peripheral's message
  // uses the manual's names (`SC1BUF`, not `SCnBUF`).
  const peripherals = resolvePeripherals(context);
  const kinds = entriesOf(spec.kinds)
    .filter(([name]) => needsKind(name))
    .map(([name, kind]) => resolveKind(context, name, kind, peripherals));
  const registers = peripherals.flatMap((peripheral) => peripheral.registers).sort((a, b) => a.address - b.address);
  const fields = new FieldIndex(registers, context);
  return {
    name: spec.name ?? '',
    description: context.chip.layers.at(-1)?.description ?? '',
    cpu,
    oscillator: resolveOscillator(context, 'oscillator'),
    lowOscillator: spec.lowOscillator && resolveOscillator(context, 'lowOscillator'),
    supplyVolts: spec.supplyVolts,
    memory: resolveMemory(context),
    kinds,
    peripherals,
    registers,
    interrupts: resolveInterrupts(context, fields, cpu?.description.vectors.entrySize ?? UNKNOWN),
    signals: resolveSignals(context, { signals: spec.signals }),
    pins: resolvePins(context, fields),
    spec,
  };
}

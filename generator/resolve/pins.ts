// Resolves the chip's pins, their functions, and the conditions under which each function is connected.
import { entriesOf, type Named, type Numeral, type PinSpec } from '../load/spec-types.js';
import type { Connection, Pin } from '../model.js';
import type { Context } from './context.js';
import type { FieldIndex } from './references.js';
import { isJsonObject } from '../../common/json.js';

const FIXED_DIRECTIONS = ['in', 'out', 'inout'] as const;
const DIRECTIONS = [...FIXED_DIRECTIONS, 'analog'] as const;

function resolveConditions(context: Context, conditions: Named<Numeral>, fields: FieldIndex): Connection['when'] {
  return entriesOf(conditions).flatMap(([name]): Connection['when'] => {
    const value = context.number(conditions, name);
    const isPin = !fields.has(name) && Object.hasOwn(context.chip.spec.pins ?? {}, name);
    const field = isPin ? undefined : fields.find(name, [conditions, name, 'key']);
    if (value >= 2 ** (isPin ? 1 : (field?.width ?? Infinity))) {
      context.files.error('value-too-wide', [conditions, name], `${name} can never be ${value}`);
    }
    if (isPin) return [{ pin: name, value }];
    return field ? [{ field, value }] : [];
  });
}

function resolveFunctions(context: Context, pin: PinSpec, fields: FieldIndex): Connection[] {
  return entriesOf(pin.functions).flatMap(([signal, spec]) => {
    if (!DIRECTIONS.some((direction) => direction in spec)) {
      const hint = 'an output that is always connected is { "out": {} }';
      context.files.error('missing-key', [spec], `${signal} needs "in", "out", "inout" or "analog"`, { hint });
    }
    const inverted = spec.inverted && resolveConditions(context, spec.inverted, fields);
    return DIRECTIONS.flatMap((direction): Connection[] => {
      const conditions = spec[direction];
      if (!conditions) return [];
      const setting = isJsonObject(spec.source) && direction in spec.source ? direction : 'setting';
      const sources = {
        function: context.sourceOf('function', [spec], [spec, pin]),
        setting: context.sourceOf(setting, [conditions], [spec, pin]),
      };
      const when = resolveConditions(context, conditions, fields);
      return [{ signal, direction, when, inverted, sources, at: [spec] }];
    });
  });
}

export function resolvePins(context: Context, fields: FieldIndex): Pin[] {
  const { pins } = context.chip.spec;
  return entriesOf(pins).map(([name, spec]) => {
    context.checkName(name, [spec]);
    context.require(name, spec, ['direction'], pins);
    const fixed = FIXED_DIRECTIONS.find((direction) => direction === spec.direction);
    const alwaysOpenDrain = spec.openDrain === 'always' && !fields.has('always');
    return {
      name,
      aliases: spec.aliases,
      description: spec.description ?? '',
      data: fields.member(spec, 'data'),
      direction: fixed ?? fields.member(spec, 'direction') ?? 'inout',
      pullUp: spec.pullUp,
      openDrain: alwaysOpenDrain ? undefined : fields.member(spec, 'openDrain'),
      alwaysOpenDrain: alwaysOpenDrain || undefined,
      strap: spec.strap,
      functions: resolveFunctions(context, spec, fields),
      sources: {
        function: context.sourceOf('function', [spec], [spec]),
        setting: context.sourceOf('setting', [spec, 'direction'], [spec]),
      },
      spec,
    };
  });
}

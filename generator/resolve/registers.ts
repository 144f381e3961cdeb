// Resolves one register and its fields: addresses, bits, named values, defaults and source labels.
import { readBits, readRange, UNKNOWN } from '../load/numerals.js';
import { entriesOf } from '../load/spec-types.js';
import type {
  FieldSpec,
  KindSpec,
  Named,
  Numeral,
  PeripheralSpec,
  RegisterSpec,
  ValueSpec,
} from '../load/spec-types.js';
import type { Field, Register, Value } from '../model.js';
import type { Place } from '../../common/reporter.js';
import { maskOf } from '../support/fields.js';
import { ownSourceOf, type OwnSource } from './chip-sources.js';
import type { Context } from './context.js';
import { isJsonObject } from '../../common/json.js';

export const REGISTER_BITS = 8;
export const REGISTER_MASK = 0xff;

function resolveValues(context: Context, values: Named<ValueSpec>): Value[] {
  return entriesOf(values).map(([name, spec]) => {
    if (!isJsonObject(spec)) {
      return { name, code: context.number(values as Named<Numeral>, name), description: '', at: [values, name] };
    }
    context.require(name, spec, ['code']);
    const { quantity, description = '' } = spec;
    return { name, code: context.number(spec, 'code'), quantity, description, at: [spec, 'code'] };
  });
}

function resolveReserved(context: Context, spec: FieldSpec): number[] | undefined {
  const { reserved } = spec;
  if (reserved === undefined) return undefined;
  const codes = readRange(spec, 'reserved', context.files);
  if (typeof reserved === 'string') return codes.map(Number);
  return codes.map((_, index) => context.number(reserved as unknown as Named<Numeral>, String(index)));
}

function resolveField(
  context: Context,
  name: string,
  spec: FieldSpec,
  register: RegisterSpec,
  kind: KindSpec,
  ownSource: OwnSource,
): Field {
  context.checkName(name, [spec]);
  context.require(name, spec, ['bits'], register.fields);
  if (spec.rename)
    context.files.error('conflicting-keys', [spec, 'rename'], `only a chip's "registers" can rename ${name}`);
  const mustWrite = context.optionalNumber(spec, 'mustWrite');
  const inherited = register.access === 'none' ? undefined : register.access;
  const sourceOf = (fact: string, at: Place): string =>
    ownSource(at) ?? context.sourceOf(fact, at, [spec, register, kind]);
  return {
    name,
    key: spec.key ?? name,
    description: spec.description ?? (mustWrite === undefined ? '' : `Always write ${mustWrite}`),
    ...(readBits(spec, 'bits', context.files) ?? { shift: UNKNOWN, width: UNKNOWN }),
    access: spec.access ?? inherited ?? 'read-write',
    values: isJsonObject(spec.values) ? resolveValues(context, spec.values) : undefined,
    reserved: resolveReserved(context, spec),
    mustWrite,
    readsAs: context.optionalNumber(spec, 'readsAs'),
    clearedOnRead: spec.clearedOnRead || undefined,
    selfClearing: spec.selfClearing || undefined,
    addressLines: readBits(spec, 'addressLines', context.files),
    undefinedAfterReset: spec.undefinedAfterReset ?? register.reset === 'undefined',
    optional: spec.optional ?? (mustWrite !== undefined || (register.optional ?? kind.optional ?? false)),
    sources: {
      position: sourceOf('position', [spec, 'bits']),
      meaning: sourceOf('meaning', [spec]),
      reset: sourceOf('reset', context.latest([register, 'reset'], [spec])),
    },
    spec,
  };
}

function resolveAddress(
  context: Context,
  name: string,
  spec: RegisterSpec,
  instance?: PeripheralSpec,
): [number, Place] {
  const { files } = context;
  const offsetAt: Place = [spec, 'offset'];
  const addressAt: Place = [spec, 'address'];
  const isMovedByOffset = 'offset' in spec && files.layerOf(offsetAt) > files.layerOf(addressAt);
  if (!instance && 'address' in spec && 'offset' in spec && files.layerOf(offsetAt) === files.layerOf(addressAt)) {
    files.error('conflicting-keys', offsetAt, `${name} has both an address and an offset`);
  }
  if ('address' in spec && !isMovedByOffset) return [context.number(spec, 'address'), addressAt];
  if (!('offset' in spec)) {
    context.require(name, spec, ['address']);
    return [UNKNOWN, [spec]];
  }
  const offset = context.number(spec, 'offset');
  if (!instance) return [offset, offsetAt];
  return [context.number(instance, 'base') + offset, context.latest(offsetAt, [instance, 'base'])];
}

/** Without an `instance`, resolves the register as its kind defines it, with its offset as its address. */
export function resolveRegister(
  context: Context,
  name: string,
  spec: RegisterSpec,
  kind: KindSpec,
  instance?: PeripheralSpec,
): Register {
  context.checkName(name, [spec]);
  const [address, addressAt] = resolveAddress(context, name, spec, instance);
  const ownSource = ownSourceOf(context, name, instance);
  const fields = entriesOf(spec.fields)
    .map(([fieldName, field]) => resolveField(context, fieldName, field, spec, kind, ownSource))
    .sort((a, b) => b.shift - a.shift);
  const hasReset = 'reset' in spec && spec.reset !== 'undefined';
  const definedMask = fields.reduce((mask, field) => (field.undefinedAfterReset ? mask : mask | maskOf(field)), 0);
  const { access = 'read-write' } = spec;
  const { readModifyWrite = access === 'write-only' ? 'prohibited' : 'allowed' } = spec;
  const sourceOf = (fact: string): string =>
    ownSource([spec, fact]) ?? context.sourceOf(fact, [spec, fact], [spec, kind]);
  return {
    name,
    key: spec.key ?? name,
    description: spec.description ?? '',
    address,
    access,
    reset: hasReset ? context.number(spec, 'reset') & definedMask : 0,
    undefinedMask: hasReset ? ~definedMask & REGISTER_MASK : REGISTER_MASK,
    readModifyWrite: readModifyWrite === 'allowed' ? undefined : readModifyWrite,
    separateWrite: spec.separateWrite || undefined,
    readHasEffect: spec.readHasEffect ?? false,
    protected: spec.protected || undefined,
    fields,
    optional: spec.optional ?? kind.optional ?? false,
    sources: {
      address: ownSource(addressAt) ?? context.sourceOf('address', addressAt, [spec, instance ?? {}, kind]),
      reset: sourceOf('reset'),
      readModifyWrite: sourceOf('readModifyWrite'),
    },
    spec,
    addressAt,
  };
}

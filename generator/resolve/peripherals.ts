// Resolves each peripheral and each kind into its registers, interrupts, signals and constants.
import { entriesOf } from '../load/spec-types.js';
import type { ConstantSpec, Item, KindSpec, PeripheralSpec, RegisterSpec } from '../load/spec-types.js';
import type { Constant, Kind, Line, Parts, Peripheral, Signal, Variant } from '../model.js';
import type { Place } from '../../common/reporter.js';
import { checkSourceNames, ownSourceOf } from './chip-sources.js';
import type { Context } from './context.js';
import { featuresToCheck, switchesOf, withFeatures } from './features.js';
import { instantiateKind, makeInstances } from './instances.js';
import { FieldIndex } from './references.js';
import { resolveRegister } from './registers.js';

function resolveLine(
  context: Context,
  name: string,
  spec: Item,
  list: 'signals' | 'interrupts',
  kind: KindSpec,
  instance?: PeripheralSpec,
): Line {
  const key = spec.key ?? name;
  const renames = instance?.[list];
  const renamed = renames?.[name];
  const causes: Place[] = instance ? [[instance], ...switchesOf(kind, instance, list, key)] : [];
  const at: Place = renames && renamed ? [renames, name] : context.latest([spec], ...causes);
  context.checkName(renamed ?? name, at);
  return { name: renamed ?? name, key, description: spec.description ?? '', at };
}

export function resolveSignals(context: Context, owner: KindSpec, instance?: PeripheralSpec): Signal[] {
  return entriesOf(owner.signals).map(([name, spec]) => {
    context.require(name, spec, ['direction']);
    const line = resolveLine(context, name, spec, 'signals', owner, instance);
    return { ...line, direction: spec.direction ?? 'inout', chipSelect: spec.chipSelect };
  });
}

function resolveConstant(
  context: Context,
  name: string,
  spec: ConstantSpec,
  kind: KindSpec,
  instance?: PeripheralSpec,
): Constant {
  context.checkName(name, [spec]);
  context.require(name, spec, ['value'], kind.constants);
  const own = instance?.constants?.[name] === undefined ? undefined : instance.constants;
  const at: Place = own ? [own, name] : [spec, 'value'];
  const value = own ? context.number(own, name) : context.number(spec, 'value');
  const limits = { min: context.optionalNumber(spec, 'min'), max: context.optionalNumber(spec, 'max') };
  const { min = 0, max = Infinity } = limits;
  if (value < min || value > max) {
    const limit = value < min ? `at least ${min}` : `at most ${max}`;
    context.files.error('unsupported-change', at, `the behaviour needs ${name} to be ${limit}`);
  }
  const owners = own ? [instance ?? {}] : [spec, kind];
  const sources = { value: ownSourceOf(context, name, instance)(at) ?? context.sourceOf('value', at, owners) };
  return {
    name,
    key: spec.key ?? name,
    description: spec.description ?? '',
    value,
    ...limits,
    valueAt: at,
    optional: spec.optional ?? false,
    sources,
    at: [spec],
  };
}

function resolveParts(
  context: Context,
  name: string,
  kind: KindSpec,
  registers: Iterable<[string, RegisterSpec]>,
  instance?: PeripheralSpec,
): Parts {
  return {
    name,
    description: instance?.description ?? kind.description ?? '',
    registers: Array.from(registers, ([key, spec]) => resolveRegister(context, key, spec, kind, instance)).sort(
      (a, b) => a.address - b.address,
    ),
    interrupts: entriesOf(kind.interrupts).map(([key, spec]) =>
      resolveLine(context, key, spec, 'interrupts', kind, instance),
    ),
    signals: resolveSignals(context, kind, instance),
    constants: entriesOf(kind.constants).map(([key, spec]) => resolveConstant(context, key, spec, kind, instance)),
  };
}

export function resolvePeripherals(context: Context): Peripheral[] {
  return makeInstances(context).map(({ name, kindName, spec, features, kind, registers }) => {
    const needsBase = [...registers.values()].some((register) => 'offset' in register && !('address' in register));
    if (needsBase) context.require(name, spec, ['base']);
    const parts = resolveParts(context, name, kind, registers, spec);
    checkSourceNames(context, spec, [...registers.keys(), ...Object.keys(kind.constants ?? {})]);
    return {
      ...parts,
      kind: kindName,
      builtIn: kind.builtIn || undefined,
      features,
      runsInIdle: new FieldIndex(parts.registers, context).member(kind, 'runsInIdle'),
      spec,
    };
  });
}

export function resolveKind(context: Context, name: string, spec: KindSpec, peripherals: readonly Peripheral[]): Kind {
  const placeholders = new Map(Object.keys(spec.parameters ?? {}).map((key) => [key, key]));
  const variantWith = (features: readonly string[]): Variant => {
    const kind = instantiateKind(context, withFeatures(context, spec, features), placeholders);
    return { ...resolveParts(context, name, kind, entriesOf(kind.registers)), features, spec };
  };
  const plain = variantWith([]);
  const used = new Map(
    peripherals.filter(({ kind }) => kind === name).map(({ features }) => [features.join(), features]),
  );
  return {
    ...plain,
    file: context.files.fileOf([spec]),
    withEachFeature: featuresToCheck(context, name, spec, [...used.values()].flat()).map((feature) =>
      variantWith([feature]),
    ),
    inUse: Array.from(used.values(), (features) => (features.length > 0 ? variantWith(features) : plain)),
  };
}

// Makes each peripheral's own copy of its kind, and applies the chip's changes to single registers.
import { fill, keyOf, type Bindings } from '../load/editor.js';
import { entriesOf } from '../load/spec-types.js';
import type {
  ChipSpec,
  FieldSpec,
  Item,
  KindSpec,
  Named,
  Numeral,
  PeripheralSpec,
  RegisterSpec,
} from '../load/spec-types.js';
import type { Context } from './context.js';
import { featuresOf, noteSwitchedOff, withFeatures } from './features.js';

export interface Instance {
  readonly name: string;
  readonly kindName: string;
  readonly spec: PeripheralSpec;
  readonly features: readonly string[];
  /** The kind, with this instance's features applied and its parameters filled in. */
  readonly kind: KindSpec;
  readonly registers: Map<string, RegisterSpec>;
}

function instantiateAll<Spec extends Item>(
  { editor }: Context,
  items: Named<Spec> | undefined,
  bindings: Bindings,
  instantiate: (item: Spec) => Spec = (item) => editor.substitute(item, bindings),
): Named<Spec> | undefined {
  if (!items) return undefined;
  const made = editor.blank<Spec>(items);
  for (const [template, item] of entriesOf(items)) {
    const copy = Object.assign(instantiate(item), { key: keyOf(template) });
    editor.putNew(made, fill(template, bindings), copy, items, template);
  }
  return made;
}

/** If the field's `values` is the name of a value set, replaces the name with that set. */
function withValues(context: Context, field: FieldSpec, { valueSets = {} }: KindSpec): FieldSpec {
  const { values } = field;
  if (typeof values !== 'string') return field;
  const isKnown = Object.hasOwn(valueSets, values);
  if (!isKnown) context.reportUnknown('value set', values, [field, 'values'], Object.keys(valueSets));
  return context.editor.copy(field, { values: isKnown ? valueSets[values] : undefined });
}

/** A kind with its parameters filled in. Each part keeps its name in the kind as `key`. */
export function instantiateKind(context: Context, kind: KindSpec, bindings: Bindings): KindSpec {
  const { editor } = context;
  const instantiateField = (field: FieldSpec): FieldSpec =>
    editor.substitute(withValues(context, field, kind), bindings);
  const instantiateRegister = (register: RegisterSpec): RegisterSpec => {
    const copy = editor.substitute(editor.copy(register, {}, ['fields']), bindings);
    const fields = instantiateAll(context, register.fields, bindings, instantiateField);
    if ('fields' in register) editor.put(copy, 'fields', fields, register);
    return copy;
  };
  return editor.copy(kind, {
    description: kind.description && fill(kind.description, bindings),
    runsInIdle: kind.runsInIdle && fill(kind.runsInIdle, bindings),
    interrupts: instantiateAll(context, kind.interrupts, bindings),
    signals: instantiateAll(context, kind.signals, bindings),
    constants: instantiateAll(context, kind.constants, bindings),
    registers: instantiateAll(context, kind.registers, bindings, instantiateRegister),
  });
}

/** Lets `base` also move a kind that has only absolute addresses. The kind's lowest register goes to the base. */
function turnAddressesToOffsets({ editor }: Context, registers: readonly RegisterSpec[]): void {
  if (registers.some((register) => 'offset' in register)) return;
  const lowest = registers.reduce((min, { address }) => Math.min(min, Number(address)), Infinity);
  if (Number.isNaN(lowest)) return;
  for (const register of registers) {
    editor.put(register, 'offset', Number(register.address) - lowest, register, 'address');
    Reflect.deleteProperty(register, 'address');
  }
}

function instantiate(context: Context, name: string, spec: PeripheralSpec): Instance[] {
  const { kinds = {}, peripherals } = context.chip.spec;
  context.checkName(name, [spec]);
  context.require(name, spec, ['kind'], peripherals);
  const kindName = spec.kind;
  if (kindName === undefined) return [];
  if (!Object.hasOwn(kinds, kindName)) {
    context.reportUnknown('kind', kindName, [spec, 'kind'], Object.keys(kinds), 'add it to "kinds"');
    return [];
  }
  const template = kinds[kindName];
  if (!template) return [];

  const parameters = Object.keys(template.parameters ?? {});
  if (parameters.length > 0) context.require(name, spec, ['parameters']);
  if (spec.parameters) context.require(name, spec.parameters, parameters);
  const bindings = new Map(parameters.map((key): [string, Numeral] => [key, spec.parameters?.[key] ?? key]));
  const features = featuresOf(context, template, spec);
  noteSwitchedOff(context, template, spec, bindings);
  const kind = instantiateKind(context, withFeatures(context, template, features), bindings);
  for (const part of ['parameters', 'features', 'interrupts', 'signals', 'constants'] as const) {
    const given = spec[part] ?? {};
    const known = Object.keys(kind[part] ?? {});
    for (const key of Object.keys(given).filter((key) => !known.includes(key))) {
      if (context.isInherited([given, key]) && context.editor.removals.has(key)) continue;
      context.reportUnknown(`${kindName} ${part.slice(0, -1)}`, key, [given, key, 'key'], known);
    }
  }
  const registers = new Map(entriesOf(kind.registers));
  if (spec.base !== undefined) turnAddressesToOffsets(context, [...registers.values()]);
  return [{ name, kindName, spec, features, kind, registers }];
}

/** Files each field that has `rename` under its new name. The field keeps its `key`, by which the behaviour knows it. */
function renameFields({ editor }: Context, fields: Named<FieldSpec>): Named<FieldSpec> {
  if (entriesOf(fields).every(([, { rename }]) => rename === undefined)) return fields;
  const renamed = editor.blank<FieldSpec>(fields);
  for (const [name, field] of entriesOf(fields)) {
    editor.putNew(renamed, field.rename ?? name, editor.copy(field, {}, ['rename']), fields, name);
  }
  return renamed;
}

function patchRegister(
  context: Context,
  old: RegisterSpec | undefined,
  patch: RegisterSpec,
  kind: KindSpec,
): RegisterSpec {
  const { editor } = context;
  const merged = editor.merge(old, patch);
  if (!merged.fields) return merged;
  const fields = entriesOf(merged.fields).map(([name, field]) => [name, withValues(context, field, kind)] as const);
  return editor.copy(merged, { fields: renameFields(context, editor.copy(merged.fields, Object.fromEntries(fields))) });
}

/** Applies one chip file's `registers`, whose keys are the chip's names for the registers. */
function patchRegisters(context: Context, instances: readonly Instance[], { registers: patches }: ChipSpec): void {
  if (!patches) return;
  const owners = new Map(instances.flatMap((owner) => [...owner.registers.keys()].map((name) => [name, owner])));
  const byName = new Map(instances.map((instance) => [instance.name, instance]));
  // A patch without a target is no error in two cases: its peripheral could not be instantiated, which has been
  // reported, or the patch is inherited and a derived file has removed something.
  const mayBeGone =
    instances.length < Object.keys(context.chip.spec.peripherals ?? {}).length ||
    (context.isInherited([patches]) && context.editor.removals.size > 0);

  for (const [name, patch] of Object.entries<RegisterSpec | null | undefined>(patches)) {
    if (patch === undefined) continue;
    const present = owners.get(name);
    const owner = patch?.peripheral === undefined ? present : byName.get(patch.peripheral);
    if (owner) {
      const old = present?.registers.get(name);
      present?.registers.delete(name);
      if (patch) owner.registers.set(name, patchRegister(context, old, patch, owner.kind));
      else context.editor.noteRemoval(name, old, [patches, name, 'key']);
    } else if (mayBeGone) continue;
    else if (patch?.peripheral !== undefined) {
      context.reportUnknown('peripheral', patch.peripheral, [patch, 'peripheral'], byName.keys());
    } else if (!(patch && 'peripheral' in patch)) {
      const advice = patch ? 'a new register needs "peripheral", the name of the one that gets it' : undefined;
      context.reportUnknown('register', name, [patches, name, 'key'], owners.keys(), advice);
    }
  }
}

export function makeInstances(context: Context): Instance[] {
  const { spec, layers } = context.chip;
  const instances = entriesOf(spec.peripherals).flatMap(([name, peripheral]) => instantiate(context, name, peripheral));
  for (const layer of layers) patchRegisters(context, instances, layer);
  return instances;
}

// Checks that the runtime's handwritten code can run a chip, and reports `unsupported-change` where it cannot.
// kind-behaviour.ts compares each kind with the lock, and cpu-behaviour.ts compares the CPU.
import { parse } from 'node:path';
import type { Place } from '../../common/reporter.js';
import { isJsonObject } from '../../common/json.js';
import type { Lock } from '../behaviour/lock.js';
import {
  requirementsOfKind,
  requirementsOfVariant,
  requirementsWith,
  type KindRequirements,
} from '../behaviour/requirements.js';
import { indexFor, type BehaviourSource } from '../behaviour/source.js';
import { DEFAULT_CHIP } from '../load/built-in-files.js';
import type { DraftChip, Kind, Peripheral } from '../model.js';
import type { Context } from '../resolve/context.js';
import { linksOf, registerNameOf, registersSharingAddress, type LinkRole } from '../resolve/links.js';
import { maskOf, needsOwnStorage } from '../support/fields.js';
import { addressPlace, hasRomNamed } from './addresses.js';
import { checkCpuBehaviour } from './cpu-behaviour.js';
import { areReadWritePair } from './fields.js';
import { KindComparison, renamesOf, UNDO_ADVICE, UNSUPPORTED, usesAsRelated } from './kind-behaviour.js';
import { describeLink } from './wiring.js';

/** The runtime that is to run the chip. */
export interface Runtime {
  readonly lock: Lock;
  /** Given if the chip's kinds and CPU are the checkout's own, since the user may have edited their code too. */
  readonly source?: BehaviourSource;
}

/** For each role of a linked field, the kind that must own its register. Only that kind acts on a write to it. */
const OWNING_KINDS: Readonly<Partial<Record<LinkRole, string>>> = {
  level: 'InterruptController',
  flag: 'InterruptController',
  trigger: 'InterruptController',
  data: 'Ports',
  direction: 'Ports',
  openDrain: 'Ports',
  condition: 'Ports',
};

/** The place at which a derived file removed the peripheral of this kind, or gave it another kind. */
function placeOfLoss({ chip, editor }: Context, kind: string): Place | undefined {
  const former = chip.layers
    .flatMap(({ peripherals }) => Object.entries(peripherals ?? {}))
    .find(([, old]) => old?.kind === kind);
  const kept = former && chip.spec.peripherals?.[former[0]];
  return kept ? [kept, 'kind'] : editor.removals.get(former?.[0] ?? kind);
}

function checkCount(
  context: Context,
  name: string,
  required: KindRequirements,
  instances: readonly Peripheral[],
): void {
  const { chip, files } = context;
  const [first, second] = instances.map((peripheral) => ({
    name: peripheral.name,
    at: [peripheral.spec, 'kind'] as const,
  }));
  if (second && (required.instances ?? 'any') !== 'any')
    context.reportConflict('error', UNSUPPORTED, first, second, `a chip can have only one ${name}`);
  const stated = Object.values(chip.spec.peripherals ?? {});
  // A peripheral with an invalid kind has been reported already, and may be the one that seems to be missing.
  const hasInvalidPeripheral = stated.some((peripheral) => !peripheral?.kind || !chip.spec.kinds?.[peripheral.kind]);
  if (first || required.instances !== 'one' || hasInvalidPeripheral || !chip.spec.peripherals) return;
  files.error(
    UNSUPPORTED,
    placeOfLoss(context, name) ?? [chip.spec, 'peripherals'],
    `a chip cannot run without its ${name}`,
  );
}

function checkLinkedFields(context: Context, chip: DraftChip): void {
  const owners = new Map(
    chip.peripherals.flatMap((peripheral) => peripheral.registers.map(({ name }) => [name, peripheral])),
  );
  const links = linksOf(chip);
  for (const link of links) {
    const register = registerNameOf(link.field);
    const owningKind = OWNING_KINDS[link.role];
    const owner = owners.get(register);
    if (!owningKind || !owner || owner.kind === owningKind) continue;
    const moved = owner.registers.find(({ name }) => name === register)?.spec ?? owner.spec;
    const hint = `define ${register} in the chip's "registers", with the ${owningKind} as its "peripheral"`;
    const message = `${describeLink(link)} must be in a register of the ${owningKind}, not of ${owner.name}`;
    context.files.error(UNSUPPORTED, context.latest(link.at, [moved, 'peripheral']), message, { hint });
  }

  const linked = new Set(links.flatMap(({ field }) => [field.name, registerNameOf(field)]));
  for (const [first, second] of registersSharingAddress(chip)) {
    if (!areReadWritePair(first, second) || !linked.has(first.name) || !linked.has(second.name)) continue;
    const message = `${second.name} and ${first.name} cannot share an address, since pins or interrupts depend on both`;
    context.reportConflict('error', UNSUPPORTED, addressPlace(first), addressPlace(second), message);
  }
  for (const register of chip.registers) {
    const readOnly = register.fields.filter((field) => needsOwnStorage(field) && field.width > 0);
    for (const field of register.fields.filter(({ access, width }) => access === 'write-only' && width > 0)) {
      const cover = readOnly.find((other) => maskOf(other) & maskOf(field));
      if (!cover || (field.optional && !linked.has(`${register.name}.${field.name}`))) continue;
      const [first, second] = [field, cover].map(({ name, spec }) => ({ name, at: [spec, 'bits'] as const }));
      const hint = `if the behaviour takes it from the hook's value, make ${field.name} "optional"`;
      context.reportConflict(
        'error',
        UNSUPPORTED,
        first,
        second,
        `${field.name} cannot be stored, since the read-only ${cover.name} has its bits`,
        hint,
      );
    }
  }
}

/** The built-in flash controls the ROM that has its name, and the single boot loader works on that flash. */
function checkFlash(context: Context, chip: DraftChip): void {
  const { editor, files } = context;
  const { peripherals } = chip;
  const builtIn = (name: string): Peripheral[] => peripherals.filter(({ kind, builtIn }) => builtIn && kind === name);
  for (const { name, spec } of builtIn('Flash')) {
    if (hasRomNamed(chip, name)) continue;
    const region = name.toLowerCase();
    const other = chip.spec.memory?.[region];
    const at = editor.removals.get(region) ?? context.latest([spec, 'kind'], [other ?? spec, 'kind']);
    files.error(UNSUPPORTED, at, `${name} has no memory to control`, {
      hint: `add a memory of the kind "rom" that is named ${region}, or remove ${name}`,
    });
  }
  if (peripherals.some(({ kind }) => kind === 'Flash')) return;
  for (const { name, spec } of builtIn('SingleBoot')) {
    const message = `${name} cannot run without a peripheral of the kind Flash`;
    files.error(UNSUPPORTED, placeOfLoss(context, 'Flash') ?? [spec, 'kind'], message);
  }
}

/** The built-in kinds that count nothing but the low-speed clock. */
const LOW_CLOCK_KINDS = ['BoosterClock', 'ClockTimer', 'MelodyAlarm', 'RealTimeClock'];

function checkLowOscillator(context: Context, { peripherals, lowOscillator }: DraftChip): void {
  if (lowOscillator) return;
  const idle = peripherals.filter(({ kind, builtIn }) => builtIn && LOW_CLOCK_KINDS.includes(kind));
  if (idle.length === 0) return;
  const at = context.editor.removals.get('lowOscillator') ?? [idle[0].spec, 'kind'];
  const names = idle.map(({ name }) => name).join(', ');
  context.files.warning(
    'no-low-oscillator',
    at,
    `${names} will stand still, since the chip has no low-speed oscillator`,
    {
      hint: 'give the chip a "lowOscillator"',
    },
  );
}

/** The order of members is left out too, since a feature's patch does not keep it. */
const shapeOf = (required: KindRequirements): string =>
  JSON.stringify(required, (key, value: unknown) => {
    if (['optional', 'unused', 'file'].includes(key)) return undefined;
    return isJsonObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  });

/** Compares a kind of the checkout's own spec with the lock: the plain kind, and then each feature. */
function checkOwnKind(context: Context, kind: Kind, required: KindRequirements, source: BehaviourSource): void {
  const { name, spec } = kind;
  const features = spec.features ?? {};
  const formerNames = new Map<string, string>();
  const present = Object.keys(features).map((key) => ({ key }));
  for (const [feature, renamed] of renamesOf(Object.keys(required.features ?? {}), present)) {
    if (renamed) formerNames.set(renamed.key, feature);
    const uses = source.usesOfFeature(name, feature);
    if (uses.length === 0) continue;
    const at: Place = renamed ? [features, renamed.key, 'key'] : [spec, 'features'];
    context.files.error(UNSUPPORTED, at, `the behaviour in ${uses[0].file} needs the feature ${feature}`, {
      related: usesAsRelated(feature, uses),
      hint: UNDO_ADVICE,
    });
  }
  for (const variant of [kind, ...kind.withEachFeature]) {
    const wanted = requirementsWith(
      required,
      variant.features.map((feature) => formerNames.get(feature) ?? feature),
    );
    if (shapeOf(wanted) === shapeOf(requirementsOfVariant(variant))) continue;
    new KindComparison(context, variant, { kind: name, required: wanted, source }).run();
  }
}

/** Checks the edits to a checkout's own spec since the lock was written. */
function checkOwnEdits(context: Context, chip: DraftChip, lock: Lock, source: BehaviourSource): void {
  const { files } = context;
  const { spec } = context.chip;
  // The default chip has every kind but those that say `builtIn`, so the other chips need to check only these.
  const isDefault = parse(files.fileOf([context.chip.layers[0]])).name === DEFAULT_CHIP;
  for (const [name, required] of Object.entries(lock.kinds).filter(([, { builtIn }]) => isDefault || builtIn)) {
    const kind = chip.kinds.find((other) => other.name === name);
    if (kind) checkOwnKind(context, kind, required, source);
  }

  const kinds = spec.kinds ?? {};
  const kindKeys = Object.keys(kinds).map((key) => ({ key }));
  for (const [name, renamed] of isDefault ? renamesOf(Object.keys(lock.kinds), kindKeys) : []) {
    const file = source.fileOf(name);
    const at = renamed ? ([kinds, renamed.key, 'key'] as const) : ([spec, 'kinds'] as const);
    if (file) files.error(UNSUPPORTED, at, `the behaviour in ${file} needs the kind ${name}`, { hint: UNDO_ADVICE });
  }

  for (const { key } of kindKeys.filter(({ key }) => !Object.hasOwn(lock.kinds, key))) {
    const file = source.fileOf(key);
    if (!file || source.isListed(file)) continue;
    files.error(UNSUPPORTED, [kinds, key, 'key'], `the behaviour of ${key}, in ${file}, is not listed`, {
      hint: `import it in ${indexFor(file)}, and add it to the others there`,
    });
  }

  for (const [name, renamed] of isDefault ? renamesOf(lock.signals, chip.signals) : []) {
    const at = renamed?.at ?? [spec, 'signals'];
    const uses = context.editor.removals.has(name) ? [] : source.usesInMachine(name);
    if (uses.length === 0) continue;
    const related = usesAsRelated(name, uses);
    files.error(UNSUPPORTED, at, `the behaviour in ${uses[0].file} needs the signal ${name}`, {
      related,
      hint: UNDO_ADVICE,
    });
  }
}

/** The lock without the kinds whose behaviour this chip does not ask for. */
function lockFor({ chip: { spec } }: Context, lock: Lock): Lock {
  const kinds = Object.entries(lock.kinds).filter(([name, { builtIn }]) => !builtIn || spec.kinds?.[name]?.builtIn);
  return { ...lock, kinds: Object.fromEntries(kinds) };
}

/** Without a `runtime`, it only checks that each peripheral still has what its own kind declares. */
export function checkBehaviour(context: Context, chip: DraftChip, runtime?: Runtime): void {
  const { source } = runtime ?? {};
  const lock = runtime && lockFor(context, runtime.lock);
  const kinds = new Map(chip.kinds.map((kind) => [kind.name, requirementsOfKind(kind)]));
  if (lock && source) checkOwnEdits(context, chip, lock, source);
  for (const [name, locked] of Object.entries(lock?.kinds ?? {})) {
    const edited = kinds.get(name);
    if (!source || context.chip.builtInKinds.has(name)) kinds.set(name, locked);
    else if (edited) kinds.set(name, { ...edited, file: locked.file, instances: locked.instances });
  }
  for (const [kind, required] of kinds) {
    const instances = chip.peripherals.filter((peripheral) => peripheral.kind === kind);
    checkCount(context, kind, required, instances);
    for (const peripheral of instances) {
      new KindComparison(context, peripheral, {
        kind,
        required: requirementsWith(required, peripheral.features),
      }).run();
    }
  }
  checkLinkedFields(context, chip);
  checkFlash(context, chip);
  checkLowOscillator(context, chip);
  if (!chip.cpu || !lock || chip.cpu.description === context.options.builtIn?.cpu) return;
  checkCpuBehaviour(context.files, chip.cpu, lock.cpu, source);
}

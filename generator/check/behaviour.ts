// A kind's behaviour is compiled against its stub. These checks refuse a chip on which that code would go wrong.
import type { DraftChip, Field, Kind, Peripheral, Register } from '../model.js';
import type { Place } from '../reporter.js';
import type { Context } from '../resolve/context.js';
import { linksOf, registerNameOf, sharersOf, type LinkRole } from '../resolve/links.js';
import { maskOf } from '../support/fields.js';
import { addressParty } from './addresses.js';
import { areOpposite } from './fields.js';
import { describeLink } from './wiring.js';

const CODE = 'unsupported-change';

/** The kinds whose behaviour acts when such a field is written. */
const WATCHERS: Readonly<Partial<Record<LinkRole, string>>> = {
  level: 'InterruptController',
  flag: 'InterruptController',
  trigger: 'InterruptController',
  data: 'Ports',
  direction: 'Ports',
  openDrain: 'Ports',
  condition: 'Ports',
};

const byKey = <Member extends { key: string }>(members: readonly Member[]): Map<string, Member> =>
  new Map(members.map((member) => [member.key, member]));

/** Compares one peripheral with the kind that its behaviour was written for. */
class Comparison {
  constructor(
    private readonly context: Context,
    private readonly peripheral: Peripheral,
    private readonly kind: Kind,
    private readonly hint: string,
  ) {}

  run(): void {
    const { peripheral, kind } = this;
    const kindAt: Place = [this.context.chip.spec.kinds?.[kind.name] ?? peripheral.spec];
    for (const part of ['interrupts', 'signals', 'constants'] as const) {
      const present = byKey<{ key: string }>(peripheral[part]);
      for (const member of kind[part]) {
        const isOptional = 'optional' in member && member.optional;
        if (!isOptional && !present.has(member.key)) this.lacks(`the ${part.slice(0, -1)}`, member.key, kindAt);
      }
    }
    const requested = byKey(kind.interrupts);
    for (const { key, name, at } of peripheral.interrupts) {
      if (!requested.has(key))
        this.refuse(at, `only the interrupts that it knows, not ${name}`, 'add a kind of your own');
    }
    const registers = byKey(peripheral.registers);
    for (const expected of kind.registers) {
      const register = registers.get(expected.key);
      if (register) this.compareRegister(register, expected);
      else if (!expected.optional) this.lacks('the register', expected.key, kindAt);
    }
  }

  private refuse(at: Place, need: string, hint = this.hint): void {
    this.context.files.error(CODE, at, `the behaviour of ${this.kind.name} needs ${need}`, { hint });
  }

  /** The removal that took `key` away may name it as the kind does, or as this peripheral does. */
  private lacks(what: string, key: string, otherwise: Place): void {
    const { parameters = {} } = this.peripheral.spec;
    const { editor } = this.context;
    const filled = (text: string): string => text.replace(/[a-z]/g, (letter) => String(parameters[letter] ?? letter));
    const removal = [...editor.removals].findLast(
      ([name]) => name === filled(key) || name.replace(/[{}]/g, '') === key,
    );
    this.refuse(removal?.[1] ?? otherwise, `${what} ${filled(key)}`);
  }

  private compareRegister(register: Register, expected: Register): void {
    const { name, spec } = register;
    if (!expected.optional && register.separateWrite !== expected.separateWrite) {
      this.refuse([spec, 'separateWrite'], `"separateWrite" of ${name} as it was`, 'leave it out');
    }
    const fields = byKey(register.fields);
    for (const wanted of expected.fields.filter(({ optional }) => !optional)) {
      const field = fields.get(wanted.key);
      if (!field) this.lacks('the field', wanted.key, [spec, 'fields']);
      else if (field.width > 0 && wanted.width > 0) this.compareField(field, wanted);
    }
  }

  private compareField(field: Field, expected: Field): void {
    const { name, spec } = field;
    const keep = (key: string, need: string): void => this.refuse([spec, key], need, 'leave that as it was');
    if (field.selfClearing !== expected.selfClearing) keep('selfClearing', `"selfClearing" of ${name} as it was`);
    if (expected.addressLines && !field.addressLines) keep('addressLines', `the address lines of ${name}`);
    if (expected.values) this.compareValues(field, expected);
    else if (field.width !== expected.width) keep('bits', `${name} to be ${expected.width} wide`);
    else if (field.values) this.refuse([spec.values as object], `${name} without named values`, 'leave them out');
  }

  private compareValues({ name, width, values = [], reserved = [], spec }: Field, expected: Field): void {
    const known = new Map(expected.values?.map((value) => [value.name, value]));
    const present = new Set(values.map((value) => value.name));
    for (const key of known.keys())
      if (!present.has(key)) this.lacks(`${name} to have the value`, key, [spec, 'values']);

    const quantities = [...known.values()].flatMap(({ quantity }) => quantity ?? []);
    const least = quantities.includes(0) ? 0 : 1;
    for (const { name: key, quantity = NaN, at } of values) {
      const isCounted = known.has(key) ? known.get(key)?.quantity !== undefined : quantities.length > 0;
      if (!known.has(key) && !isCounted) this.refuse(at, `${name} to have only the values that it knows, not ${key}`);
      else if (isCounted && quantities.every(Number.isInteger) && !(Number.isInteger(quantity) && quantity >= least)) {
        this.refuse(
          this.context.latest(at, [at[0], 'quantity']),
          `${name} ${key} to have a whole quantity of ${least} or more`,
          'give it one',
        );
      }
    }
    const wasComplete = known.size + (expected.reserved?.length ?? 0) >= 2 ** expected.width;
    const covered = new Set([...values.map(({ code }) => code), ...reserved]);
    if (wasComplete && width > expected.width && covered.size < 2 ** width) {
      this.refuse([spec, 'bits'], `each code of ${name} to be named or reserved`, 'add the new codes to "reserved"');
    }
  }
}

function checkCount(context: Context, { name, spec }: Kind, instances: readonly Peripheral[]): void {
  const { chip, editor, files } = context;
  const [first, second] = instances.map((peripheral) => ({
    name: peripheral.name,
    at: [peripheral.spec, 'kind'] as const,
  }));
  if (second && (spec.instances ?? 'any') !== 'any')
    context.reportClash('error', CODE, first, second, `a chip can have only one ${name}`);
  const stated = Object.values(chip.spec.peripherals ?? {});
  // A peripheral that could not be made has been reported, and may be the one.
  const isUnsure = stated.some((peripheral) => !peripheral?.kind || !chip.spec.kinds?.[peripheral.kind]);
  if (first || spec.instances !== 'one' || isUnsure || !chip.spec.peripherals) return;
  const former = chip.layers
    .flatMap(({ peripherals }) => Object.entries(peripherals ?? {}))
    .find(([, old]) => old?.kind === name);
  const kept = former && chip.spec.peripherals[former[0]];
  const at = kept ? ([kept, 'kind'] as const) : editor.removals.get(former?.[0] ?? name);
  files.error(CODE, at ?? [chip.spec, 'peripherals'], `a chip cannot run without its ${name}`);
}

function checkLinkedFields(context: Context, chip: DraftChip): void {
  const owners = new Map(
    chip.peripherals.flatMap((peripheral) => peripheral.registers.map(({ name }) => [name, peripheral])),
  );
  const links = linksOf(chip);
  for (const link of links) {
    const register = registerNameOf(link.field);
    const watcher = WATCHERS[link.role];
    const owner = owners.get(register);
    if (!watcher || !owner || owner.kind === watcher) continue;
    const moved = owner.registers.find(({ name }) => name === register)?.spec ?? owner.spec;
    const hint = `define ${register} in the chip's "registers", with the ${watcher} as its "peripheral"`;
    const message = `${describeLink(link)} must be in a register of the ${watcher}, not of ${owner.name}`;
    context.files.error(CODE, context.latest(link.at, [moved, 'peripheral']), message, { hint });
  }

  const linked = new Set(links.flatMap(({ field }) => [field.name, registerNameOf(field)]));
  for (const [first, second] of sharersOf(chip)) {
    if (!areOpposite(first, second) || !linked.has(first.name) || !linked.has(second.name)) continue;
    const message = `${second.name} and ${first.name} cannot share an address, since pins or interrupts depend on both`;
    context.reportClash('error', CODE, addressParty(first), addressParty(second), message);
  }
  for (const register of chip.registers) {
    const readOnly = register.fields.filter(({ access, width }) => access === 'read-only' && width > 0);
    for (const field of register.fields.filter(({ access, width }) => access === 'write-only' && width > 0)) {
      const cover = readOnly.find((other) => maskOf(other) & maskOf(field));
      if (!cover || (field.optional && !linked.has(`${register.name}.${field.name}`))) continue;
      const [first, second] = [field, cover].map(({ name, spec }) => ({ name, at: [spec, 'bits'] as const }));
      const hint = `if the behaviour takes it from the hook's value, make ${field.name} "optional"`;
      context.reportClash(
        'error',
        CODE,
        first,
        second,
        `${field.name} cannot be stored, since the read-only ${cover.name} has its bits`,
        hint,
      );
    }
  }
}

/** `builtIn` are the kinds that the installed runtime completes, as it knows them. */
export function checkBehaviour(context: Context, chip: DraftChip, builtIn: readonly Kind[]): void {
  const kinds = new Map([...chip.kinds, ...builtIn].map((kind) => [kind.name, kind]));
  const instances = new Map([...kinds.keys()].map((name): [string, Peripheral[]] => [name, []]));
  for (const peripheral of chip.peripherals) instances.get(peripheral.kind)?.push(peripheral);
  for (const kind of kinds.values()) {
    const hint = builtIn.includes(kind)
      ? 'keep it, or remove the whole peripheral and add a kind of your own'
      : 'keep it, or change the kind too';
    const own = instances.get(kind.name) ?? [];
    checkCount(context, kind, own);
    for (const peripheral of own) new Comparison(context, peripheral, kind, hint).run();
  }
  checkLinkedFields(context, chip);
}

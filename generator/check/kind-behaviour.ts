// Compares a peripheral, or an edited kind, with what its handwritten behaviour requires, and reports each difference
// that the behaviour cannot follow.
import { UPDATE_LOCK } from '../behaviour/lock.js';
import type {
  ByName,
  ConstantRequirements,
  FieldRequirements,
  KindRequirements,
  Requirement,
  RegisterRequirements,
} from '../behaviour/requirements.js';
import { namesOfRegister, type BehaviourSource } from '../behaviour/source.js';
import { keyOf } from '../load/editor.js';
import type { Constant, Field, Peripheral, Register, Variant } from '../model.js';
import type { Details, Place } from '../../common/reporter.js';
import type { Context } from '../resolve/context.js';
import type { SourceLocation } from '../../common/problem.js';

export const UNSUPPORTED = 'unsupported-change';
export const UNDO_ADVICE = 'undo this edit, or make it in that code too';

export interface Behaviour {
  readonly kind: string;
  readonly required: KindRequirements;
  /** Given if the kind is the checkout's own, since the user may have edited its behaviour too. */
  readonly source?: BehaviourSource;
}

interface Member {
  readonly key: string;
  readonly at: Place;
}

const MAX_USES_SHOWN = 6;

export const usesAsRelated = (name: string, uses: readonly SourceLocation[]): Details['related'] =>
  uses.slice(0, MAX_USES_SHOWN).map((at) => ({ at, message: `${name} is used here` }));

/** Maps each known key that is gone to the new member that probably replaces it, or to undefined. */
export function renamesOf<Item extends { key: string }>(
  known: readonly string[],
  present: readonly Item[],
): Map<string, Item | undefined> {
  const added = present.filter(({ key }) => !known.includes(key));
  const gone = known.filter((key) => !present.some((item) => item.key === key));
  return new Map(gone.map((key, index) => [key, added[index]]));
}

export class KindComparison {
  constructor(
    private readonly context: Context,
    private readonly parts: Peripheral | Variant,
    private readonly behaviour: Behaviour,
  ) {}

  run(): void {
    const { parts } = this;
    const { kind, required } = this.behaviour;
    const spec = this.context.chip.spec.kinds?.[kind] ?? parts.spec;
    this.match('the signal', parts.signals, required.signals, [spec, 'signals']);
    for (const pair of this.match('the constant', parts.constants, required.constants, [spec, 'constants'])) {
      this.compareConstant(...pair);
    }

    const known = this.match('the interrupt', parts.interrupts, required.interrupts, [spec, 'interrupts']);
    for (const interrupt of parts.interrupts) {
      if (known.some(([other]) => other === interrupt) || this.usesOf(interrupt.key).length > 0) continue;
      this.reportUnsupported(
        interrupt.at,
        `only the interrupts that it knows, not ${interrupt.name}`,
        'add a kind of your own',
      );
    }

    const registers = parts.registers.map((register) => ({ ...register, at: [register.spec] as const }));
    for (const pair of this.match(
      'the register',
      registers,
      required.registers,
      [spec, 'registers'],
      namesOfRegister,
    )) {
      this.compareRegister(...pair);
    }
  }

  private usesOf(...names: string[]): SourceLocation[] {
    return this.behaviour.source?.usesOf(this.behaviour.kind, ...names) ?? [];
  }

  private reportUnsupported(at: Place, requirement: string, advice: string, related?: Details['related']): void {
    const { kind, required, source } = this.behaviour;
    const where = required.file ? `, in ${required.file},` : '';
    const ownAdvice = related?.length
      ? UNDO_ADVICE
      : `undo this edit, or make that code follow it and then run ${UPDATE_LOCK}`;
    this.context.files.error(UNSUPPORTED, at, `the behaviour of ${kind}${where} needs ${requirement}`, {
      hint: source ? ownAdvice : advice,
      related,
    });
  }

  private get keepAdvice(): string {
    return this.behaviour.required.file
      ? 'keep it, or remove the whole peripheral and add a kind of your own'
      : 'keep it, or change the kind too';
  }

  /**
   * Reports a required member that is gone, at the patch that removed it if there is one. That patch may use the kind's
   * name for the member (`SC{n}BUF`) or the peripheral's (`SC1BUF`).
   */
  private reportMissing(what: string, key: string, otherwise: Place, uses: readonly SourceLocation[]): void {
    const parameters = ('kind' in this.parts && this.parts.spec.parameters) || {};
    const filled = (text: string): string => text.replace(/[a-z]/g, (letter) => String(parameters[letter] ?? letter));
    const removal = [...this.context.editor.removals].findLast(([name]) => name === filled(key) || keyOf(name) === key);
    const name = what === 'the constant' ? key : filled(key);
    this.reportUnsupported(removal?.[1] ?? otherwise, `${what} ${name}`, this.keepAdvice, usesAsRelated(key, uses));
  }

  /** Pairs each member with its requirement, and reports each requirement that has no member. */
  private match<Item extends Member, Wanted extends Requirement>(
    what: string,
    members: readonly Item[],
    required: ByName<Wanted>,
    parent: Place,
    namesOf = (key: string): string[] => [key],
  ): [Item, Wanted][] {
    const pairs = members.flatMap((item): [Item, Wanted][] =>
      Object.hasOwn(required, item.key) ? [[item, required[item.key]]] : [],
    );
    for (const [key, renamed] of renamesOf(Object.keys(required), members)) {
      const { kind, source } = this.behaviour;
      const names = namesOf(key);
      const uses = required[key].unused && source ? source.directUsesOf(kind, ...names) : this.usesOf(...names);
      // Renaming a member is harmless once the behaviour's source no longer uses the old name.
      const isHarmless = uses.length === 0 && (required[key].optional || (renamed && source));
      if (!isHarmless) this.reportMissing(what, key, renamed?.at ?? parent, uses);
      if (renamed && source) pairs.push([renamed, required[key]]);
    }
    return pairs;
  }

  /**
   * Catches a value that only passed because the spec widened the constant's limits. A value outside the spec's own
   * limits has been reported already.
   */
  private compareConstant(constant: Constant, { min = 0, max = Infinity, unused }: ConstantRequirements): void {
    const { name, value, valueAt: at } = constant;
    if (unused || value < (constant.min ?? 0) || value > (constant.max ?? Infinity)) return;
    const advice = 'keep it within that, or remove the whole peripheral and add a kind of your own';
    if (value < min) this.reportUnsupported(at, `${name} to be at least ${min}`, advice);
    if (value > max) this.reportUnsupported(at, `${name} to be at most ${max}`, advice);
  }

  private compareRegister(
    { key, name, access, separateWrite, fields, spec }: Register,
    required: RegisterRequirements,
  ): void {
    if (!required.optional && separateWrite !== required.separateWrite) {
      this.reportUnsupported([spec, 'separateWrite'], `"separateWrite" of ${name} as it was`, 'leave it out');
    }
    const [, onWrite, ...onRead] = namesOfRegister(key);
    const lostHooks = { 'read-write': [], 'read-only': [onWrite], 'write-only': onRead, none: [onWrite, ...onRead] };
    const hooks = access === required.access ? [] : this.usesOf(...lostHooks[access]);
    if (hooks.length > 0) {
      this.reportUnsupported(
        [spec, 'access'],
        `${name} to be ${required.access}`,
        this.keepAdvice,
        usesAsRelated(key, hooks),
      );
    }
    const members = fields.map((field) => ({ ...field, at: [field.spec] as const }));
    for (const [field, wanted] of this.match('the field', members, required.fields, [spec, 'fields'])) {
      const isNeeded = !wanted.optional || this.usesOf(field.key).length > 0;
      if (isNeeded && field.width > 0 && wanted.width > 0) this.compareField(field, wanted);
    }
  }

  private compareField(field: Field, required: FieldRequirements): void {
    const { name, spec } = field;
    const keep = (key: string, requirement: string): void =>
      this.reportUnsupported([spec, key], requirement, 'leave that as it was');
    if (field.selfClearing !== required.selfClearing) keep('selfClearing', `"selfClearing" of ${name} as it was`);
    if (required.addressLines && !field.addressLines) keep('addressLines', `the address lines of ${name}`);
    if (required.values) this.compareValues(field, required, required.values);
    else if (field.width !== required.width) keep('bits', `${name} to be ${required.width} wide`);
    else if (field.values)
      this.reportUnsupported([spec.values as object], `${name} without named values`, 'leave them out');
  }

  private compareValues(field: Field, required: FieldRequirements, known: ByName<number | null>): void {
    const { name, width, values = [], reserved = [], spec } = field;
    const knownCodes = Object.keys(known).length + (required.reserved ?? 0);
    const coveredCodes = new Set([...values.map(({ code }) => code), ...reserved]).size;

    const quantityOf = new Map(Object.entries(known));
    const members = values.map((value) => ({ ...value, key: value.name }));
    for (const [key, renamed] of renamesOf(Object.keys(known), members)) {
      const uses = this.usesOf(key);
      // If the behaviour uses a value's quantity, the name does not matter. Its code must only stay named or reserved.
      const isReplaced =
        known[key] === null
          ? renamed && this.usesOf(renamed.key).length > 0
          : coveredCodes >= Math.min(knownCodes, 2 ** width);
      if (uses.length > 0 || !this.behaviour.source || !isReplaced) {
        this.reportMissing(`${name} to have the value`, key, renamed?.at ?? [spec, 'values'], uses);
      }
      if (renamed) quantityOf.set(renamed.key, known[key]);
    }

    const quantities = Object.values(known).flatMap((quantity) => quantity ?? []);
    const minQuantity = quantities.includes(0) ? 0 : 1;
    for (const { name: key, quantity = NaN, at } of values) {
      const usesQuantity = quantityOf.has(key) ? quantityOf.get(key) !== null : quantities.length > 0;
      if (!quantityOf.has(key) && !usesQuantity && this.usesOf(key).length === 0) {
        this.reportUnsupported(at, `${name} to have only the values that it knows, not ${key}`, this.keepAdvice);
      } else if (
        usesQuantity &&
        quantities.every(Number.isInteger) &&
        !(Number.isInteger(quantity) && quantity >= minQuantity)
      ) {
        const requirement = `${name} ${key} to have a whole quantity of ${minQuantity} or more`;
        this.reportUnsupported(this.context.latest(at, [at[0], 'quantity']), requirement, 'give it one');
      }
    }
    if (knownCodes >= 2 ** required.width && width > required.width && coveredCodes < 2 ** width) {
      this.reportUnsupported(
        [spec, 'bits'],
        `each code of ${name} to be named or reserved`,
        'add the new codes to "reserved"',
      );
    }
  }
}

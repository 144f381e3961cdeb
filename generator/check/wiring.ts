// Checks how the chip is wired: pins, signals, and the register fields that pins and interrupts refer to.
import type { DraftChip, Field, Pin, Signal } from '../model.js';
import type { Context } from '../resolve/context.js';
import { linksOf, type Link, type LinkRole } from '../resolve/links.js';
import { duplicatesBy } from './conflicts.js';

const ROLE_NAMES: Readonly<Record<LinkRole, string>> = {
  level: 'the level',
  flag: 'the request flag',
  trigger: 'a trigger bit',
  data: 'the data bit',
  direction: 'the direction bit',
  openDrain: 'the open-drain bit',
  condition: 'a condition',
  runsInIdle: 'the IDLE2 bit',
};

export const describeLink = ({ role, user }: Link): string => `${ROLE_NAMES[role]} of ${user}`;

function problemOf({ role }: Link, { width, access }: Field, levelBits: number): string | undefined {
  const needed = role === 'level' ? levelBits : role === 'condition' ? width : 1;
  if (Math.abs(width - needed) > 0) return `is ${width} wide instead of ${needed}`;
  if (role === 'flag') return access === 'read-only' ? undefined : 'must be read-only, since only the hardware sets it';
  return access === 'read-only' && role !== 'data' ? 'cannot be written' : undefined;
}

function checkLinks(context: Context, chip: DraftChip): void {
  const targets = new Map(
    chip.registers.flatMap((register) =>
      register.fields.map((field) => [`${register.name}.${field.name}`, { register, field }]),
    ),
  );
  const links = linksOf(chip);
  for (const link of links) {
    const target = targets.get(link.field.name);
    const problem = target && problemOf(link, target.field, chip.cpu?.description.status.IFF.width ?? NaN);
    if (!problem) continue;
    const { register, field } = target;
    const at = context.latest([field.spec, 'bits'], [field.spec, 'access'], [register.spec, 'access']);
    const defined = { name: field.name, at };
    const use = { name: describeLink(link), at: link.at };
    context.reportConflict(
      'error',
      'unsuitable-field',
      defined,
      use,
      `${link.field.name} is ${use.name}, but ${problem}`,
    );
  }
  const exclusive = links.filter(({ role }) => role === 'level' || role === 'flag' || role === 'data');
  for (const pair of duplicatesBy(exclusive, ({ field }) => field.name)) {
    const [first, second] = pair.map((link) => ({ name: describeLink(link), at: link.at }));
    context.reportConflict(
      'error',
      'shared-field',
      first,
      second,
      `${pair[0].field.name} is both ${second.name} and ${first.name}`,
    );
  }
}

function checkPortKeys({ files }: Context, { name, direction, pullUp, openDrain, spec }: Pin): void {
  const needsLatch = {
    direction: typeof direction === 'object',
    pullUp: pullUp === 'latch',
    openDrain: openDrain !== undefined,
  };
  const key = Object.entries(needsLatch).find(([, isNeeded]) => isNeeded)?.[0];
  if (key && !('data' in spec))
    files.error('missing-key', [spec, key], `${name} needs "data", its latch, for such a ${key}`);
}

function checkSignals(context: Context, { peripherals, signals: own, interrupts, pins }: DraftChip): void {
  const triggers = interrupts.flatMap(({ trigger, spec }): Pick<Signal, 'name' | 'direction' | 'at'>[] =>
    trigger ? [{ name: trigger.signal, direction: 'in', at: [spec.trigger ?? spec, 'signal'] }] : [],
  );
  const declared = [...peripherals.flatMap(({ signals }) => signals), ...own, ...triggers];
  const directions = new Map<string, Set<string>>();
  for (const { name, direction } of declared) directions.set(name, (directions.get(name) ?? new Set()).add(direction));

  const outputs = declared.filter(({ direction }) => direction === 'out');
  for (const [first, second] of duplicatesBy(outputs, ({ name }) => name)) {
    context.reportConflict('error', 'signal-collision', first, second, `two outputs drive the signal ${first.name}`);
  }

  for (const pin of pins) {
    for (const { signal, direction, at } of pin.functions) {
      const known = directions.get(signal);
      // The peripheral that drove the signal may have been removed, while other peripherals still listen to it.
      const hasNoSource = !known || (direction === 'out' && known.size === 1 && known.has('in'));
      if (hasNoSource && context.isInherited(at))
        context.files.info('unused-function', at, `nothing is behind ${signal} on ${pin.name}`);
      else if (!known)
        context.reportUnknown('signal', signal, at, directions.keys(), 'a kind declares it in its "signals"');
      else if (!known.has(direction) && !(known.has('inout') && direction !== 'analog')) {
        context.files.error(
          'direction-mismatch',
          at,
          `${signal} is "${direction}" on ${pin.name}, but is declared "${[...known][0]}"`,
        );
      }
    }
  }

  // A kind's input may stay unconnected. But an input that the chip connects by name needs a driver.
  const driven = new Set([
    ...outputs.map(({ name }) => name),
    ...pins.flatMap(({ functions }) => functions.map(({ signal }) => signal)),
  ]);
  const connected = peripherals.flatMap(({ signals, spec }) => signals.filter(({ at }) => at[0] === spec.signals));
  for (const { name, direction, at } of [...connected, ...triggers]) {
    context.checkName(name, at);
    if (direction !== 'in' || driven.has(name)) continue;
    if (context.isInherited(at)) context.files.info('unused-function', at, `nothing drives ${name}`);
    else context.reportUnknown('output or pin function', name, at, driven);
  }
}

export function checkWiring(context: Context, chip: DraftChip): void {
  checkLinks(context, chip);
  for (const pin of chip.pins) checkPortKeys(context, pin);
  checkSignals(context, chip);
}

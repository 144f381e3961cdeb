// Lists the links of a chip: the register fields that its interrupts, pins and peripherals refer to.
import type { DraftChip, Register } from '../model.js';
import type { Place } from '../../common/reporter.js';
import type { FieldReference } from '../support/chip-description.js';

export type LinkRole = 'level' | 'flag' | 'trigger' | 'data' | 'direction' | 'openDrain' | 'condition' | 'runsInIdle';

/** A use of a field by an interrupt, a pin or a peripheral. */
export interface Link {
  readonly user: string;
  readonly role: LinkRole;
  readonly field: FieldReference;
  readonly at: Place;
}

export function linksOf({ interrupts, pins, peripherals }: DraftChip): Link[] {
  const links: Link[] = [];
  const add = (user: string, role: LinkRole, field: FieldReference | string | undefined, at: Place): void => {
    if (typeof field === 'object') links.push({ user, role, field, at });
  };
  for (const { name, level, flag, trigger, spec } of interrupts) {
    add(name, 'level', level, [spec, 'level']);
    add(name, 'flag', flag, [spec, 'flag']);
    for (const key of ['falling', 'levelMode', 'bothEdges'] as const)
      add(name, 'trigger', trigger?.[key], [spec.trigger ?? spec, key]);
  }
  for (const pin of pins) {
    for (const role of ['data', 'direction', 'openDrain'] as const) add(pin.name, role, pin[role], [pin.spec, role]);
    for (const { when, inverted = [], at } of pin.functions) {
      for (const each of [...when, ...inverted]) if ('field' in each) add(pin.name, 'condition', each.field, at);
    }
  }
  for (const { name, runsInIdle, spec } of peripherals) add(name, 'runsInIdle', runsInIdle, [spec]);
  return links;
}

export const registerNameOf = ({ name }: FieldReference): string => name.slice(0, name.indexOf('.'));

/** The pairs of registers that have the same address. */
export const registersSharingAddress = ({ registers }: DraftChip): [Register, Register][] =>
  registers.flatMap((register, index) =>
    registers[index - 1]?.address === register.address ? [[registers[index - 1], register]] : [],
  );

/**
 * The runtime stores a register's value at the register's address. If two registers share an address, one needs other
 * storage. This gives an unused address to the register that no link refers to.
 */
export function separateStorage(chip: DraftChip): Map<Register, number> {
  const linked = new Set(linksOf(chip).map(({ field }) => registerNameOf(field)));
  const taken = new Set(chip.registers.map(({ address }) => address));
  let free = 0;
  return new Map(
    registersSharingAddress(chip).map(([first, second]) => {
      while (taken.has(free)) free++;
      return [linked.has(second.name) ? first : second, free++];
    }),
  );
}

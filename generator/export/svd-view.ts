// Prepares the data for templates/svd.hbs, the CMSIS-SVD export.
import type { Chip, Field, Interrupt, Peripheral, Register } from '../model.js';
import { REGISTER_BITS, REGISTER_MASK } from '../resolve/registers.js';
import { hex } from '../../common/hex.js';
import { aboutField, aboutRegister, aboutValue, identifierOf } from '../doc-text.js';

const fieldView = (field: Field): object => ({
  name: field.name,
  description: aboutField(field),
  shift: field.shift,
  width: field.width,
  access: field.access,
  oneToSet: field.selfClearing,
  mustWrite: field.mustWrite?.toString(),
  clearedOnRead: field.clearedOnRead,
  values: field.values?.map((value) => ({ name: value.name, description: aboutValue(value), code: value.code })),
});

const registerView = (register: Register, base: number): object => ({
  name: register.name,
  description: aboutRegister(register),
  offset: hex(register.address - base),
  access: register.access === 'none' ? undefined : register.access,
  reset: hex(register.reset),
  resetMask: hex(~register.undefinedMask & REGISTER_MASK),
  readHasEffect: register.readHasEffect,
  // SVD has no way to give the same bits two meanings.
  fields: register.fields.filter(({ spec }) => !spec.alternate).map(fieldView),
});

/** One block for each run of addresses, since the registers of two peripherals may interleave. */
function blocksOf(registers: readonly Register[], base: number): object[] {
  const blocks: { start: number; size: number }[] = [];
  for (const address of new Set(registers.map((register) => register.address))) {
    const last = blocks.at(-1);
    if (last && last.start + last.size === address) last.size++;
    else blocks.push({ start: address, size: 1 });
  }
  return blocks.map(({ start, size }) => ({ offset: hex(start - base), size }));
}

/** SVD lists every interrupt under a peripheral. A pin's interrupt goes under the peripheral with its control bits. */
function interruptsByOwner(chip: Chip, peripherals: readonly Peripheral[]): Map<Peripheral, Interrupt[]> {
  const byLine = new Map(peripherals.flatMap((owner) => owner.interrupts.map(({ name }) => [name, owner])));
  const byAddress = new Map(peripherals.flatMap((owner) => owner.registers.map(({ address }) => [address, owner])));
  const owned = new Map(peripherals.map((owner): [Peripheral, Interrupt[]] => [owner, []]));
  for (const interrupt of chip.interrupts.filter(({ origin }) => origin !== 'cpu')) {
    const bits = interrupt.level ?? interrupt.trigger?.bothEdges;
    owned.get(byLine.get(interrupt.name) ?? (bits && byAddress.get(bits.address)) ?? peripherals[0])?.push(interrupt);
  }
  return owned;
}

export function svdView(chip: Chip): object {
  const peripherals = chip.peripherals.filter(({ registers }) => registers.length > 0);
  return {
    name: identifierOf(chip),
    series: chip.cpu.description.name,
    description: chip.description,
    registerBits: REGISTER_BITS,
    peripherals: [...interruptsByOwner(chip, peripherals)].map(([{ name, description, kind, registers }, lines]) => {
      const base = registers[0].address;
      return {
        name,
        description,
        kind,
        base: hex(base, 4),
        blocks: blocksOf(registers, base),
        interrupts: lines.map(({ name, description, vector }) => ({
          name,
          description,
          number: vector / chip.cpu.description.vectors.entrySize,
        })),
        registers: registers.map((register) => registerView(register, base)),
      };
    }),
  };
}

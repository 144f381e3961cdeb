// Emits chips/relatives.ts, from which a message can tell that an address or a name fits another chip of the module.
import type { Chip } from '../model.js';
import { exportConstant, literalOf, type Statements } from './typescript.js';

const ABOUT = 'For each chip, the addresses of the registers that are missing or elsewhere on some other chip.';

export function emitRelatives(chips: readonly Chip[]): Statements {
  const isEverywhere = (name: string, address: number): boolean =>
    chips.every(({ registers }) => registers.some((other) => other.name === name && other.address === address));
  const addressesOf = ({ registers }: Chip): object =>
    Object.fromEntries(
      registers.flatMap(({ name, address }) => (isEverywhere(name, address) ? [] : [[name, address]])),
    );
  const table = Object.fromEntries(chips.map((chip) => [chip.name, addressesOf(chip)]));
  const type = 'Readonly<Record<string, Readonly<Record<string, number>>>>';
  return [exportConstant('relatives', type, literalOf(table, { hexDigits: () => 4 }), ABOUT)];
}

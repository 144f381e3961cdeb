// A map that differs from a chip is often right for one of its relatives. This looks registers up in the other built-in
// chips, which are read only when there is a difference to explain.
import { hex } from '../../common/hex.js';
import { whoHas, type RegisterOfChip } from '../../common/relatives.js';
import { analyse } from '../analyse.js';
import { builtInChips } from '../load/built-in-files.js';
import { ChipIndex } from './chip-index.js';

/** A register as a user's map states it. */
export interface Stated {
  readonly name: string;
  readonly address: number;
}

/** A relative is proposed only if it has at least this many more of the map's registers. */
const MIN_LEAD = 3;

const fits = (index: ChipIndex, { name, address }: Stated): boolean => index.target(name)?.address === address;

export class Relatives {
  private cached: readonly ChipIndex[] | undefined;

  constructor(private readonly own: ChipIndex) {}

  /** Says which relatives have this register at this address. */
  withSame(stated: Stated): string | undefined {
    return this.describe(stated, (index) => (fits(index, stated) ? [index.target(stated.name)?.name ?? ''] : []));
  }

  /** Says which relatives have any register at this address. */
  withAddress(stated: Stated): string | undefined {
    return this.describe(stated, (index) => index.registersAt(stated.address).map(({ name }) => name));
  }

  /** The relative that has clearly more of these registers than the chip itself. */
  betterFit(registers: readonly Stated[]): string | undefined {
    const score = (index: ChipIndex): number => registers.filter((stated) => fits(index, stated)).length;
    const toBeat = score(this.own) + MIN_LEAD;
    if (toBeat > registers.length) return undefined;
    return this.indexes.filter((index) => score(index) >= toBeat).sort((a, b) => score(b) - score(a))[0]?.chip.name;
  }

  private describe({ address }: Stated, namesIn: (index: ChipIndex) => string[]): string | undefined {
    const found = this.indexes.flatMap((index) =>
      namesIn(index).map((register): RegisterOfChip => ({ chip: index.chip.name, register })),
    );
    return found.length > 0 ? `${whoHas(found)} at ${hex(address, 4)}` : undefined;
  }

  private get indexes(): readonly ChipIndex[] {
    return (this.cached ??= builtInChips()
      .filter((name) => name !== this.own.chip.name.toLowerCase())
      .flatMap((name) => analyse(name, { willRun: false, essentialsOnly: true }).chip ?? [])
      .map((chip) => new ChipIndex(chip)));
  }
}

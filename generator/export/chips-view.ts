// Prepares the data for templates/chips.hbs: docs/chips.md, which shows the built-in chips side by side.
import { hex } from '../../common/hex.js';
import { kindsByName } from '../kinds-by-name.js';
import type { Chip, Kind, Peripheral } from '../model.js';
import { chipFactsOf, gradeOf } from '../provenance.js';

const KILOBYTE = 1024;
const MEGAHERTZ = 1e6;

interface Row {
  readonly name: string;
  readonly about?: string;
  readonly cells: readonly (string | number)[];
}

const firstSentence = (text = ''): string => text.split('. ')[0];

function memoryRows(chips: readonly Chip[]): Row[] {
  const regions = chips.flatMap(({ memory }) => memory.filter(({ kind }) => kind !== 'registers'));
  return Array.from(new Set(regions.map(({ name }) => name)), (name) => ({
    name: `Memory: ${name}`,
    cells: chips.map(({ memory }) => {
      const region = memory.find((other) => other.name === name);
      return region ? `${region.size / KILOBYTE} KB at ${hex(region.start, 6)}` : '';
    }),
  }));
}

function summaryRows(chips: readonly Chip[]): Row[] {
  const row = (name: string, cell: (chip: Chip) => string | number): Row => ({ name, cells: chips.map(cell) });
  const facts = (grade: string) => (chip: Chip) => chipFactsOf(chip).filter((fact) => gradeOf(fact) === grade).length;
  return [
    row('Oscillator, MHz', ({ oscillator: { min, max } }) => `${min / MEGAHERTZ} to ${max / MEGAHERTZ}`),
    row('Default clock, MHz', ({ oscillator }) => oscillator.default / MEGAHERTZ),
    ...memoryRows(chips),
    row('Registers', ({ registers }) => registers.length),
    row('Interrupt vectors', ({ interrupts }) => interrupts.length),
    row('Pins, without power and oscillator', ({ pins }) => pins.length),
    row('Facts from its own data sheet', facts('manual')),
    row("Facts from a sibling's data sheet", facts('sibling')),
    row('Facts that are inferred or recalled', facts('other')),
  ];
}

/** One row for the kind, and one for each of its features. */
function kindRows(chips: readonly Chip[], kind: Kind, isModelled: boolean): Row[] {
  const namesWhere = (test: (peripheral: Peripheral) => boolean): string[] =>
    chips.map(({ peripherals }) =>
      peripherals
        .flatMap((peripheral) => (peripheral.kind === kind.name && test(peripheral) ? peripheral.name : []))
        .join(', '),
    );
  const about = firstSentence(kind.description) + (isModelled ? '' : '. Not modelled: it only stores its registers');
  return [
    { name: kind.name, about, cells: namesWhere(() => true) },
    ...kind.withEachFeature.map(({ features: [feature] }) => ({
      name: `${kind.name} + ${feature}`,
      about: firstSentence(kind.spec.features?.[feature]?.description),
      cells: namesWhere(({ features }) => features.includes(feature)),
    })),
  ];
}

/** @param hasBehaviour Whether the runtime has a class for this kind. */
export function chipsView(chips: readonly Chip[], hasBehaviour: (kind: string) => boolean): object {
  return {
    chips: chips.map(({ name }, index) => ({ name, page: referencePageOf(name, index) })),
    summary: summaryRows(chips),
    kinds: [...kindsByName(chips)].flatMap(([name, [kind]]) => kindRows(chips, kind, hasBehaviour(name))),
  };
}

/** The name of a chip's register reference in docs/. The default chip has the index 0. */
export const referencePageOf = (chip: string, index: number): string =>
  index === 0 ? 'registers.md' : `registers-${chip.toLowerCase()}.md`;

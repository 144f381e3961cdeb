import type { ResolvedCpu } from './cpu/resolve-cpu.js';
import type { Chip, Sources } from './model.js';
import { isJsonObject } from '../common/json.js';

export interface Fact {
  /** `TA01MOD`, `TA01MOD.TA0CLK`, `P80.TXD0`, `ADD R,r` */
  readonly subject: string;
  /** `address`, `reset`, `position` ... */
  readonly fact: string;
  readonly source: string;
}

/** What facts rest on: the manual, a sibling chip's data sheet, or anything else. */
export type Provenance = Readonly<Record<'manual' | 'sibling' | 'other', readonly Fact[]>>;

const factsOf = (subject: string, sources: Sources<string>): Fact[] =>
  Object.entries(sources).map(([fact, source]) => ({ subject, fact, source }));

function cpuFacts({ groups, files }: ResolvedCpu): Fact[] {
  const sections = Object.entries({ ...files.core, ...files.addressing.modes });
  const rows = groups.flatMap(({ operations }) => operations.flatMap((operation) => operation.rows));
  return [
    ...sections.flatMap(([name, section]) =>
      isJsonObject(section) && typeof section.source === 'string' ? factsOf('CPU', { [name]: section.source }) : [],
    ),
    ...rows.flatMap(({ syntax, source }) => factsOf(syntax, { form: source })),
  ];
}

function chipFacts({ oscillator, memory, peripherals, registers, interrupts, pins }: Chip): Fact[] {
  return [
    ...factsOf('oscillator', oscillator.sources),
    ...[...memory, ...interrupts].flatMap(({ name, sources }) => factsOf(name, sources)),
    ...registers.flatMap(({ name, sources, fields }) => [
      ...factsOf(name, sources),
      ...fields.flatMap((field) => factsOf(`${name}.${field.name}`, field.sources)),
    ]),
    ...peripherals.flatMap(({ name, constants }) =>
      constants.flatMap((constant) => factsOf(`${name}.${constant.name}`, constant.sources)),
    ),
    ...pins.flatMap(({ name, sources, functions }) => [
      ...factsOf(name, sources),
      ...functions.flatMap((connection) => factsOf(`${name}.${connection.signal}`, connection.sources)),
    ]),
  ];
}

/** A fact with several sources is as good as the weakest. */
function gradeOf({ source }: Fact): keyof Provenance {
  const labels = source.split(';').map((label) => label.trim());
  if (labels.every((label) => label.startsWith('manual:'))) return 'manual';
  return labels.every((label) => /^(manual|sibling):/.test(label)) ? 'sibling' : 'other';
}

export function provenanceOf(chip: Chip): Provenance {
  const provenance: Record<keyof Provenance, Fact[]> = { manual: [], sibling: [], other: [] };
  for (const fact of [...chipFacts(chip), ...cpuFacts(chip.cpu)]) provenance[gradeOf(fact)].push(fact);
  return provenance;
}

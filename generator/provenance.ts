// Lists every fact of a spec with its source, for the end of the validator's report.
import type { ResolvedCpu } from './cpu/resolve-cpu.js';
import type { Chip, Sources } from './model.js';
import { isJsonObject } from '../common/json.js';

/** One statement in a spec that could be wrong by itself, such as a register's address. */
export interface Fact {
  /** What the fact is about: `TA01MOD`, `TA01MOD.TA0CLK`, `P80.TXD0` or `ADD R,r`. */
  readonly subject: string;
  /** Which property of the subject is meant, such as `address`, `reset` or `position`. */
  readonly fact: string;
  /** The label of its source, such as `manual:p95`, `sibling:TMP91CP27` or `inferred`. */
  readonly source: string;
}

/** All facts of a spec, grouped by their source. */
export type Provenance = {
  /** The facts that come from the manual of the chip or of its CPU. */
  readonly manual: readonly Fact[];
  /** The facts that come, wholly or partly, from the data sheet of a related chip. */
  readonly sibling: readonly Fact[];
  /** All other facts: measured, inferred, recalled, from another document, or without a source. */
  readonly other: readonly Fact[];
};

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

export function chipFactsOf({
  oscillator,
  lowOscillator,
  memory,
  peripherals,
  registers,
  interrupts,
  pins,
}: Chip): Fact[] {
  return [
    ...factsOf('oscillator', oscillator.sources),
    ...(lowOscillator ? factsOf('lowOscillator', lowOscillator.sources) : []),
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

/** A fact with several sources goes into the group of the least reliable one. */
export function gradeOf({ source }: Fact): keyof Provenance {
  const labels = source.split(';').map((label) => label.trim());
  if (labels.every((label) => label.startsWith('manual:'))) return 'manual';
  return labels.every((label) => /^(manual|sibling):/.test(label)) ? 'sibling' : 'other';
}

export function provenanceOf(chip: Chip): Provenance {
  const provenance: Record<keyof Provenance, Fact[]> = { manual: [], sibling: [], other: [] };
  for (const fact of [...chipFactsOf(chip), ...cpuFacts(chip.cpu)]) provenance[gradeOf(fact)].push(fact);
  return provenance;
}

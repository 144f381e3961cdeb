// Prepares the data for templates/markdown.hbs: the Markdown export, and docs/registers.md.
import type { Chip, Field, Interrupt, Memory, Register } from '../model.js';
import { REGISTER_BITS } from '../resolve/registers.js';
import type { BitRange } from '../support/cpu-description.js';
import { hex } from '../../common/hex.js';
import { verbatim } from './template.js';
import { aboutField, aboutRegister, aboutValue, bitsOf, sentences, vectorAddress } from '../doc-text.js';

const ACCESS = { 'read-write': 'R/W', 'read-only': 'R', 'write-only': 'W', none: 'none' };
const WHOLE_REGISTER: BitRange = { shift: 0, width: REGISTER_BITS };

/** The bit numbers of a range, from the highest down. */
const positionsIn = ({ shift, width }: BitRange): number[] =>
  Array.from({ length: width }, (_, index) => shift + width - 1 - index);

const fieldAt = ({ fields }: Register, bit: number): Field | undefined =>
  fields.find(({ shift, width }) => bit >= shift && bit < shift + width);

function resetBits(register: Register, range: BitRange): object {
  const digit = (bit: number): string => {
    if (!fieldAt(register, bit)) return '-';
    return (register.undefinedMask >> bit) & 1 ? 'x' : `${(register.reset >> bit) & 1}`;
  };
  return verbatim(`\`${positionsIn(range).map(digit).join('')}\``);
}

/** One label if all the facts share it; otherwise each label with its facts. */
function sourcesOf(sources: Readonly<Record<string, string>>): string {
  const labels = [...new Set(Object.values(sources))];
  const factsOf = (label: string): string[] => Object.keys(sources).filter((fact) => sources[fact] === label);
  return labels.length === 1 ? labels[0] : labels.map((label) => `${label} (${factsOf(label).join(', ')})`).join('; ');
}

function fieldView(register: Register, field: Field): object {
  const values = field.values?.map((value) => {
    const about = aboutValue(value);
    return `${value.code} = ${value.name}${about && ` (${about})`}`;
  });
  return {
    bits: bitsOf(field),
    name: field.name,
    access: ACCESS[field.access],
    reset: resetBits(register, field),
    about: sentences(aboutField(field), values?.join(', ')),
    sources: sourcesOf(field.sources),
  };
}

function registerView(register: Register): object {
  const { address, reset, readModifyWrite } = register.sources;
  return {
    name: register.name,
    address: hex(register.address, 4),
    access: ACCESS[register.access],
    reset: resetBits(register, WHOLE_REGISTER),
    about: aboutRegister(register),
    addressSource: address,
    sources: sourcesOf({ address, reset, 'read-modify-write': readModifyWrite }),
    fields: register.fields.map((field) => fieldView(register, field)),
  };
}

const memoryView = ({ name, start, size, width, waits, description, sources }: Memory): object => ({
  name,
  start: hex(start, 6),
  end: hex(start + size - 1, 6),
  width,
  waits,
  description,
  sources: sourcesOf(sources),
});

const optionalHex = (code?: number): string => (code === undefined ? '' : hex(code));

const interruptView = (chip: Chip, interrupt: Interrupt): object => ({
  name: [interrupt.name, ...(interrupt.aliases ?? [])].join(', '),
  vector: vectorAddress(chip, interrupt),
  level: interrupt.level?.name ?? interrupt.fixedLevel,
  clearCode: optionalHex(interrupt.clearCode),
  dmaCode: optionalHex(interrupt.dmaStartVector),
  halt: interrupt.releasesHalt.join(', '),
  description: interrupt.description,
  sources: sourcesOf(interrupt.sources),
});

/** Makes a function that gives each heading its anchor. A repeated heading gets a number, as on GitHub. */
function anchorMaker(): (heading: string) => object {
  const counts = new Map<string, number>();
  return (heading) => {
    const anchor = heading.toLowerCase();
    const count = counts.get(anchor) ?? 0;
    counts.set(anchor, count + 1);
    return verbatim(count === 0 ? anchor : `${anchor}-${count}`);
  };
}

export function markdownView(chip: Chip): object {
  const peripherals = chip.peripherals.filter(({ registers }) => registers.length > 0);
  const anchorOf = anchorMaker();
  const links = new Map<Register, object>();
  for (const { name, registers } of peripherals) {
    anchorOf(name);
    for (const register of registers) links.set(register, { anchor: anchorOf(register.name), peripheral: name });
  }
  return {
    name: chip.name,
    about: sentences(chip.description),
    memory: chip.memory.map(memoryView),
    index: chip.registers.map((register) => ({ ...registerView(register), fields: [], ...links.get(register) })),
    interrupts: chip.interrupts.map((interrupt) => interruptView(chip, interrupt)),
    peripherals: peripherals.map(({ name, description, registers }) => ({
      name,
      about: sentences(description),
      registers: registers.map(registerView),
    })),
  };
}

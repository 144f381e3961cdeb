// Prepares the data for templates/instructions.hbs, which becomes docs/instructions.md.
import type { InstructionGroup, ResolvedCpu } from '../cpu/resolve-cpu.js';
import { hex } from '../../common/hex.js';
import { verbatim } from './template.js';
import { sentences } from '../doc-text.js';

/** Shows the spec's notation as inline code. The generator has parsed the notation, so it holds no backtick. */
const code = (notation: string): object => verbatim(`\`${notation}\``);

const operationView = ({ name, description, source, rows }: InstructionGroup['operations'][number]): object => ({
  name,
  anchor: verbatim(name.toLowerCase()),
  about: sentences(description, `Source: ${source}`),
  rows: rows.map((row) => ({
    syntax: code(row.syntax),
    sizes: row.sizes,
    encoding: code(row.encoding),
    flags: code(row.flags),
    states: code(row.states),
    notes: sentences(
      row.range && `The number is in ${row.range}`,
      row.powerOfTwo && `The number is a power of two in ${row.powerOfTwo}`,
      row.default && `Default: ${row.default}`,
      row.source !== source && `Source: ${row.source}`,
    ),
  })),
});

const bySize = (figures: Readonly<Record<string, string | number>>): string =>
  Object.entries(figures)
    .map(([size, figure]) => `${figure} for ${size}`)
    .join(', ');

export function instructionsView({ description, groups, files: { core, addressing } }: ResolvedCpu): object {
  return {
    name: description.name,
    manual: core.manual,
    z: bySize(addressing.z),
    steps: addressing.steps.join(', '),
    prefixes: Object.entries(addressing.prefixes).map(([name, { modes, zz, source }]) => ({
      name: code(`{${name}}`),
      modes,
      zz: typeof zz === 'string' ? zz : bySize(zz),
      source,
    })),
    modes: Object.entries(addressing.modes).flatMap(([list, { rows, source }]) =>
      rows.map(({ syntax, encoding, states }) => ({
        list,
        syntax: code(syntax),
        encoding: code(encoding),
        states,
        source,
      })),
    ),
    shortCodes: core.registers.shortCodes.B.map((_, index) => ({
      code: index,
      ...Object.fromEntries(Object.entries(core.registers.shortCodes).map(([size, names]) => [size, names[index]])),
    })),
    conditions: description.conditions.map(({ name, aliases, code }) => ({
      names: [name, ...aliases].join(', '),
      code: hex(code, 1),
      description: core.conditions.codes[name].description,
    })),
    controlRegisters: description.controlRegisters.map(({ name, code, size }) => ({ name, code: hex(code), size })),
    groups: groups.map(({ title, operations }) => ({ title, operations: operations.map(operationView) })),
  };
}

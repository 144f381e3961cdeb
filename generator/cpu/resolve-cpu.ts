// Turns the files of spec/cpu/ into the `CpuDescription` that the decoder and the assembler work from.
import type { Reporter } from '../../common/reporter.js';
import type { CpuDescription, Size } from '../support/cpu-description.js';
import type { Form, Mode } from '../support/encoding.js';
import { didYouMean } from '../../common/suggest.js';
import { checkCollisions } from './check-collisions.js';
import {
  type CpuFiles,
  type FormRow,
  type ModeRow,
  type OperationEntry,
  type PrefixRow,
  type SizeLetter,
  SIZES,
} from './cpu-files.js';
import { NotationError } from './notation.js';
import { resolveCore } from './resolve-core.js';
import { resolveForm, resolveMode, type RowContext } from './resolve-rows.js';

export interface InstructionGroup {
  /** The name of the group's file, without `.json`. */
  readonly name: string;
  readonly title: string;
  readonly operations: readonly (Omit<OperationEntry, 'forms' | 'flags'> & {
    readonly name: string;
    /** The rows as the spec has them, with the operation's flags and source filled in where a row has none. */
    readonly rows: readonly (FormRow & { readonly flags: string; readonly source: string })[];
    readonly forms: readonly Form[];
  })[];
}

export interface ResolvedCpu {
  readonly description: CpuDescription;
  /** The instructions with their descriptions and sources. */
  readonly groups: readonly InstructionGroup[];
  /** The loaded files, which hold the descriptions and sources of everything else. */
  readonly files: CpuFiles;
  /** The row of those files that each mode and form comes from. */
  readonly rows: ReadonlyMap<Form | Mode, FormRow | ModeRow>;
}

const sizesOf = ({ zz }: PrefixRow): [Size | 0, string][] =>
  typeof zz === 'string' ? [[0, zz]] : Object.entries(zz).map(([letter, bits]) => [SIZES[letter as SizeLetter], bits]);

class RowReader {
  readonly rows = new Map<Form | Mode, FormRow | ModeRow>();
  private readonly faulty = new Set<object>();

  constructor(private readonly reporter: Reporter) {}

  /** A faulty row is reported once and left out. */
  read<T extends Form | Mode>(row: FormRow | ModeRow, resolve: () => T[]): T[] {
    try {
      const entries = resolve();
      for (const entry of entries) this.rows.set(entry, row);
      return entries;
    } catch (error) {
      if (!(error instanceof NotationError)) throw error;
      if (!this.faulty.has(row))
        this.reporter.error(error.code, [row, error.member], error.message, { hint: error.hint });
      this.faulty.add(row);
      return [];
    }
  }
}

function resolveModes(
  { addressing, registers }: Omit<RowContext, 'modes'>,
  reader: RowReader,
  reporter: Reporter,
): Mode[] {
  return Object.entries(addressing.prefixes).flatMap(([name, prefix]) => {
    if (!Object.hasOwn(addressing.modes, prefix.modes)) {
      const hint = didYouMean(prefix.modes, Object.keys(addressing.modes));
      reporter.error('unknown-modes', [prefix, 'modes'], `there are no modes called ${prefix.modes}`, { hint });
      return [];
    }
    return sizesOf(prefix).flatMap(([size, zz]) =>
      addressing.modes[prefix.modes].rows.flatMap((row) =>
        reader.read(row, () => [resolveMode(row, name, size, zz, registers)]),
      ),
    );
  });
}

function checkOperationNames({ instructions }: CpuFiles, reporter: Reporter): void {
  const seen = new Map<string, OperationEntry>();
  for (const [name, entry] of Object.values(instructions).flatMap(({ operations }) => Object.entries(operations))) {
    const earlier = seen.get(name);
    if (!earlier) seen.set(name, entry);
    else {
      reporter.error('duplicate-name', [entry], `${name} is in two groups`, {
        related: [{ at: [earlier], message: 'it is first defined here' }],
        hint: 'keep all its forms together',
      });
    }
  }
}

/** Resolves and checks files that have passed their schemas. The result is valid only if no error was reported. */
export function resolveCpu(files: CpuFiles, reporter: Reporter): ResolvedCpu {
  const core = resolveCore(files.core, reporter);
  const { addressing } = files;
  const registers = new Map(core.registers.map(({ name, size }) => [name, size]));
  const reader = new RowReader(reporter);
  const modes = resolveModes({ addressing, registers }, reader, reporter);
  checkOperationNames(files, reporter);

  const groups = Object.keys(files.instructions)
    .sort()
    .map((name) => ({
      name,
      title: files.instructions[name].group,
      operations: Object.entries(files.instructions[name].operations).map(
        ([name, { description, source, flags, forms }]) => ({
          name,
          description,
          source,
          rows: forms.map((row) => ({ flags, source, ...row })),
          forms: forms.flatMap((row) =>
            reader.read(row, () => resolveForm(name, flags, row, { addressing, registers, modes })),
          ),
        }),
      ),
    }));
  const forms = groups.flatMap(({ operations }) => operations.flatMap((operation) => operation.forms));
  const description = { ...core, steps: addressing.steps, modes, forms };
  checkCollisions(description, reader.rows, reporter);
  return { description, groups, files, rows: reader.rows };
}

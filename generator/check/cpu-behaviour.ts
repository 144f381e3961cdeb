// The operations in runtime/cpu/ are written for the built-in CPU. These checks compare an edited CPU spec with the
// lock, and refuse an edit that would make the operations go wrong.
import { UPDATE_LOCK } from '../behaviour/lock.js';
import {
  requirementsOfCpu,
  requirementsOfForm,
  type CpuRequirements,
  type FormRequirements,
} from '../behaviour/requirements.js';
import { indexFor, OPERATIONS, type BehaviourSource, type Defined } from '../behaviour/source.js';
import type { CoreFile, FormRow, OperationEntry } from '../cpu/cpu-files.js';
import type { ResolvedCpu } from '../cpu/resolve-cpu.js';
import type { Details, Place, Reporter } from '../../common/reporter.js';
import { renamesOf, UNDO_ADVICE, UNSUPPORTED, usesAsRelated } from './kind-behaviour.js';

const FLAGS = 'SZHVNC';
/** The flag rules for which the operation computes a value. The others keep a flag, force it or leave it undefined. */
const COMPUTED_RULES = '*VP';

const GUIDE = 'see "Adding an instruction" in docs/cpu-spec.md';

/** For each register name in core.json, the place where it is defined. */
function registerPlaces({ registers, controlRegisters }: CoreFile): Map<string, Place> {
  const places = new Map<string, Place>();
  for (const row of [...registers.banked, ...registers.dedicated]) {
    for (const name of [row.long, ...row.words, ...row.bytes]) places.set(name, [row]);
  }
  for (const [name, entry] of Object.entries(controlRegisters.codes)) {
    for (let n = 0; n < (entry.count ?? 1); n++) places.set(name.replace('{n}', String(n)), [entry]);
  }
  return places;
}

class CpuComparison {
  constructor(
    private readonly reporter: Reporter,
    private readonly cpu: ResolvedCpu,
    private readonly required: CpuRequirements,
    private readonly source: BehaviourSource | undefined,
  ) {}

  run(): void {
    this.compareCore();
    this.compareConditions();
    this.compareOperations();
  }

  /** `details` are shown only for an edit to a checkout's own CPU, where the user can change the code too. */
  private reportUnsupported(at: Place, message: string, details: Details = {}): void {
    const hint = `undo this edit, or make runtime/cpu/ follow it and then run ${UPDATE_LOCK}`;
    const elsewhere = 'that takes new code in runtime/cpu/, and the same edit to spec/cpu/, in a checkout of tlcs900';
    this.reporter.error(UNSUPPORTED, at, message, this.source ? { hint, ...details } : { hint: elsewhere });
  }

  /** Reports code for an operation or condition that the checkout's spec no longer has. That code would not compile. */
  private reportLeftOverCode(at: Place, what: Defined, name: string): void {
    const definitions = this.source?.definitionsOf(what, name) ?? [];
    if (definitions.length === 0) return;
    this.reportUnsupported(at, `the behaviour in ${definitions[0].file} needs the ${what} ${name}`, {
      related: usesAsRelated(name, definitions),
      hint: UNDO_ADVICE,
    });
  }

  private compareCore(): void {
    const { required, cpu } = this;
    const { core } = cpu.files;
    const { banks, status, reset } = cpu.description;
    const present = requirementsOfCpu(cpu);
    const fixed: [isKept: boolean, at: Place, requirement: string][] = [
      [present.addressBits === required.addressBits, [core, 'addressBits'], `${required.addressBits} address bits`],
      [
        present.vectorSize === required.vectorSize,
        [core.vectors, 'entrySize'],
        `vectors of ${required.vectorSize} bytes`,
      ],
      [present.maskWidth === required.maskWidth, [core.status, 'IFF'], `IFF to be ${required.maskWidth} bits wide`],
      [banks === 2 ** status.RFP.width, [core.registers, 'banks'], 'one bank for each value of RFP'],
      [reset.RFP < banks, [core.reset, 'RFP'], 'a reset to choose a bank that exists'],
    ];
    for (const [isKept, at, requirement] of fixed)
      if (!isKept) this.reportUnsupported(at, `the emulator needs ${requirement}`);

    const places = registerPlaces(core);
    for (const part of ['registers', 'controlRegisters'] as const) {
      const [lost, size] = Object.entries(required[part]).find(([name, size]) => present[part][name] !== size) ?? [];
      if (!lost) continue;
      const added = Object.keys(present[part]).find((name) => !Object.hasOwn(required[part], name));
      const at = places.get(lost) ?? places.get(added ?? lost) ?? [core[part]];
      this.reportUnsupported(
        at,
        `the emulator needs the register ${lost}, of ${size} ${size === 1 ? 'byte' : 'bytes'}`,
      );
    }
  }

  private compareConditions(): void {
    const { codes } = this.cpu.files.core.conditions;
    const present = Object.keys(codes).map((key) => ({ key }));
    for (const [name, renamed] of renamesOf(this.required.conditions, present)) {
      this.reportLeftOverCode([renamed ? codes[renamed.key] : codes], 'condition', name);
    }
    for (const { key } of present) {
      if (this.required.conditions.includes(key) || this.source?.definitionsOf('condition', key).length) continue;
      this.reportUnsupported([codes[key]], `the emulator has no behaviour for the condition ${key}`, {
        hint: 'write it beside the other conditions, in runtime/cpu/',
      });
    }
  }

  private compareOperations(): void {
    const { groups, files, rows, description } = this.cpu;
    const known = new Map(Object.values(this.required.operations).flatMap((group) => Object.entries(group)));
    const present = groups.flatMap((group) =>
      group.operations.map(({ name, forms }) => ({
        key: name,
        forms,
        entry: files.instructions[group.name].operations[name],
      })),
    );
    for (const [name, renamed] of renamesOf([...known.keys()], present)) {
      const [group = ''] = Object.entries(this.required.operations).find(([, members]) => name in members) ?? [];
      const at = renamed?.entry ?? files.instructions[group]?.operations ?? files.core;
      this.reportLeftOverCode([at], 'operation', name);
    }
    for (const { key, forms, entry } of present) {
      const wanted = known.get(key);
      if (!wanted) {
        this.checkNewOperation(key, entry);
        continue;
      }
      for (const form of forms) {
        for (const required of requirementsOfForm(form, description)) {
          this.compareForm(key, entry, rows.get(form) as FormRow, required, wanted);
        }
      }
    }
  }

  private checkNewOperation(name: string, entry: OperationEntry): void {
    const definitions = this.source?.definitionsOf('operation', name) ?? [];
    if (definitions.some(({ file }) => this.source?.isListed(file))) return;
    const file = definitions.at(0)?.file;
    const step = file ? `list ${file} in ${indexFor(file)}` : `write it in ${OPERATIONS}`;
    this.reportUnsupported([entry], `the emulator has no behaviour for ${name}`, { hint: `${step}; ${GUIDE}` });
  }

  private compareForm(
    operation: string,
    entry: OperationEntry,
    row: FormRow,
    form: FormRequirements,
    known: readonly FormRequirements[],
  ): void {
    const reportUnsupported = (at: Place, message: string): void => {
      const [definition] = this.source?.definitionsOf('operation', operation) ?? [];
      this.reportUnsupported(at, message, {
        related: definition && [{ at: definition, message: `${operation} is written here` }],
      });
    };
    const alike = known.filter(({ operands }) => operands === form.operands);
    if (alike.length === 0)
      return reportUnsupported([row, 'syntax'], `${operation} has no behaviour for such operands`);
    if (!form.sizes.every((size) => alike.some(({ sizes }) => sizes.includes(size)))) {
      reportUnsupported([row, 'sizes'], `${row.syntax} has no behaviour for these sizes`);
    }
    if (!form.states.every((term) => known.some(({ states }) => states.includes(term)))) {
      reportUnsupported([row, 'states'], `the time of ${operation} cannot take this form`);
    }
    [...form.flags].forEach((rule, index) => {
      if (!COMPUTED_RULES.includes(rule) || alike.some(({ flags }) => flags[index] === rule)) return;
      reportUnsupported(
        [row.flags ? row : entry, 'flags'],
        `${row.syntax} has no behaviour for ${rule} in flag ${FLAGS[index]}`,
      );
    });
  }
}

/** `source` is given if the CPU is the checkout's own, since the user may have edited its operations too. */
export function checkCpuBehaviour(
  reporter: Reporter,
  cpu: ResolvedCpu,
  required: CpuRequirements,
  source?: BehaviourSource,
): void {
  new CpuComparison(reporter, cpu, required, source).run();
}

// The state and the reporting helpers that every resolver and check gets. A "layer" is one file in a chain of
// `extends`. A problem is reported in the most derived layer involved, since that is the file that the user wrote.
import type { Editor } from '../load/editor.js';
import type { LoadedChip } from '../load/load-chip.js';
import { readNumber, UNKNOWN } from '../load/numerals.js';
import type { SpecFiles } from '../load/spec-files.js';
import type { Named, Numeral, Sourced } from '../load/spec-types.js';
import type { ChipDescription } from '../support/chip-description.js';
import type { Place } from '../../common/reporter.js';

/** The label of a fact for which its file gives no source. */
const UNSTATED = 'unstated';

/** One side of a conflict. */
export interface NamedPlace {
  readonly name: string;
  readonly at: Place;
}

export interface AnalysisOptions {
  /** Whether to check also that the runtime's handwritten code can run the chip; true by default. */
  readonly willRun?: boolean;
  /** The folder that holds the runtime and its lock file; the package's by default. */
  readonly root?: string;
  /** Leaves out advice and the sources of facts, which a chip does not need in order to run. */
  readonly essentialsOnly?: boolean;
  /**
   * The chip that the package's spec/ describes, if the caller knows that it passes every check. What a chip has in
   * common with it is then not all checked again, and `Chip.kinds` may lack the built-in kinds.
   */
  readonly builtIn?: ChipDescription;
}

export class Context {
  constructor(
    readonly files: SpecFiles,
    readonly editor: Editor,
    readonly chip: LoadedChip,
    readonly options: AnalysisOptions,
  ) {}

  /**
   * Reports the `keys` that `spec` lacks. If a patch lacks all of them, its name may be a typo for one of `siblings`.
   */
  require<Spec extends object>(
    name: string,
    spec: Spec,
    keys: (keyof Spec & string)[],
    siblings?: Named<unknown>,
  ): void {
    const missing = keys.filter((key) => !(key in spec));
    if (missing.length === 0) return;
    const others = (): string[] => Object.keys(siblings ?? {}).filter((other) => other !== name);
    const isPatch = this.files.layerOf([spec]) > 0 && missing.length === keys.length;
    const message = `${name} needs ${missing.map((key) => `"${key}"`).join(', ')}`;
    this.files.error('missing-key', this.latest([spec], [spec, missing[0]]), message, {
      hint: isPatch ? this.editor.suggest(name, others) : undefined,
    });
  }

  optionalNumber<Key extends string>(spec: Readonly<Partial<Record<Key, Numeral>>>, key: Key): number | undefined {
    return readNumber(spec, key, this.files);
  }

  number<Key extends string>(spec: Readonly<Partial<Record<Key, Numeral>>>, key: Key): number {
    return this.optionalNumber(spec, key) ?? UNKNOWN;
  }

  /** The schema allows placeholders in names, so each name is checked again after they are filled in. */
  checkName(name: string, at: Place): void {
    if (/^[A-Za-z]\w*$/.test(name)) return;
    const unfilled = /\{\w+\}/.exec(name)?.[0];
    const hint = unfilled && `no "repeat" or parameter gives ${unfilled} a value`;
    this.files.error('invalid-name', at, `${name} cannot be a name`, { hint });
  }

  /** Whether the place is in a file that the checked file extends, and not in the checked file itself. */
  isInherited(at: Place): boolean {
    return this.files.layerOf(at) < this.chip.layers.length - 1;
  }

  /** Reports a reference to a name that does not exist. If a derived chip removed the name, it reports the removal. */
  reportUnknown(what: string, name: string, usedAt: Place, known: Iterable<string>, advice?: string): void {
    const { removals } = this.editor;
    const removedAt = removals.get(name) ?? removals.get(name.slice(name.indexOf('.') + 1));
    if (removedAt && this.files.layerOf(removedAt) > this.files.layerOf(usedAt)) {
      this.files.error('unknown-name', removedAt, `this removes the ${what} ${name}, which is still in use`, {
        related: [{ at: usedAt, message: `${name} is used here` }],
        hint: 'remove or change what uses it as well',
      });
    } else {
      const suggestion = this.editor.suggest(name, () => known);
      this.files.error('unknown-name', usedAt, `there is no ${what} ${name}`, { hint: suggestion ?? advice });
    }
  }

  /**
   * Reports a conflict at the side in the more derived file, or else at `second`. The other side is shown as related.
   */
  reportConflict(
    severity: 'error' | 'warning',
    code: string,
    first: NamedPlace,
    second: NamedPlace,
    message: string,
    hint?: string,
  ): void {
    const [earlier, later] =
      this.files.layerOf(first.at) > this.files.layerOf(second.at) ? [second, first] : [first, second];
    this.files[severity](code, later.at, message, {
      related: [{ at: earlier.at, message: `${earlier.name} is defined here` }],
      hint,
    });
  }

  /** Of several places that together cause a problem, the one in the most derived file. */
  latest(first: Place, ...others: Place[]): Place {
    return others.reduce((best, place) => (this.files.layerOf(place) > this.files.layerOf(best) ? place : best), first);
  }

  /**
   * The source label of the fact at `at`, from the first of `owners` that has one. A label does not apply to a fact
   * that a more derived file has changed.
   */
  sourceOf(fact: string, at: Place, owners: readonly Sourced[]): string {
    if (this.options.essentialsOnly) return UNSTATED;
    const layer = this.files.layerOf(at);
    for (const owner of [...owners, this.chip.layers[layer]]) {
      const { source } = owner;
      const labels: [object, string][] =
        typeof source === 'object'
          ? [
              [source, fact],
              [source, 'default'],
            ]
          : [[owner, 'source']];
      for (const [node, key] of labels) {
        const label = (node as Named<unknown>)[key];
        if (typeof label === 'string' && this.files.layerOf([node, key]) >= layer) return label;
      }
    }
    return UNSTATED;
  }
}

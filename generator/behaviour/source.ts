// Searches the runtime's handwritten source for the names of a spec, so that the checks can tell whether a spec edit
// breaks that code. Only a checkout has the source; an installed package does not.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import type { ts as TypeScript } from 'ts-morph';
import { decodeText } from '../../common/decode-text.js';
import type { SourceLocation } from '../../common/problem.js';
import { HOOK_PREFIXES } from '../support/peripheral.js';

/** One place where the source has something that may be a name from the spec. */
interface Use {
  /** A key of an object literal, a property that is read or written, or a string. */
  readonly role: 'key' | 'property' | 'string';
  /** The name, or a pattern for a template literal such as `DMA${n}V`, which can build many names. */
  readonly nameOrPattern: string | RegExp;
  /** For a property, the expression that it is read from, such as `this.constants`. */
  readonly owner?: string;
  readonly location: SourceLocation;
}

const PERIPHERALS = 'runtime/peripherals/';
const CHIP_CLASSES = 'runtime/api/chips/';
const STUBS = 'generated/peripherals/';
const MACHINE = ['runtime/machine/', 'runtime/api/'];
export const OPERATIONS = 'runtime/cpu/operations/';

export const indexFor = (file: string): string => `${file.startsWith(OPERATIONS) ? OPERATIONS : PERIPHERALS}index.ts`;

export type Defined = 'operation' | 'condition';

/** Loading the TypeScript compiler takes longer than all the checks, so it is loaded only when it is needed. */
const compiler = (): typeof TypeScript => (createRequire(import.meta.url)('ts-morph') as typeof import('ts-morph')).ts;

function patternOf({ head, templateSpans }: TypeScript.TemplateExpression): RegExp | undefined {
  const parts = [head.text, ...templateSpans.map(({ literal }) => literal.text)];
  // Skip a template such as `${time}s`. That is a number with its unit, and would match every name that ends in s.
  if (!/^\w+$/.test(parts.join('')) || (!parts[0] && /^[a-z]/.test(parts[1]))) return undefined;
  // A placeholder matches digits. At the start of the template it matches any prefix.
  return new RegExp(`^${parts[0] || '\\w*'}\\d*${parts.slice(1).join('\\d*')}$`);
}

function ownerOf({ parent }: TypeScript.Node): string | undefined {
  const ts = compiler();
  if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) return parent.expression.getText();
  if (!ts.isBindingElement(parent)) return undefined;
  const declaration = parent.parent.parent;
  return (ts.isBindingElement(declaration) ? declaration.propertyName : declaration.initializer)?.getText();
}

function usesIn(file: string, text: string): Use[] {
  const ts = compiler();
  const tree = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const lines = text.split('\n');
  const uses: Use[] = [];
  const add = (node: TypeScript.Node, role: Use['role'], nameOrPattern: Use['nameOrPattern'] | undefined): void => {
    const { line, character } = tree.getLineAndCharacterOfPosition(node.getStart());
    const location = { file, line: line + 1, column: character + 1, sourceLine: lines[line] };
    if (nameOrPattern) uses.push({ role, nameOrPattern, owner: ownerOf(node), location });
  };
  const addIdentifier = (node: TypeScript.Identifier, { parent, text } = node): void => {
    if (ts.isObjectLiteralElement(parent) && parent.name === node) add(node, 'key', text);
    else if (ts.isPropertyAccessExpression(parent) && parent.name === node) add(node, 'property', text);
    else if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === node) add(node, 'property', text);
  };
  const visit = (node: TypeScript.Node): void => {
    if (ts.isIdentifier(node)) addIdentifier(node);
    else if (ts.isStringLiteralLike(node)) add(node, 'string', node.text);
    else if (ts.isTemplateExpression(node)) add(node, 'string', patternOf(node));
    ts.forEachChild(node, visit);
  };
  visit(tree);
  return uses;
}

const parsedFiles = new Map<string, { readonly text: string; readonly uses: readonly Use[] }>();

/** Parses a file again only if its text has changed since an earlier analysis. */
function cachedUsesIn(file: string, text: string): readonly Use[] {
  const known = parsedFiles.get(file);
  if (known?.text === text) return known.uses;
  const uses = usesIn(file, text);
  parsedFiles.set(file, { text, uses });
  return uses;
}

/** The string `'rate'` also matches `rate9600`, since the behaviour may search for names by their start. */
const matchesName = ({ nameOrPattern, role }: Use, name: string): boolean =>
  typeof nameOrPattern === 'string'
    ? nameOrPattern === name || (role === 'string' && nameOrPattern === name.replace(/\d+$/, ''))
    : nameOrPattern.test(name);

/** The source files under runtime/. All paths are relative to the checkout's root. */
export class BehaviourSource {
  private cachedTexts: ReadonlyMap<string, string> | undefined;

  private constructor(private readonly root: string) {}

  static of(root: string): BehaviourSource | undefined {
    return existsSync(join(root, PERIPHERALS)) ? new BehaviourSource(root) : undefined;
  }

  /** The file whose class extends the kind's stub. */
  fileOf(kind: string): string | undefined {
    return this.filesWith(new RegExp(`\\bextends ${kind}Stub\\b`))[0];
  }

  /** Where a kind's behaviour uses one of these names, and where the machine's code has one of them as a string. */
  usesOf(kind: string, ...names: string[]): SourceLocation[] {
    return [...this.find(this.filesOf(kind), names), ...names.flatMap((name) => this.usesInMachine(name))];
  }

  /**
   * A stricter `usesOf`, for a member that a user has added to the spec. It ignores templates and starts of names,
   * since code that uses those works with whatever members exist. A lower-case name, such as `period`, counts only
   * where it is read from `constants`, since other things in the code may have that name.
   */
  directUsesOf(kind: string, ...names: string[]): SourceLocation[] {
    return this.find(this.filesOf(kind), names, ({ nameOrPattern, owner = '' }) => {
      if (typeof nameOrPattern !== 'string' || !names.includes(nameOrPattern)) return false;
      return /^[A-Z]/.test(names[0]) || /\bconstants$/.test(owner);
    });
  }

  /** Where a kind's behaviour asks whether its peripheral has a feature. */
  usesOfFeature(kind: string, name: string): SourceLocation[] {
    return this.find(this.filesOf(kind), [name], ({ owner = '' }) => /\bfeatures$/.test(owner));
  }

  usesInMachine(name: string): SourceLocation[] {
    return this.find(
      MACHINE.flatMap((folder) => this.filesIn(folder)),
      [name],
      ({ role }) => role === 'string',
    );
  }

  /** Where the CPU's code implements an operation or a condition. */
  definitionsOf(what: Defined, name: string): SourceLocation[] {
    const files = what === 'operation' ? this.filesIn(OPERATIONS) : this.filesWith(/\bRecord<ConditionName,/);
    return this.find(files, [name], ({ role }) => role === 'key');
  }

  /**
   * Whether the folder's index.ts or a chip's class imports the file, directly or not. The runtime finds operations and
   * peripherals in no other way.
   */
  isListed(file: string): boolean {
    const files = new Set([indexFor(file), ...this.filesIn(CHIP_CLASSES)]);
    for (const listed of files) for (const part of this.importsOf(listed)) files.add(part);
    return files.has(file);
  }

  private get texts(): ReadonlyMap<string, string> {
    return (this.cachedTexts ??= new Map(
      readdirSync(join(this.root, 'runtime'), { recursive: true, encoding: 'utf8' })
        .filter((path) => path.endsWith('.ts'))
        .map((path) => `runtime/${path.replaceAll('\\', '/')}`)
        .sort()
        .map((file) => [file, decodeText(readFileSync(join(this.root, file)))]),
    ));
  }

  private filesIn(folder: string): string[] {
    return [...this.texts.keys()].filter((file) => file.startsWith(folder));
  }

  private filesWith(pattern: RegExp): string[] {
    return [...this.texts].filter(([, text]) => pattern.test(text)).map(([file]) => file);
  }

  private importsOf(file: string): string[] {
    const paths = this.texts.get(file)?.matchAll(/\bfrom ['"](\.[^'"]*)\.js['"]/g) ?? [];
    return Array.from(paths, ([, path]) => posix.join(posix.dirname(file), `${path}.ts`));
  }

  /**
   * The files of a kind's behaviour: its class, the helpers that the class imports, and the files of other peripherals
   * that import the class or its stub.
   */
  private filesOf(kind: string): string[] {
    const main = this.fileOf(kind);
    if (!main) return [];
    const classes = new Set(this.filesWith(/\bextends \w+Stub\b/));
    const files = new Set([main]);
    for (const file of files) {
      for (const part of this.importsOf(file)) if (part.startsWith(PERIPHERALS) && !classes.has(part)) files.add(part);
    }
    const entries = [main, ...this.importsOf(main).filter((file) => file.startsWith(STUBS))];
    const users = this.filesIn(PERIPHERALS).filter((file) =>
      this.importsOf(file).some((part) => entries.includes(part)),
    );
    return [...new Set([...files, ...users])];
  }

  private find(files: readonly string[], names: readonly string[], accepts?: (use: Use) => boolean): SourceLocation[] {
    return files.flatMap((file) => {
      return cachedUsesIn(file, this.texts.get(file) ?? '')
        .filter((use) => (accepts?.(use) ?? true) && names.some((name) => matchesName(use, name)))
        .map((use) => use.location);
    });
  }
}

/** The names by which code can use a register: its own, and those of its hooks. */
export const namesOfRegister = (key: string): string[] => [key, ...HOOK_PREFIXES.map((prefix) => prefix + key)];

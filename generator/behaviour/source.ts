// Finds where the runtime's source uses a name of the spec. Only a checkout has that source.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import type { ts as TypeScript } from 'ts-morph';
import { decodeText } from '../../common/decode-text.js';
import type { SourceLocation } from '../../common/problem.js';

interface Use {
  /** A key of an object literal, a property that is read or written, or a string. */
  readonly role: 'key' | 'property' | 'string';
  /** A template such as `DMA${n}V` can spell many names. */
  readonly spelling: string | RegExp;
  /** The expression that it is read from, such as `this.constants`. */
  readonly owner?: string;
  readonly location: SourceLocation;
}

const PERIPHERALS = 'runtime/peripherals/';
const STUBS = 'generated/peripherals/';
const MACHINE = ['runtime/machine/', 'runtime/api/'];
export const OPERATIONS = 'runtime/cpu/operations/';

export const indexFor = (file: string): string => `${file.startsWith(OPERATIONS) ? OPERATIONS : PERIPHERALS}index.ts`;

export type Defined = 'operation' | 'condition';

/** Loaded only once a spec has changed shape, as it takes longer than all the checks. */
const compiler = (): typeof TypeScript => (createRequire(import.meta.url)('ts-morph') as typeof import('ts-morph')).ts;

function patternOf({ head, templateSpans }: TypeScript.TemplateExpression): RegExp | undefined {
  const parts = [head.text, ...templateSpans.map(({ literal }) => literal.text)];
  // `${time}s` is a number with its unit, and would spell every name that ends in s.
  if (!/^\w+$/.test(parts.join('')) || (!parts[0] && /^[a-z]/.test(parts[1]))) return undefined;
  // A placeholder is an index, or at the start a prefix.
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
  const add = (node: TypeScript.Node, role: Use['role'], spelling: Use['spelling'] | undefined): void => {
    const { line, character } = tree.getLineAndCharacterOfPosition(node.getStart());
    const location = { file, line: line + 1, column: character + 1, sourceLine: lines[line] };
    if (spelling) uses.push({ role, spelling, owner: ownerOf(node), location });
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

/** The string `'rate'` also stands for `rate9600`, which the behaviour may look for by its stem. */
const spells = ({ spelling, role }: Use, name: string): boolean =>
  typeof spelling === 'string'
    ? spelling === name || (role === 'string' && spelling === name.replace(/\d+$/, ''))
    : spelling.test(name);

/** Paths count from the checkout's root. */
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

  /** Where a kind's behaviour uses one of these names, or the machine has it as a string. */
  usesOf(kind: string, ...names: string[]): SourceLocation[] {
    return [...this.find(this.filesOf(kind), names), ...names.flatMap((name) => this.usesInMachine(name))];
  }

  /**
   * For a member that a user has added. A template or a stem only finds the members that are there, and a constant's
   * name, such as `period`, may be that of anything else in the code.
   */
  directUsesOf(kind: string, ...names: string[]): SourceLocation[] {
    return this.find(this.filesOf(kind), names, ({ spelling, owner = '' }) => {
      if (typeof spelling !== 'string' || !names.includes(spelling)) return false;
      return /^[A-Z]/.test(names[0]) || /\bconstants$/.test(owner);
    });
  }

  usesInMachine(name: string): SourceLocation[] {
    return this.find(
      MACHINE.flatMap((folder) => this.filesIn(folder)),
      [name],
      ({ role }) => role === 'string',
    );
  }

  /** Where the CPU's code gives an operation or a condition its behaviour. */
  definitionsOf(what: Defined, name: string): SourceLocation[] {
    const files = what === 'operation' ? this.filesIn(OPERATIONS) : this.filesWith(/\bRecord<ConditionName,/);
    return this.find(files, [name], ({ role }) => role === 'key');
  }

  /** Whether its folder's index imports the file. The runtime finds operations and peripherals only there. */
  isListed(file: string): boolean {
    const files = new Set([indexFor(file)]);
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

  /** A kind's class, the parts that it is made of, and the other peripherals' code that reaches into it. */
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

  private find(files: readonly string[], names: readonly string[], counts?: (use: Use) => boolean): SourceLocation[] {
    return files.flatMap((file) => {
      return cachedUsesIn(file, this.texts.get(file) ?? '')
        .filter((use) => (counts?.(use) ?? true) && names.some((name) => spells(use, name)))
        .map((use) => use.location);
    });
  }
}

/** A register is also used by its hooks. */
export const namesOfRegister = (key: string): string[] => [key, `onWrite${key}`, `onRead${key}`, `peek${key}`];

// Checks a spec file against its JSON Schema in spec/schema/. If the file does not fit, Ajv finds all its errors, and
// they are rewritten for the user. The library checks boards and symbol files by hand, so that it never needs Ajv.
import type { Ajv, ErrorObject } from 'ajv';
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { packagePath } from '../package-root.js';
import type { Place, Reporter } from '../../common/reporter.js';
import { closestName, didYouMean } from '../../common/suggest.js';
import { SpecTooLarge } from './editor.js';
import { fitsSchema, readSchema } from './fits-schema.js';
import { quoteJson } from '../../common/json.js';

type Node = Record<string, unknown>;

let ajv: Ajv | undefined;

/**
 * Patches the code that Ajv generates. That code copies its list of errors each time it adds to the list, which takes
 * quadratic time in a file with many errors.
 */
const appendInPlace = (code: string): string =>
  code.replace(/vErrors\.concat\(([\w.]+)\)/g, '($1.forEach((error) => vErrors.push(error)), vErrors)');

function createAjv(): Ajv {
  const { Ajv } = createRequire(import.meta.url)('ajv') as typeof import('ajv');
  // Our tests check the schemas themselves, so Ajv need not. Not optimising its code also saves start-up time.
  const created = new Ajv({
    allErrors: true,
    verbose: true,
    strict: false,
    meta: false,
    validateSchema: false,
    inlineRefs: false,
    code: { optimize: false, process: appendInPlace },
  });
  for (const name of readdirSync(packagePath('spec', 'schema')).filter((file) => file.endsWith('.schema.json'))) {
    created.addSchema(readSchema(name), name);
  }
  return created;
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: 'text in quotes',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  object: 'an object in { }',
  array: 'a list in [ ]',
};

const MAX_ERRORS = 10_000;

const either = (words: readonly string[]): string =>
  words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words[0];

interface Explanation {
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
}

function explainValue({ keyword, params, data, message, parentSchema }: ErrorObject, subject: string): Explanation {
  const invalid = (hint?: string, code = 'invalid-value'): Explanation => ({
    code,
    message: `${subject} cannot be ${quoteJson(data)}`,
    hint,
  });
  switch (keyword) {
    case 'type': {
      const types = [params.type as string | string[]].flat().filter((type) => type !== 'null');
      return invalid(`it takes ${either(types.map((type) => TYPE_NAMES[type]))}`, 'wrong-type');
    }
    case 'enum': {
      const choices = (params.allowedValues as unknown[]).filter((choice) => choice !== null);
      const suggestion = typeof data === 'string' ? didYouMean(data, choices.map(String)) : undefined;
      return invalid(suggestion ?? `it takes ${either(choices.map(quoteJson))}`);
    }
    case 'const':
      return subject === 'formatVersion'
        ? invalid(`this release reads version ${quoteJson(params.allowedValue)} of the format`, 'format-version')
        : invalid(`it must be ${quoteJson(params.allowedValue)}`);
    case 'pattern':
    case 'anyOf':
    case 'oneOf':
      return invalid((parentSchema?.patternErrorMessage ?? parentSchema?.description) as string | undefined);
    default:
      return invalid(`it ${message?.replace('NOT', 'not')}`);
  }
}

/** Drops the errors inside the alternatives of an `anyOf` or `oneOf`, and keeps the one error for the whole choice. */
function withoutAlternatives(errors: readonly ErrorObject[]): ErrorObject[] {
  const choices = errors.filter(({ keyword }) => keyword === 'anyOf' || keyword === 'oneOf');
  const chosenPaths = new Set(choices.map(({ instancePath }) => instancePath));
  const isWithin = (path: string): boolean =>
    chosenPaths.has(path) || (path !== '' && isWithin(path.slice(0, path.lastIndexOf('/'))));
  const summaries = ['if', 'propertyNames', 'anyOf', 'oneOf'];
  return [...errors.filter((error) => !summaries.includes(error.keyword) && !isWithin(error.instancePath)), ...choices];
}

/** Follows a JSON pointer, and returns the object and key of each step. */
function trailTo(root: Node, pointer: string): [Node, string][] {
  let node = root;
  return pointer
    .split('/')
    .slice(1)
    .map((escaped) => {
      const step: [Node, string] = [node, escaped.replaceAll('~1', '/').replaceAll('~0', '~')];
      node = node[step[1]] as Node;
      return step;
    });
}

/**
 * Reports each member that breaks the schema, and sets it to `undefined`. The rest of the file can then still be
 * checked, and no later check reports that member again as missing.
 */
export function checkSchema(schema: string, root: Node, reporter: Reporter): boolean {
  if (fitsSchema(schema, root)) return true;
  const validate = (ajv ??= createAjv()).getSchema(schema);
  if (!validate) throw new Error(`No schema ${schema}`);
  if (validate(root)) return true;

  const repairs: (() => void)[] = [];
  const misspelt = new Map<unknown, Set<string>>();
  const errors = withoutAlternatives(validate.errors ?? []);
  if (errors.length > MAX_ERRORS) {
    reporter.error(
      'too-many-items',
      [root],
      `the file breaks its schema in ${errors.length} places; ${MAX_ERRORS} are shown`,
    );
  }
  for (const error of errors
    .sort((a, b) => Number(a.keyword === 'required') - Number(b.keyword === 'required'))
    .slice(0, MAX_ERRORS)) {
    const trail = trailTo(root, error.instancePath);
    const last = trail.at(-1);
    const node = (last ? last[0][last[1]] : root) as Node;
    const named = trail.findLast(([parent]) => !Array.isArray(parent));
    const subject = named?.[1] ?? 'the file';
    const report = (at: Place, { code, message, hint }: Explanation): void =>
      reporter.error(code, at, message, { hint });

    if (typeof error.data === 'string' && typeof node === 'object') {
      // The error is about a key: Ajv's path then leads to the object, but its data is the key's text.
      const name = error.data;
      report([node, name, 'key'], { ...explainValue(error, 'a name'), code: 'invalid-name' });
      repairs.push(() => Reflect.deleteProperty(node, name));
    } else if (error.keyword === 'additionalProperties') {
      const key = error.params.additionalProperty as string;
      const known = Object.keys((error.parentSchema?.properties ?? {}) as object);
      const meant = closestName(key, known);
      const hint = meant ? `did you mean ${meant}?` : `it takes ${known.join(', ')}`;
      report([node, key, 'key'], { code: 'unknown-key', message: `${subject} has no key ${quoteJson(key)}`, hint });
      if (meant) misspelt.set(node, (misspelt.get(node) ?? new Set<string>()).add(meant));
      repairs.push(() => Reflect.deleteProperty(node, key));
      if (meant && !(meant in node)) repairs.push(() => (node[meant] = undefined));
    } else if (error.keyword === 'required') {
      const key = error.params.missingProperty as string;
      if (!misspelt.get(node)?.has(key)) report([node], { code: 'missing-key', message: `${subject} needs "${key}"` });
      repairs.push(() => (node[key] = undefined));
    } else {
      report(last ?? [root], explainValue(error, last === named ? subject : `an item of ${subject}`));
      if (named) repairs.push(() => (named[0][named[1]] = undefined));
    }
  }
  if (errors.length > MAX_ERRORS) throw new SpecTooLarge();
  for (const repair of repairs) repair();
  return false;
}

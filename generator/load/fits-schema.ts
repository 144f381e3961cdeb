// Says whether a value fits one of the schemas in spec/schema/, and no more than that. Ajv takes several times as long
// as a short run to load and to compile a schema, so it is kept for explaining a file that does not fit.
import { readFileSync } from 'node:fs';
import { isJsonObject } from '../../common/json.js';
import { packagePath } from '../package-root.js';

/** The keywords of JSON Schema that are implemented here. */
interface Schema {
  readonly $ref: string;
  readonly type: string | readonly string[];
  readonly const: unknown;
  readonly enum: readonly unknown[];
  readonly pattern: string;
  readonly minLength: number;
  readonly maxLength: number;
  readonly minimum: number;
  readonly maximum: number;
  readonly items: Subschema;
  readonly minItems: number;
  readonly maxItems: number;
  readonly uniqueItems: boolean;
  readonly required: readonly string[];
  readonly properties: Readonly<Record<string, Subschema>>;
  readonly additionalProperties: Subschema;
  readonly propertyNames: Subschema;
  readonly minProperties: number;
  readonly maxProperties: number;
  readonly allOf: readonly Subschema[];
  readonly if: Subschema;
  readonly then: Subschema;
  readonly else: Subschema;
}

type Subschema = Partial<Schema> | boolean;
type Test = (value: unknown) => boolean;

/** Keywords that test nothing by themselves. */
const PASSIVE = new Set('$schema $id title description patternErrorMessage definitions then else'.split(' '));

const TYPES: Readonly<Record<string, Test>> = {
  null: (value) => value === null,
  boolean: (value) => typeof value === 'boolean',
  string: (value) => typeof value === 'string',
  number: (value) => typeof value === 'number',
  integer: Number.isInteger,
  array: Array.isArray,
  object: isJsonObject,
};

type Keywords = {
  readonly [Key in keyof Schema]?: (given: Schema[Key], schema: Partial<Schema>, file: string) => Test;
};

/** A test may refuse a value that fits, since Ajv has the last word on a refusal. It must never accept a misfit. */
const KEYWORDS: Keywords = {
  $ref: (reference, _, file) => (value) => testAt(reference.startsWith('#') ? file + reference : reference)(value),
  type(names) {
    const tests = [names].flat().map((name) => TYPES[name]);
    return tests.length === 1 ? tests[0] : (value) => tests.some((test) => test(value));
  },
  const: (wanted) => (value) => value === wanted,
  enum: (choices) => (value) => choices.includes(value),
  pattern(source) {
    const pattern = new RegExp(source, 'u');
    return (value) => typeof value !== 'string' || pattern.test(value);
  },
  minLength: (min) => (value) => typeof value !== 'string' || [...value].length >= min,
  maxLength: (max) => (value) => typeof value !== 'string' || value.length <= max,
  minimum: (min) => (value) => typeof value !== 'number' || value >= min,
  maximum: (max) => (value) => typeof value !== 'number' || value <= max,
  items(schema, _, file) {
    const test = compile(schema, file);
    return (value) => !Array.isArray(value) || value.every(test);
  },
  minItems: (min) => (value) => !Array.isArray(value) || value.length >= min,
  maxItems: (max) => (value) => !Array.isArray(value) || value.length <= max,
  uniqueItems: () => (value) =>
    !Array.isArray(value) || (new Set(value).size === value.length && value.every((item) => typeof item !== 'object')),
  required: (keys) => (value) => !isJsonObject(value) || keys.every((key) => value[key] !== undefined),
  properties(schemas, _, file) {
    const tests = new Map(Object.keys(schemas).map((key) => [key, compile(schemas[key], file)]));
    return everyMember((key, member) => tests.get(key)?.(member) ?? true);
  },
  additionalProperties(schema, { properties = {} }, file) {
    const test = compile(schema, file);
    return everyMember((key, member) => Object.hasOwn(properties, key) || test(member));
  },
  propertyNames: (schema, _, file) => everyMember(compile(schema, file)),
  minProperties: (min) => (value) => !isJsonObject(value) || Object.keys(value).length >= min,
  maxProperties: (max) => (value) => !isJsonObject(value) || Object.keys(value).length <= max,
  allOf: (schemas, _, file) => allOf(schemas.map((schema) => compile(schema, file))),
  if(condition, { then: whenTrue = true, else: whenFalse = true }, file) {
    const [holds, ifTrue, ifFalse] = [condition, whenTrue, whenFalse].map((schema) => compile(schema, file));
    return (value) => (holds(value) ? ifTrue(value) : ifFalse(value));
  },
};

const everyMember =
  (test: (key: string, member: unknown) => boolean): Test =>
  (value) => {
    if (isJsonObject(value)) for (const key in value) if (!test(key, value[key])) return false;
    return true;
  };

const allOf = (tests: readonly Test[]): Test =>
  tests.length === 0 ? () => true : tests.reduce((first, second) => (value) => first(value) && second(value));

function compile(schema: Subschema, file: string): Test {
  if (typeof schema === 'boolean') return () => schema;
  const keywords = Object.keys(schema).filter((keyword) => !PASSIVE.has(keyword)) as (keyof Schema)[];
  return allOf(keywords.map((keyword) => KEYWORDS[keyword]?.(schema[keyword] as never, schema, file) ?? (() => false)));
}

const schemas = new Map<string, object>();

export function readSchema(file: string): object {
  const schema = schemas.get(file) ?? (JSON.parse(readFileSync(packagePath('spec', 'schema', file), 'utf8')) as object);
  schemas.set(file, schema);
  return schema;
}

const tests = new Map<string, Test>();

/** The test for a reference such as `chip.schema.json` or `definitions.schema.json#/definitions/name`. */
function testAt(reference: string): Test {
  const known = tests.get(reference);
  if (known) return known;
  const [file, ...path] = reference.split(/#?\//);
  const schema = path.reduce((node, key) => node[key as keyof object], readSchema(file));
  const test = compile(schema, file);
  tests.set(reference, test);
  return test;
}

/** False also if the schema has a keyword that is not implemented here. */
export const fitsSchema = (file: string, value: unknown): boolean => testAt(file)(value);

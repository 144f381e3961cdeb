import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { projectRoot } from '../cli/command.js';

const root = join(projectRoot, 'spec');
const files = readdirSync(root, { recursive: true }).filter((file) => file.endsWith('.json'));
const read = (file) => JSON.parse(readFileSync(join(root, file), 'utf8'));
const isSchema = (file) => file.endsWith('.schema.json');

// Strict, unlike the generator's Ajv, so that a mistake in a schema shows here.
const ajv = new Ajv({ allowUnionTypes: true, strictRequired: false, keywords: ['patternErrorMessage'] });
for (const file of files.filter(isSchema)) ajv.addSchema(read(file), basename(file));

it.each(files.filter((file) => !isSchema(file)))(
  '%s names its schema and format version, and meets that schema',
  (file) => {
    const content = read(file);
    expect(content.formatVersion).toBe(1);
    expect(files).toContain(join(dirname(file), content.$schema));
    expect(ajv.validate(basename(content.$schema), content), ajv.errorsText()).toBe(true);
  },
);

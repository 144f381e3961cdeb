// The entry of `tlcs900/generator`.
export { readChip, SpecError } from './analyse.js';
export type { MapReading } from './compare/index.js';
export type { ExportFormat } from './export/formats.js';
export { exportMap, type ExportOptions } from './export/index.js';
export { generate, type GenerateOptions, type GenerateResult } from './generate.js';
export type { Fact, Provenance } from './provenance.js';
export type { Problem } from '../common/problem.js';
export { validate, type ValidateOptions, type Validation } from './validate.js';

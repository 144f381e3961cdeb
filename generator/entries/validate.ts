export { READERS } from '../compare/read/index.js';
export type { Fact, Provenance } from '../provenance.js';
export { validate, type ValidateOptions, type Validation } from '../validate.js';

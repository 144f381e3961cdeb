export { assemble } from './assemble.js';
export { AssemblyError } from './problems.js';
export type { IncludeReader } from './source.js';
export type { SyntaxName } from './syntax.js';
export type { AssembleOptions, Assembly } from './types.js';

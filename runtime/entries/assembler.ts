export { assemble, type Assembly, type IncludeReader } from '../tools/assembler/index.js';

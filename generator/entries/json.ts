// The entry for reading any JSON file with the line and column of each value. It loads no schema validator.
export { JsonLoader } from '../load/json-loader.js';

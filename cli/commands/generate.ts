export { define } from '../../generator/entries/generate.js';

export { define } from '../command.js';

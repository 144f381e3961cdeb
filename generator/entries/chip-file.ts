// The entry for reading a chip file, which loads no emitter.
// The files in this folder are the generator as the project's own front ends see it. They are not published. There is
// one for each part that can be loaded on demand, so that a command loads only what it uses.
export { describeChipFile } from '../analyse.js';

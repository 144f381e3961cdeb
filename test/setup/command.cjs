// In `npm test`, every Node process that a test starts loads this file first.
const Module = require('node:module');

const { require: requireOriginal } = Module.prototype;
Module.prototype.require = function (name) {
  return requireOriginal.call(this, name === 'prettier' ? require.resolve('./cached-prettier.cjs') : name);
};

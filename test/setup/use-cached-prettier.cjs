// Preloaded into a command that generates a module; see `generatorVariables` in test/cli/command.ts.
const Module = require('node:module');

const { require: requireOriginal } = Module.prototype;
Module.prototype.require = function (name) {
  return requireOriginal.call(this, name === 'prettier' ? require.resolve('./cached-prettier.cjs') : name);
};

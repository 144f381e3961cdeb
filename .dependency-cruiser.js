// The import rules that `npm run lint` checks. docs/architecture.md describes the layers.
// Imports of types count like any other import.

/** Lowest first. A layer may import itself and the layers before it. */
const LAYERS = [
  { name: 'common', path: '^common/' },
  { name: 'generated', path: '^generated/' },
  { name: 'memory', path: '^runtime/memory/' },
  { name: 'cpu', path: '^runtime/cpu/' },
  { name: 'machine', path: '^runtime/machine/' },
  { name: 'peripherals', path: '^runtime/peripherals/' },
  { name: 'parts', path: '^runtime/parts/' },
  { name: 'api', path: '^runtime/api/' },
  { name: 'tools', path: '^runtime/tools/' },
  { name: 'entries', path: '^runtime/(index\\.ts$|entries/)' },
  { name: 'cli', path: '^cli/' },
];

const PROJECT_FILE = { dependencyTypes: ['local'] };
const BROWSER_CODE = { path: '^(common|generated|generator/support|runtime)/', pathNot: '^common/node/' };

const layerRules = LAYERS.slice(0, -1).map(({ name, path }, index) => ({
  name: `layer-${name}`,
  comment:
    `The layer "${name}" may not import a higher layer or the generator. Move the shared code down to a lower layer, ` +
    'or declare a narrow interface in the lower file and let the higher layer pass in an object that fits it.',
  from: { path },
  to: { ...PROJECT_FILE, pathNot: LAYERS.slice(0, index + 1).map((layer) => layer.path) },
}));

const rules = [
  {
    name: 'no-circular',
    comment:
      'These files import each other in a circle. Split one of them by job, or give the lower file a narrow ' +
      'interface of what it needs. Changing an import to `import type` does not break a circle.',
    from: {},
    to: { circular: true },
  },
  {
    name: 'no-unresolved',
    comment: 'The imported file or package was not found, so the other rules cannot check it. Correct the path.',
    from: {},
    to: { couldNotResolve: true },
  },
  ...layerRules,
  {
    name: 'runtime-file-outside-layers',
    comment: 'Move this file into one of the layers, or add its folder to LAYERS in .dependency-cruiser.js.',
    from: { path: '^runtime/', pathNot: LAYERS.map((layer) => layer.path) },
    to: {},
  },
  {
    name: 'peripherals-use-services',
    comment:
      "A built-in peripheral gets only what a user's peripheral gets. Use the services in generated/support. " +
      'If a service is missing, declare it in generator/support, regenerate, and implement it in runtime/machine.',
    from: { path: '^runtime/peripherals/' },
    to: { path: '^runtime/(machine|cpu|memory)/' },
  },
  {
    name: 'cli-uses-entries',
    comment:
      'The command line reaches the library only through its entries. Export what you need from a file in ' +
      'runtime/entries/ or generator/entries/, and import that file.',
    from: { path: '^cli/' },
    to: {
      ...PROJECT_FILE,
      pathNot: ['^(cli|common)/', '^package\\.json$', '^(runtime|generator)/(index\\.ts$|entries/)'],
    },
  },
  {
    name: 'generator-imports-only-common',
    comment:
      'The generator must run while generated/ is missing or out of date. Move the code that you need to common/, ' +
      'or to generator/support if generated code needs it too.',
    from: { path: '^generator/' },
    to: { ...PROJECT_FILE, pathNot: '^(generator|common)/' },
  },
  {
    name: 'generated-is-self-contained',
    comment:
      "A generated module must work alone in a user's project. Put the code in generator/support or common/, " +
      'from where the generator copies it, and regenerate. Never edit generated/ by hand.',
    from: { path: '^generated/' },
    to: { pathNot: '^generated/' },
  },
  {
    name: 'support-is-self-contained',
    comment:
      'generator/support is copied into every generated module, with the files of common/ that it imports. ' +
      'Move the code that you need into one of these two folders.',
    from: { path: '^generator/support/' },
    to: { pathNot: '^(generator/support|common)/' },
  },
  {
    name: 'no-node-api',
    comment:
      'This code also runs in a browser. Do the work that needs Node in cli/, in the generator or in common/node/, ' +
      'and pass the result in.',
    from: BROWSER_CODE,
    to: { dependencyTypes: ['core'] },
  },
  {
    name: 'no-common-node',
    comment:
      "This code also runs in a browser, and common/node/ uses Node's API. Call the helper from cli/ or from the " +
      'generator, and pass the result in.',
    from: BROWSER_CODE,
    to: { path: '^common/node/' },
  },
];

export default {
  forbidden: rules.map((rule) => ({ severity: 'error', ...rule })),
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
    skipAnalysisNotInRules: true,
  },
};

import { configDefaults, defineConfig } from 'vitest/config';
import { SlowFirstSequencer } from './test/setup/sequencer.js';

// Every core has a worker, so V8's background threads would only compete with the other workers.
const V8_FLAGS = [
  '--min-semi-space-size=32',
  '--max-semi-space-size=32',
  '--single-threaded-gc',
  '--expose-gc',
  '--wasm-num-compilation-tasks=0',
  // Most code runs too briefly to repay its optimisation. Only Node 20 has this flag.
  ...(process.versions.v8.startsWith('11.3.') ? ['--interrupt-budget=600000'] : []),
];

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/setup/build.js',
    setupFiles: ['test/setup/stack-traces.js', 'test/setup/collect-arenas.js'],
    // Machines share no state, so test files can share the loaded modules.
    isolate: false,
    maxWorkers: '100%',
    sequence: { sequencer: SlowFirstSequencer },
    // Vitest loads only the test files. Node loads all other TypeScript, with the hooks that worker.js registers.
    execArgv: [...V8_FLAGS, '--import', new URL('test/setup/worker.js', import.meta.url).href],
    server: { deps: { external: [/(?<!\.test)\.ts$/] } },
    // In watch mode, Vitest cannot tell which tests import a file that Node has loaded.
    forceRerunTriggers: [...configDefaults.forceRerunTriggers, '**/!(*.test).ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

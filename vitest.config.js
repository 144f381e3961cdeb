import { configDefaults, defineConfig } from 'vitest/config';
import { SlowFirstSequencer } from './test/setup/sequencer.js';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/setup/build.js',
    setupFiles: 'test/setup/stack-traces.js',
    // Machines share no state, so test files can share the loaded modules.
    isolate: false,
    maxWorkers: '100%',
    sequence: { sequencer: SlowFirstSequencer },
    // Vitest loads only the test files. Node loads all other TypeScript, with the hooks that worker.js registers.
    execArgv: ['--import', new URL('test/setup/worker.js', import.meta.url).href],
    server: { deps: { external: [/(?<!\.test)\.ts$/] } },
    // In watch mode, Vitest cannot tell which tests import a file that Node has loaded.
    forceRerunTriggers: [...configDefaults.forceRerunTriggers, '**/!(*.test).ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

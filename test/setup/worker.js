// Runs in each of Vitest's workers, before any test is loaded.
import { register } from 'node:module';

process.setSourceMapsEnabled(true);
register('./typescript-hooks.js', import.meta.url);

// Node parses these certificates at every start, which doubles the time of a short command. Only installs need them.
if (process.env.TLCS900_FULL_TESTS !== '1') delete process.env.NODE_EXTRA_CA_CERTS;

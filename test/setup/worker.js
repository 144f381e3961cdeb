// Runs in each of Vitest's workers, before any test is loaded.
import { register } from 'node:module';
import { fileURLToPath } from 'node:url';

process.setSourceMapsEnabled(true);
register('./typescript-hooks.js', import.meta.url);

// A full run starts the command exactly as a user does.
if (process.env.TLCS900_FULL_TESTS !== '1') {
  const preload = JSON.stringify(fileURLToPath(new URL('command.cjs', import.meta.url)));
  process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} --require ${preload}`;
  // Node parses these certificates at every start, which doubles the time of a short command. Only installs need them.
  delete process.env.NODE_EXTRA_CA_CERTS;
}

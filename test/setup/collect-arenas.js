// An interpreting machine reserves a large buffer that V8 does not count as in use, so hundreds may wait for collection.
// Linux then refuses to fork the worker, and a test that starts the command fails.
import { afterEach } from 'vitest';

const MAX_BUFFER_BYTES = 4 * 2 ** 30;

afterEach(() => {
  if (process.memoryUsage().arrayBuffers > MAX_BUFFER_BYTES) globalThis.gc();
});

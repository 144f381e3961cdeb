// Finds the system's programs that some tests need, such as socat.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Set by .ci/run, where no test may be skipped. */
export const fullRun = process.env.TLCS900_FULL_TESTS === '1';

export const findTool = (name) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

/** For `it.skipIf(lacks('socat'))`. In a full run the test is not skipped, and fails if the tool is missing. */
export const lacks = (...tools) => !fullRun && !tools.every(findTool);

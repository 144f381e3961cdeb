import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** The build defines this in the command's bundle, which is in dist/command/. */
declare const COMMAND_FOLDER: string | undefined;

// Other code runs from its source or from any bundle, and so finds the root by the package's name, which is slower.
const root =
  typeof COMMAND_FOLDER === 'string'
    ? join(COMMAND_FOLDER, '../..')
    : dirname(createRequire(import.meta.url).resolve('tlcs900/package.json'));

export const packagePath = (...parts: string[]): string => join(root, ...parts);

/** Whether this is a clone of the project, and not an installed package. */
export const isCheckout = (): boolean => existsSync(packagePath('generator', 'main.ts'));

import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// Find the root by the package's name, since this code runs both from its source and from the bundle.
const root = dirname(createRequire(import.meta.url).resolve('tlcs900/package.json'));

export const packagePath = (...parts: string[]): string => join(root, ...parts);

/** Whether this is a clone of the project, and not an installed package. */
export const isCheckout = (): boolean => existsSync(packagePath('generator', 'main.ts'));

// Those of Node's own modules that a short run may not need. Together they take a tenth of its time to load.
import { createRequire } from 'node:module';

interface NodeModules {
  'node:os': typeof import('node:os');
  'node:stream': typeof import('node:stream');
  'node:tty': typeof import('node:tty');
  'node:v8': typeof import('node:v8');
}

export const loadNodeModule = <Name extends keyof NodeModules>(name: Name): NodeModules[Name] =>
  createRequire(import.meta.url)(name) as NodeModules[Name];

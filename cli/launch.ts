#!/usr/bin/env node
// The executable that npm installs. It starts the bundle of cli/main.ts, from cached bytecode if there is any.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { canCache, canWriteCache, readCache, writeCache } from './code-cache.js';

const filename = join(__dirname, '../command/bundle.js');
const cachedData = canCache ? readCache(filename) : undefined;
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });

// The cache holds only the functions that have been called, so it is written after a successful run of firmware.
const runsFirmware = process.argv[2] === 'run' && !process.argv.some((word) => word === '--help' || word === '-h');
if (canCache && !cachedData && runsFirmware && canWriteCache(filename)) {
  process.env.TLCS900_WRITE_CACHE = '1';
  process.on('exit', (status) => status === 0 && writeCache(filename, script.createCachedData()));
}

// In a vm.Script, import() is experimental and does not survive the cache. So plugins are imported from here.
const importModule = (url: string): Promise<unknown> => import(url);

type Bundle = (require: NodeJS.Require, filename: string, folder: string, load: typeof importModule) => void;
(script.runInThisContext() as Bundle)(require, filename, dirname(filename), importModule);

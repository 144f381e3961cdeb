#!/usr/bin/env node
// The executable that npm installs. It starts the bundle of cli/main.ts, from cached bytecode if there is any.
import { isAscii } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { canCache, canWriteCache, readCache, writeCache } from './code-cache.js';

const filename = join(__dirname, '../command/bundle.js');
// Reading a chip file needs much code, whose bytecode would slow every other start. So it has a cache of its own.
const readsChip = process.argv.some((word) => /^--chip(=|$)/.test(word));
const cache = `${filename}.${readsChip ? 'chip.' : ''}${process.version}.cache`;
const cachedData = canCache ? readCache(cache, filename) : undefined;
const source = readFileSync(filename);
// Decoding Latin-1 is a plain copy, which is faster than decoding UTF-8.
const script = new Script(source.toString(isAscii(source) ? 'latin1' : 'utf8'), { filename, cachedData });

// The cache holds only the functions that have been called, so it is written after a successful run of firmware.
const runsFirmware = process.argv[2] === 'run' && !process.argv.some((word) => word === '--help' || word === '-h');
if (canCache && !cachedData && runsFirmware && canWriteCache(filename)) {
  // A run that has to change V8's flags removes this variable.
  process.env.TLCS900_WRITE_CACHE = '1';
  process.on('exit', (status) => {
    if (status === 0 && process.env.TLCS900_WRITE_CACHE) writeCache(cache, filename, script.createCachedData());
  });
}

// In a vm.Script, import() is experimental and does not survive the cache. So plugins are imported from here.
const importModule = (url: string): Promise<unknown> => import(url);

type Bundle = (require: NodeJS.Require, filename: string, folder: string, load: typeof importModule) => void;
(script.runInThisContext() as Bundle)(require, filename, dirname(filename), importModule);

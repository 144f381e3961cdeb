#!/usr/bin/env node
// The executable that npm installs. It starts a bundle of cli/main.ts, from cached bytecode if there is any.
import { isAscii } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { type CachePlan, canCache, canWriteCache, readCache, writeCache } from './code-cache.js';
import { needsGenerator } from './generator-use.js';

const filename = join(
  __dirname,
  '../command',
  needsGenerator(process.argv.slice(2)) ? 'with-generator.js' : 'bundle.js',
);
const cachePath = `${filename}.${process.version}.cache`;
const cache = canCache ? readCache(cachePath, filename) : undefined;
const source = readFileSync(filename);
// Decoding Latin-1 is a plain copy, which is faster than decoding UTF-8.
const script = new Script(source.toString(isAscii(source) ? 'latin1' : 'utf8'), {
  filename,
  cachedData: cache?.bytecode,
});

// The first successful run of firmware writes the cache, and the first long one completes it. The build sets the
// variable, so that each of its runs adds to the cache.
const runsFirmware = process.argv[2] === 'run' && !process.argv.some((word) => word === '--help' || word === '-h');
const isExtending = process.env.TLCS900_EXTEND_CACHE !== undefined;
const mayWrite = canCache && runsFirmware && (isExtending || !cache?.isComplete) && canWriteCache(filename);
const plan: CachePlan = { mayWrite, hasTranslated: isExtending };
process.on('exit', (status) => {
  if (status === 0 && plan.mayWrite && (plan.hasTranslated || !cache))
    writeCache(cachePath, filename, { bytecode: script.createCachedData(), isComplete: plan.hasTranslated });
});

// In a vm.Script, import() is experimental and does not survive the cache. So plugins are imported from here.
const importModule = (url: string): Promise<unknown> => import(url);

type Bundle = (
  require: NodeJS.Require,
  filename: string,
  folder: string,
  load: typeof importModule,
  plan: CachePlan,
) => void;
(script.runInThisContext() as Bundle)(require, filename, dirname(filename), importModule, plan);

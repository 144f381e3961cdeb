// Keeps what users have of a release, for releases.test.ts: npx tsx test/releases/capture.ts BUILT_CHECKOUT NAME
// A file that this has written is never written again.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import ts from 'typescript';
import { commandsIn } from './flags.js';

const [checkout, name] = [resolve(process.argv[2]), process.argv[3]];
const folder = mkdtempSync(join(tmpdir(), 'tlcs900-'));
const tlcs900 = (...args) =>
  execFileSync(process.execPath, [join(checkout, 'dist/cli/main.js'), ...args], { cwd: folder, encoding: 'utf8' });

cpSync(join(checkout, 'examples/derived-chip'), folder, { recursive: true });
cpSync(join(checkout, 'examples/demo.asm'), join(folder, 'demo.asm'));
cpSync(join(checkout, 'spec'), join(folder, 'spec'), { recursive: true });
tlcs900('generate', 'my-chip.json', '--out', 'my-chip');

const types = join(checkout, 'dist/types');
const entries = ['runtime', 'generator'].map((entry) => join(types, entry, 'index.d.ts'));
for (const { fileName } of ts.createProgram(entries, { module: ts.ModuleKind.NodeNext }).getSourceFiles()) {
  if (fileName.startsWith(types)) cpSync(fileName, join(folder, 'types', relative(types, fileName)));
}

const paths = readdirSync(folder, { recursive: true }).filter((path) => /\.\w+$/.test(path));
const files = Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(folder, path), 'utf8')]));
const help = Object.fromEntries(commandsIn(tlcs900('--help')).map((command) => [command, tlcs900(command, '--help')]));
const archive = join(import.meta.dirname, `../data/releases/${name}.json.gz`);
writeFileSync(archive, gzipSync(JSON.stringify({ help, files }), { level: 9 }), { flag: 'wx' });
rmSync(folder, { recursive: true });

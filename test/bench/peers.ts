import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findTool } from '../outside-tools.js';
import { referencePath } from '../reference-data.js';
import { timed } from './processes.js';

const DEBIAN_MAME = '/usr/games/mame';

/** A peer that times itself, and checks the checksum itself, prints `NAME SECONDS MIPS`. */
function secondsOf(peer, { name, checksum }, { status, stdout, stderr, seconds }) {
  const own = new RegExp(`^${name} ([\\d.]+) [\\d.]+$`, 'm').exec(stdout);
  if (status === 0 && own) return Number(own[1]);
  if (status === 0 && stdout.includes(checksum)) return seconds;
  throw new Error(`${peer} failed on ${name}, or did not print ${checksum}:\n${stdout}${stderr}`);
}

/** A peer that times itself reads the checksum and the count of instructions from a table beside the image. */
export function writeExpected({ name, image, checksum }, instructions) {
  writeFileSync(join(dirname(image), 'expected.tsv'), `${name}\t${checksum}\t${instructions}\n`);
}

/** Undefined if MAME is not installed. */
export function findMame() {
  if (!process.env.MAME && !findTool('mame') && !existsSync(DEBIAN_MAME)) return undefined;
  const run = (image) => timed(process.execPath, [referencePath('workloads/mame-peer'), image]);
  return { name: 'MAME', measure: (program) => secondsOf('MAME', program, run(program.image)) };
}

/** From `NAME=COMMAND`. The shell runs the command, with the image's path as its last argument. */
export function parsePeer(text) {
  const [, name, line] = /^([^=\s]+)=(.+)$/s.exec(text) ?? [text, text.split(/\s/)[0], text];
  const run = (image) => timed(`${line} "${image}"`, [], { shell: true });
  return { name, measure: (program) => secondsOf(name, program, run(program.image)) };
}

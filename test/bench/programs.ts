import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assemble, writeImage } from '../../runtime/index.js';
import { readTable, referencePath } from '../reference-data.js';
import { assembleFirmware, FIRMWARE } from './firmware.js';
import { lukewarm } from './lukewarm.js';

const own = (name) => join(import.meta.dirname, 'programs', name);
const read = (name) => readFileSync(existsSync(own(name)) ? own(name) : referencePath(`workloads/${name}`), 'utf8');
const asChecksum = (value) => (value % 2 ** 32).toString(16).toUpperCase().padStart(8, '0');

/** MAME's machine has its RAM elsewhere. */
const forMame = (text) => text.replace(/^(RAM_BASE\s+equ\s+)1000H/m, '$14000H');

/**
 * Writes each program to a folder as NAME.hex, and describes it. A program either halts with a `checksum`, or runs for
 * `milliseconds`. Those marked `compute` use no peripheral, so they are written as NAME.mame.hex too, and MAME confirms
 * their checksums.
 */
export function writePrograms(folder, milliseconds) {
  const workloads = readTable('workloads/expected.tsv').map(({ name, checksum }) => {
    for (const file of [`${name}.hex`, `${name}.mame.hex`]) {
      copyFileSync(referencePath(`workloads/${file}`), join(folder, file));
    }
    return { name, group: 'workloads', checksum, compute: true };
  });
  const checksumOf = (name) => workloads.find((workload) => workload.name === name).checksum;

  function write({ name, source = read(`${name}.asm`), ...program }) {
    const build = (file, adapt) => {
      const image = assemble(source, { file: name, include: (name) => ({ name, content: adapt(read(name)) }) });
      writeFileSync(join(folder, file), writeImage(image, 'hex'));
      return image;
    };
    if (program.compute) build(`${name}.mame.hex`, forMame);
    const start = build(`${name}.hex`, (text) => text).symbols.get('start');
    return { name, group: 'shapes', entry: start?.value, ...program };
  }

  const firmware = FIRMWARE.map((program) => {
    writeFileSync(join(folder, `${program.name}.hex`), writeImage(assembleFirmware(program.name), 'hex'));
    return { group: 'firmware', milliseconds, ...program };
  });

  const { source, checksum } = lukewarm();
  return [
    ...workloads,
    ...firmware,
    ...[
      { name: 'calls', checksum: 'B4916623', compute: true },
      { name: 'scanner', checksum: '9B529465', compute: true },
      { name: 'strings', checksum: 'E190979F', compute: true },
      {
        name: 'interrupted',
        checksum: checksumOf('qsort'),
        isSound: ({ cpu, seconds }) => Math.abs(cpu.banks[12] / seconds / 20_000 - 1) < 0.01,
      },
      { name: 'slow-memory', checksum: checksumOf('vm') },
      { name: 'lukewarm', source, checksum: asChecksum(checksum) },
      { name: 'polling', checksum: asChecksum(60_000) },
      { name: 'bit-banging', checksum: asChecksum(200_000) },
      { name: 'asleep', checksum: asChecksum(3_600_000) },
      { name: 'rewriting', checksum: asChecksum((500_000 * 500_001) / 2) },
    ].map(write),
  ].map((program) => ({ ...program, image: join(folder, `${program.name}.hex`) }));
}

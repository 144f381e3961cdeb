// A scenario is a program, the hardware that it runs on, and a script for the host.
import { readChip } from '../../../generator/index.js';
import { assemble } from '../../../runtime/index.js';
import { assembleFirmware } from '../../bench/firmware.js';
import { fullRun } from '../../outside-tools.js';
import { chooser, picker } from '../../seeded.js';
import { DATA, randomProgram } from '../cpu/random-program.js';
import { CHIPS } from '../firmware.js';
import { BOARD, CHIP_FILE, PAGED, WINDOW } from './hardware.js';
import { registerProgram } from './program.js';
import { RELATIVE_CLOCK, relativeProgram } from './relative-program.js';
import { WIRING } from './relative-statements.js';
import { randomInput, randomScript } from './script.js';
import { BUFFER, PATCHED, TICKS } from './statements.js';

let gadgetChip;

const codeOf = (image) => [...image.lines.keys()];

/** Every third seed has a board, and every fourth a user's peripheral. */
export function randomScenario(seed) {
  const pick = picker(3000 + seed);
  const [board, gadget] = [seed % 3 === 1 ? BOARD : undefined, seed % 4 === 2];
  const chip = gadget ? (gadgetChip ??= readChip(CHIP_FILE)) : undefined;
  const source = registerProgram(pick, { board, gadget });
  const image = assemble(source, { chip });
  const hot = codeOf(image).filter((address) => address >= image.symbols.get('again').value && address < 0xfffe00);
  const script = randomScript(pick, {
    cycles: 400_000,
    places: {
      code: [...hot, PATCHED, PATCHED + 4, WINDOW, WINDOW + 4],
      data: [TICKS, TICKS + 4, TICKS + 8, BUFFER, BUFFER + 9, PATCHED + 2, 0x2ff0, 0x2ffc, PAGED, WINDOW + 2],
    },
    input: () => randomInput(pick, [BUFFER, PATCHED + 2, PATCHED + 6, TICKS]),
  });
  return { source, image, chip, board, script };
}

/** A program for the blocks of the TMP91FY42 or the TMP91C815. Every fourth seed sleeps for seconds. */
export function relativeScenario(relative, seed) {
  const pick = picker(6000 + seed);
  const of = chooser(pick);
  const { inputs, outputs, slowOutputs } = WIRING[relative];
  const sleeps = seed % 4 === 1;
  const source = relativeProgram(relative, pick, { sleeps });
  const image = assemble(source, { chip: new CHIPS[relative]().system.chip });
  const after = () => pick(10_000);
  const script = randomScript(pick, {
    cycles: sleeps ? 8_000_000 : 400_000,
    places: {
      code: codeOf(image),
      data: [TICKS, TICKS + 4, BUFFER],
      outputs: sleeps ? slowOutputs : outputs,
      registers: ['SBI0DBR', 'SYSCR1', 'P7'],
    },
    input: () =>
      of([
        () => ['wave', of(inputs), after(), 1 + pick(300), 1 + 2 * pick(10)],
        () => ['i2c', pick(1000)],
        () => ['pulse', 'NMI', after(), 100],
        () => ['pulse', of(['NMI', 'NMI', 'RESET']), after(), 100],
        () => ['send', pick(2), [pick(256), pick(256)], pick(2) === 0],
      ])(),
  });
  return { source, image, relative, clock: RELATIVE_CLOCK, pins: { SDA: 1, SCL: 1 }, outputs, script };
}

/** A program of random-program.ts, which has more kinds of instruction and fewer register accesses. */
export function instructionScenario(seed) {
  const pick = picker(5000 + seed);
  const source = randomProgram(pick);
  const image = assemble(source);
  const data = [...DATA, 0x2380, 0x2fe0, 0x1007e0].map((address) => address + pick(24));
  return { source, image, script: randomScript(pick, { cycles: 200_000, places: { code: codeOf(image), data } }) };
}

/** A program of the benchmark, which the host only watches and cuts. */
export function firmwareScenario({ name, board, pins, analog }, seed) {
  const pick = picker(4000 + 100 * seed + name.charCodeAt(1) + name.length);
  const image = assembleFirmware(name);
  const data = Array.from({ length: 8 }, () => chooser(pick)([0x1000, 0x1100, 0x1200, 0x2ff0, PAGED]) + pick(16));
  const script = randomScript(pick, { cycles: fullRun ? 400_000 : 100_000, places: { code: codeOf(image), data } });
  return { image, board, pins, analog, script };
}

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { analyse } from '../../generator/analyse.js';
import { SpecError } from '../../generator/index.js';
import { Machine } from '../../runtime/index.js';
import { batchSize } from '../seeded.js';
import { derive } from './specs.js';

const SEED = 829;
const EACH = batchSize(1, 16);
const JUMP_TO_ITSELF = [0x68, 0xfe];

const { chip: builtIn } = analyse();
const removals = (part, items) => items.map(({ name }) => ({ [part]: { [name]: null } }));
const eachRegister = (...changes) =>
  builtIn.registers.flatMap(({ name }) => changes.map((change) => ({ registers: { [name]: change } })));
const eachField = (change) =>
  builtIn.registers.flatMap(({ name, fields }) =>
    fields.map((field) => ({ registers: { [name]: { fields: { [field.name]: change } } } })),
  );

const EDITS = {
  'a peripheral or a memory less': [
    ...removals('peripherals', builtIn.peripherals),
    ...removals('memory', builtIn.memory),
  ],
  'a pin or an interrupt less': [...removals('pins', builtIn.pins), ...removals('interrupts', builtIn.interrupts)],
  'a register less': eachRegister(null),
  'a field less': eachField(null),
  'a moved register': eachRegister({ address: '0x0FFF' }),
  'another access or reset value': eachRegister({ access: 'read-only' }, { access: 'write-only' }, { reset: '0xFF' }),
  'an extreme constant': builtIn.peripherals.flatMap(({ name, constants }) =>
    constants.flatMap(({ name: key }) =>
      [0, 0xffffffff].map((value) => ({ peripherals: { [name]: { constants: { [key]: value } } } })),
    ),
  ),
};

/** Writes arbitrary bytes to every register and reads them back, while time passes. */
function exercise(chip) {
  const mcu = new Machine(chip, { engine: 'interpreter' });
  mcu.writeMemory(0xff0000, JUMP_TO_ITSELF);
  mcu.writeMemory(0xffff00, [0x00, 0x00, 0xff]);
  mcu.reset();
  const registers = Object.values(mcu.sfr);
  for (const bytes of fc.sample(fc.uint8Array({ minLength: 256, maxLength: 256 }), { seed: SEED, numRuns: 6 })) {
    registers.forEach((register, index) => register.write(bytes[index]));
    mcu.run('200us');
    for (const register of registers) expect(register.readByte()).toBeLessThan(0x100);
  }
  expect(Number.isSafeInteger(mcu.cycles)).toBe(true);
}

it.each(Object.entries(EDITS))('a chip with %s is either refused at a place, or runs', (_, edits) => {
  const [chosen] = fc.sample(fc.shuffledSubarray(edits, { minLength: edits.length }), { seed: SEED, numRuns: 1 });
  for (const edit of chosen.slice(0, EACH)) {
    try {
      exercise(derive(edit).chip());
    } catch (error) {
      expect.soft(error, `${JSON.stringify(edit)} ${error.stack}`).toBeInstanceOf(SpecError);
      expect.soft(error.message, JSON.stringify(edit)).toContain('my-chip.json:');
    }
  }
});

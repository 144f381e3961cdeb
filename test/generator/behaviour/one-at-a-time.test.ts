// Renames or removes one name of the real spec at a time. Each edit is refused at its line, or changes no behaviour.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import fc from 'fast-check';
import { applyEdits, findNodeAtLocation, modify, parseTree } from 'jsonc-parser';
import { expect, it } from 'vitest';
import { describeChip } from '../../../generator/describe.js';
import { maskOf } from '../../../generator/support/fields.js';
import { Machine, Tmp91c815, Tmp91c829, Tmp91fy42 } from '../../../runtime/index.js';
import { projectRoot } from '../../cli/command.js';
import { busyMachine } from '../../runtime/busy-machine.js';
import { batchSize, picker } from '../../seeded.js';
import { registersOf } from '../specs.js';
import { copyCheckout } from './checkout.js';

const SEED = 829;
const EACH = batchSize(1, 10);
const CHIPS = { tmp91c829: Tmp91c829.chip, tmp91fy42: Tmp91fy42.chip, tmp91c815: Tmp91c815.chip };

/** The members of every object in `node` whose path is wanted. */
function membersOf(node, isWanted, path = []) {
  if (typeof node !== 'object' || node === null) return [];
  return Object.entries(node).flatMap(([key, child]) => [
    ...(isWanted(path) && !path.includes('except') ? [{ path: [...path, key], value: child }] : []),
    ...membersOf(child, isWanted, [...path, key]),
  ]);
}

const readJson = (file) => JSON.parse(readFileSync(join(projectRoot, file), 'utf8'));
const chipFileOf = (name) => `spec/chips/${name}.json`;
const CHIP_SPECS = Object.keys(CHIPS).map((name) => [name, readJson(chipFileOf(name))]);

/** The first chip that has this part of a kind's file. The CPU's files belong to the default chip. */
function chipWith(file, [part, feature]) {
  const hasPart = ({ kinds }, { kind, features }) =>
    posix.join('spec/chips', kinds[kind]) === file && (part !== 'features' || features?.[feature]);
  const found = CHIP_SPECS.find(([, spec]) => Object.values(spec.peripherals).some((each) => hasPart(spec, each)));
  return (found ?? CHIP_SPECS[0])[0];
}

/** Whether a feature has this name only to change a member of the plain kind. */
const isPatch = (kind, [part, , ...inner]) =>
  part === 'features' && inner.length > 0 && inner.reduce((node, key) => node?.[key], kind) !== undefined;

function namesIn(folder, isWanted) {
  const files = readdirSync(join(projectRoot, folder)).filter((name) => name.endsWith('.json'));
  return files.flatMap((name) => {
    const file = `${folder}/${name}`;
    const json = readJson(file);
    return membersOf(json, isWanted)
      .filter(({ path }) => !/^\d+$/.test(path.at(-1)) && !isPatch(json, path))
      .map((member) => ({ file, chipName: chipWith(file, member.path), ...member }));
  });
}

const under = (key) => (path) => path.at(-1) === key;
const NAMES = {
  registers: namesIn('spec/peripherals', under('registers')),
  // Without a field that has `readsAs`, its register rightly reads otherwise.
  fields: namesIn('spec/peripherals', under('fields')).filter(({ value }) => !value.readsAs),
  'named values': namesIn('spec/peripherals', (path) => path.at(-1) === 'values' || path.at(-2) === 'valueSets'),
  constants: namesIn('spec/peripherals', under('constants')),
  'signals and interrupts': namesIn('spec/peripherals', (path) => ['signals', 'interrupts'].includes(path.at(-1))),
  features: namesIn('spec/peripherals', under('features')),
  operations: namesIn('spec/cpu/instructions', under('operations')),
};

const keyNode = (text, path) => findNodeAtLocation(parseTree(text), path).parent.children[0];
const renamed = (name) => (/^[a-z]/.test(name) ? `my${name}` : `MY${name}`);

/** Each gives the new text of the name's file, and of the chip file. */
const EDITS = {
  'renamed on its line'(text, path, chipText) {
    const { offset, length, value } = keyNode(text, path);
    return [`${text.slice(0, offset)}"${renamed(value)}"${text.slice(offset + length)}`, chipText];
  },
  'renamed all through the spec'(text, path, chipText) {
    const name = path.at(-1);
    const word = new RegExp(`(?<=["\\s.])${name.replace(/[{}]/g, '\\$&')}(?=["\\s.<])`, 'g');
    const isInChip = path.at(-2) === 'features' || (path[0] !== 'operations' && /^[A-Z]/.test(name));
    const inChip = isInChip ? chipText.replace(word, renamed(name)) : chipText;
    return [
      text.replace(word, (match, at) => (/^[a-z]/.test(name) && text[at - 1] !== '"' ? match : renamed(name))),
      inChip,
    ];
  },
  removed: (text, path, chipText) => [applyEdits(text, modify(text, path, undefined, {})), chipText],
};

const bitsOf = ({ fields }) => Object.values(fields).reduce((bits, field) => bits | maskOf(field), 0);

/** Each register that the edited chip still has, with the bits that it has not lost. */
function commonRegisters(chip, original) {
  const kept = Object.values(registersOf(chip));
  return Object.values(registersOf(original)).flatMap((register) => {
    const { address, access, reset } = register;
    const same = kept.find((other) => other.address === address && other.access === access);
    return same ? [{ address, reset, bits: 0xff & ~(bitsOf(register) & ~bitsOf(same)) }] : [];
  });
}

const outcomeOf = (mcu, chip) => ({
  time: [mcu.cycles, mcu.instructions],
  cpu: mcu.cpu.getState(),
  serial: [mcu.serial(0).output, mcu.serial(1).output],
  pins: Object.values(chip.pins).map(({ name }) => mcu.pins[name].level),
  diagnostics: mcu.diagnostics.map(({ code }) => code),
});

/** What the TMP91C829's firmware that keeps every peripheral busy sees, and then arbitrary writes to every register. */
function behaviourOf(chip, registers) {
  const busy = chip.name === Tmp91c829.chip.name && busyMachine({ engine: 'interpreter' }, chip);
  if (busy) busy.run('4ms');

  const mcu = new Machine(chip, { engine: 'interpreter' });
  mcu.writeMemory(0xff0000, [0x68, 0xfe]); // JR $
  mcu.writeMemory(0xffff00, [0x00, 0x00, 0xff]);
  mcu.reset();
  const accessors = new Map(Object.values(mcu.sfr).map((register) => [register.address, register]));
  const pick = picker(SEED);
  const reads = Array.from({ length: 12 }, () => {
    for (const { address, reset, bits } of registers)
      accessors.get(address).write((pick(256) & bits) | (reset & ~bits));
    mcu.run('300us');
    return registers.map(({ address, bits }) => accessors.get(address).readByte() & bits).join();
  });
  return [busy && outcomeOf(busy, chip), outcomeOf(mcu, chip), reads];
}

const cases = Object.keys(NAMES).flatMap((what) => Object.keys(EDITS).map((how) => [what, how]));

it.each(cases)('of the %s, one is %s', { timeout: 60_000 * EACH }, (what, how) => {
  const checkout = copyCheckout();
  const names = NAMES[what];
  const shuffled = fc.shuffledSubarray(names, { minLength: names.length });
  const [chosen] = fc.sample(shuffled, { seed: SEED + how.length, numRuns: 1 });
  for (const { file, path, chipName } of chosen.slice(0, EACH)) {
    const chipFile = chipFileOf(chipName);
    const edit = `${file}: ${path.join('.')}`;
    const [text, chipText] = [checkout.read(file), checkout.read(chipFile)];
    const [newText, newChipText] = EDITS[how](text, path, chipText);
    checkout.write(file, newText);
    checkout.write(chipFile, newChipText);
    // As in `generate`, the default chip goes first. It checks the features of the shared kinds.
    const first = checkout.analyse();
    const { chip, problems } =
      first.chip && chipName !== 'tmp91c829' ? checkout.analyse(checkout.path(chipFile)) : first;
    checkout.write(file, text);
    checkout.write(chipFile, chipText);

    if (chip) {
      const [edited, original] = [describeChip(chip), CHIPS[chipName]];
      const registers = commonRegisters(edited, original);
      expect.soft(behaviourOf(edited, registers), edit).toEqual(behaviourOf(original, registers));
      continue;
    }
    // Any other error is the spec's own: a reference to the name is left dangling.
    const refusals = problems.filter(({ code }) => code === 'unsupported-change');
    for (const { message } of refusals) expect.soft(message, edit).toMatch(/runtime\/|the emulator has no behaviour/);
    if (how !== 'renamed on its line' || refusals.length === 0) continue;
    const line = text.slice(0, keyNode(text, path).offset).split('\n').length;
    expect.soft(refusals, edit).toContainEqual(expect.objectContaining({ file: checkout.path(file), line }));
  }
});

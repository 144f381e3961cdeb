// Runs every validator rule on a resolved chip. A new rule goes into the file of this folder that has its subject, and
// its code into codes.ts. docs/validation.md lists the steps.
import type { DraftChip, Peripheral } from '../model.js';
import type { Context } from '../resolve/context.js';
import { checkAddresses, hasRomNamed } from './addresses.js';
import { checkBehaviour, type Runtime } from './behaviour.js';
import { checkRegister } from './fields.js';
import { checkInterrupts } from './interrupts.js';
import { checkNames } from './names.js';
import { checkWiring } from './wiring.js';

function checkSize(
  { files }: Context,
  chip: DraftChip,
  { name, builtIn, registers, interrupts, signals, spec }: Peripheral,
): void {
  if (registers.length === 1) files.info('single-register', [spec], `${name} has only one register`);
  if (registers.length + interrupts.length + signals.length === 0 && !builtIn && !hasRomNamed(chip, name)) {
    files.warning('no-registers', [spec], `${name} has no registers, interrupts or signals`);
  }
}

function checkOscillator(context: Context, chip: DraftChip, key: 'oscillator' | 'lowOscillator'): void {
  const [range, spec] = [chip[key], chip.spec[key]];
  if (!spec || !range || !(range.min <= 0 || range.default < range.min || range.default > range.max)) return;
  const at = context.latest([spec, 'default'], [spec, 'min'], [spec, 'max']);
  context.files.error('invalid-value', at, 'the oscillator needs 0 < min <= default <= max');
}

export function checkChip(context: Context, chip: DraftChip, runtime?: Runtime): void {
  checkOscillator(context, chip, 'oscillator');
  checkOscillator(context, chip, 'lowOscillator');
  for (const peripheral of chip.peripherals) checkSize(context, chip, peripheral);
  for (const { registers } of [...chip.peripherals, ...chip.kinds.flatMap((kind) => [kind, ...kind.withEachFeature])]) {
    for (const register of registers) checkRegister(context, register);
  }
  checkNames(context, chip);
  checkAddresses(context, chip);
  checkInterrupts(context, chip);
  checkWiring(context, chip);
  checkBehaviour(context, chip, runtime);
}

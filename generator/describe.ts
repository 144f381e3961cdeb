// Reduces the model to the `ChipDescription` that the runtime gets: plain data, without descriptions, sources and
// places in files.
import type { Chip, Field, Interrupt, Memory, Peripheral, Pin, Register } from './model.js';
import { separateStorage } from './resolve/links.js';
import type {
  ChipDescription,
  FieldLayout,
  InterruptDescription,
  MemoryRegion,
  PeripheralLayout,
  PinDescription,
  RegisterLayout,
} from './support/chip-description.js';
import { byKey } from './collections.js';

function pick<From, Key extends keyof From>(from: From, ...keys: Key[]): Pick<From, Key> {
  return Object.fromEntries(keys.filter((key) => from[key] !== undefined).map((key) => [key, from[key]])) as Pick<
    From,
    Key
  >;
}

const describeField = (field: Field): FieldLayout => ({
  ...pick(field, 'name', 'shift', 'width', 'access'),
  ...(field.values && { values: field.values.map((value) => pick(value, 'name', 'code', 'quantity')) }),
  ...pick(field, 'reserved', 'mustWrite', 'readsAs', 'clearedOnRead', 'selfClearing', 'addressLines'),
});

const describeRegister = (register: Register, storage?: number): RegisterLayout => ({
  ...pick({ ...register, storage }, 'name', 'address', 'storage', 'access', 'reset', 'undefinedMask'),
  ...pick(register, 'readModifyWrite', 'separateWrite', 'protected'),
  fields: byKey(register.fields, describeField),
});

function describeChipSelects({ signals }: Peripheral): Pick<PeripheralLayout, 'chipSelects'> {
  const chipSelects = signals.filter(({ chipSelect }) => chipSelect).map(({ name }) => name);
  return chipSelects.length > 0 ? { chipSelects } : {};
}

const describePeripheral = (peripheral: Peripheral, storage: ReadonlyMap<Register, number>): PeripheralLayout => ({
  ...pick(peripheral, 'name', 'kind', 'builtIn'),
  ...(peripheral.features.length > 0 && {
    features: Object.fromEntries(peripheral.features.map((name) => [name, true])),
  }),
  registers: byKey(peripheral.registers, (register) => describeRegister(register, storage.get(register))),
  interrupts: byKey(peripheral.interrupts, ({ name }) => name),
  signals: byKey(peripheral.signals, ({ name }) => name),
  ...describeChipSelects(peripheral),
  constants: byKey(peripheral.constants, ({ value }) => value),
  ...pick(peripheral, 'runsInIdle'),
});

const describeMemory = (memory: Memory): MemoryRegion =>
  pick(memory, 'kind', 'start', 'bootStart', 'bootOnly', 'size', 'width', 'waits');

const describeInterrupt = (interrupt: Interrupt): InterruptDescription => ({
  ...pick(
    interrupt,
    'name',
    'aliases',
    'origin',
    'vector',
    'fixedLevel',
    'level',
    'flag',
    'clearCode',
    'dmaStartVector',
  ),
  ...(interrupt.trigger && { trigger: pick(interrupt.trigger, 'signal', 'falling', 'levelMode', 'bothEdges') }),
  ...pick(interrupt, 'releasesHalt', 'releasesHaltWhenMasked'),
  ...(interrupt.trap && { trap: true }),
});

const describePin = (pin: Pin): PinDescription => ({
  ...pick(pin, 'name', 'aliases', 'data', 'direction', 'pullUp', 'openDrain', 'alwaysOpenDrain', 'strap'),
  functions: pin.functions.map((connection) => pick(connection, 'signal', 'direction', 'when', 'inverted')),
});

export function describeChip(chip: Chip): ChipDescription {
  const storage = separateStorage(chip);
  return {
    name: chip.name,
    cpu: chip.cpu.description,
    oscillator: pick(chip.oscillator, 'default', 'min', 'max'),
    ...(chip.lowOscillator && { lowOscillator: pick(chip.lowOscillator, 'default', 'min', 'max') }),
    ...pick(chip, 'supplyVolts'),
    memory: Object.fromEntries(chip.memory.map((memory) => [memory.name, describeMemory(memory)])),
    peripherals: chip.peripherals.map((peripheral) => describePeripheral(peripheral, storage)),
    interrupts: chip.interrupts.map(describeInterrupt),
    pins: chip.pins.map(describePin),
  };
}

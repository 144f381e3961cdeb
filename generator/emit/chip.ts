// Emits the chip's part of a generated module: stubs, layouts, accessor types, wiring, chip.ts and index.ts.
import { StructureKind } from 'ts-morph';
import { describeChip } from '../describe.js';
import type { Chip } from '../model.js';
import { sentence } from '../text.js';
import type { PinDescription } from '../support/chip-description.js';
import { emitAccessors } from './accessors.js';
import { emitStub } from './stub.js';
import {
  exportConstant,
  exportType,
  importTypes,
  importValues,
  literalOf,
  unionOf,
  type Statements,
} from './typescript.js';

/** The members that are written in hex, each with its number of digits. */
const HEX_DIGITS = new Map(
  Object.entries({
    address: 4,
    start: 6,
    bootStart: 6,
    size: 4,
    reset: 2,
    undefinedMask: 2,
    vector: 2,
    clearCode: 2,
    dmaStartVector: 2,
  }),
);

const literal = (value: unknown): string =>
  literalOf(value, { hexDigits: (path) => HEX_DIGITS.get(path.at(-1) ?? '') });

const reexport = (moduleSpecifier: string, ...namedExports: string[]): Statements[number] => ({
  kind: StructureKind.ExportDeclaration,
  moduleSpecifier,
  namedExports,
});

const table = (name: string, type: string, rows: readonly unknown[]): Statements => [
  importTypes('../support/chip-description.js', type),
  exportConstant(name, `readonly ${type}[]`, literal(rows)),
];

/** The name of a kind's generated files: `ad-converter` for `AdConverter`. */
const fileNameOf = (kind: string): string => kind.replace(/(?<=[a-z\d])[A-Z]/g, '-$&').toLowerCase();

const layoutName = ({ name }: { name: string }): string => `layout${name}`;

function signalNames({ signals, peripherals, interrupts }: Chip): string[] {
  const declared = [...peripherals.flatMap((peripheral) => peripheral.signals), ...signals].map(({ name }) => name);
  return [...new Set([...declared, ...interrupts.flatMap(({ trigger }) => trigger?.signal ?? [])])];
}

function functionNames(pins: readonly PinDescription[]): string[] {
  const signals = new Set(pins.flatMap(({ functions }) => functions.map(({ signal }) => signal)));
  for (const { name } of pins) signals.delete(name);
  return [...signals];
}

/** The statements of each file, by its path in the module. */
export function emitChip(chip: Chip): Map<string, Statements> {
  const { name, oscillator, memory, peripherals, interrupts, pins } = describeChip(chip);
  const files = new Map<string, Statements>();
  const imports: Statements = [];
  const registerTypes: string[] = [];

  for (const kind of chip.kinds) {
    const file = fileNameOf(kind.name);
    const isOfKind = (peripheral: { kind: string }): boolean => peripheral.kind === kind.name;
    files.set(`peripherals/${file}.ts`, emitStub(kind));

    const layouts = peripherals.filter(isOfKind);
    if (layouts.length === 0) continue;
    files.set(`layouts/${file}.ts`, [
      importTypes('../support/chip-description.js', 'PeripheralLayout'),
      ...layouts.map((layout) => exportConstant(layoutName(layout), 'PeripheralLayout', literal(layout))),
    ]);
    imports.push(importValues(`./layouts/${file}.js`, ...layouts.map(layoutName)));

    const registers = chip.peripherals.filter(isOfKind).flatMap((peripheral) => peripheral.registers);
    if (registers.length === 0) continue;
    files.set(`accessors/${file}.ts`, emitAccessors(kind.name, registers));
    imports.push(importTypes(`./accessors/${file}.js`, `${kind.name}Registers`));
    registerTypes.push(`${kind.name}Registers`);
  }

  files.set('wiring/interrupts.ts', table('interrupts', 'InterruptDescription', interrupts));
  files.set('wiring/pins.ts', table('pins', 'PinDescription', pins));
  const members = [
    `name: ${literal(name)}, cpu, oscillator: ${literal(oscillator)}, memory: ${literal(memory)}`,
    `peripherals: [${peripherals.map(layoutName).join(', ')}], interrupts, pins`,
  ];
  files.set('chip.ts', [
    ...imports,
    importValues('./cpu/index.js', 'cpu'),
    importTypes('./support/chip-description.js', 'TypedChip'),
    importValues('./wiring/interrupts.js', 'interrupts'),
    importValues('./wiring/pins.js', 'pins'),
    exportType('Registers', registerTypes.join(' & ') || 'object', 'An accessor for each register.'),
    exportType('PinName', unionOf(pins.map((pin) => pin.name)), 'The name of a pin.'),
    exportType(
      'PinFunctionName',
      unionOf(functionNames(pins)),
      'The name of a function of a pin, which can be used in place of the name of that pin.',
    ),
    exportType('InterruptName', unionOf(interrupts.map((interrupt) => interrupt.name)), 'The name of an interrupt.'),
    exportType('SignalName', unionOf(signalNames(chip)), 'The name of a signal: a line between peripherals and pins.'),
    exportConstant(
      'chip',
      'TypedChip<Registers, PinName | PinFunctionName>',
      `{ ${members.join(', ')} }`,
      sentence(chip.description),
    ),
  ]);
  files.set('index.ts', [
    reexport(
      './chip.js',
      'chip',
      'type InterruptName',
      'type PinFunctionName',
      'type PinName',
      'type Registers',
      'type SignalName',
    ),
    reexport('./cpu/index.js'),
    reexport('./support/chip-description.js', 'type PeripheralLayout'),
    reexport('./support/services.js'),
    ...chip.kinds.map((kind) => reexport(`./peripherals/${fileNameOf(kind.name)}.js`, `${kind.name}Stub`)),
  ]);
  return files;
}

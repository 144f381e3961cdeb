// Emits the chips' part of a generated module: stubs, layouts, accessor types, wiring, chip.ts and index.ts.
import { StructureKind } from 'ts-morph';
import { groupBy } from '../collections.js';
import { describeChip } from '../describe.js';
import type { Chip, Variant } from '../model.js';
import { sentence } from '../text.js';
import type { PeripheralLayout, PinDescription } from '../support/chip-description.js';
import { AccessorEmitter } from './accessors.js';
import { emitRelatives } from './relatives.js';
import { stubKindsOf } from './stub-kind.js';
import { emitStub } from './stub.js';
import {
  exportConstant,
  exportType,
  importPath,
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

const DESCRIPTION = 'support/chip-description.ts';

/** The name of a kind's generated files: `ad-converter` for `AdConverter`. */
const fileNameOf = (kind: string): string => kind.replace(/(?<=[a-z\d])[A-Z]/g, '-$&').toLowerCase();

const layoutName = ({ name }: { name: string }): string => `layout${name}`;

function signalNames({ signals, peripherals, interrupts }: Chip): string[] {
  const declared = [...peripherals.flatMap((peripheral) => peripheral.signals), ...signals].map(({ name }) => name);
  return [...new Set([...declared, ...interrupts.flatMap(({ trigger }) => trigger?.signal ?? [])])];
}

function functionNames(pins: readonly PinDescription[]): string[] {
  const signals = new Set(
    pins.flatMap(({ aliases = [], functions }) => [...aliases, ...functions.map(({ signal }) => signal)]),
  );
  for (const { name } of pins) signals.delete(name);
  return [...signals];
}

const nameTypes = (chip: Chip): Statements => [
  exportType('PinName', unionOf(chip.pins.map((pin) => pin.name)), 'The name of a pin.'),
  exportType(
    'PinFunctionName',
    unionOf(functionNames(chip.pins)),
    'The name of a function of a pin, which can be used in place of the name of that pin.',
  ),
  exportType('InterruptName', unionOf(chip.interrupts.map(({ name }) => name)), 'The name of an interrupt.'),
  exportType('SignalName', unionOf(signalNames(chip)), 'The name of a signal: a line between peripherals and pins.'),
];

/** The folder of a chip's own files. The first chip's are at the top of the module. */
const folderOf = (chip: Chip, index: number): string => (index === 0 ? '' : `chips/${chip.name.toLowerCase()}/`);

/** Emits the chips of one module. A layout or a register's type that an earlier chip has is imported from there. */
class ChipEmitter {
  readonly files = new Map<string, Statements>();
  /** The file of each layout that has been emitted, by the layout's text. */
  private readonly layoutFiles = new Map<string, string>();
  private readonly accessors = new AccessorEmitter();

  emit(chip: Chip, folder: string): void {
    const description = describeChip(chip);
    const { peripherals, interrupts, pins } = description;
    const path = `${folder}chip.ts`;
    const imports: Statements = [];
    const registerTypes: string[] = [];

    for (const { name: kind } of chip.kinds) {
      const isOfKind = (peripheral: { kind: string }): boolean => peripheral.kind === kind;
      const layouts = this.emitLayouts(`${folder}layouts/${fileNameOf(kind)}.ts`, peripherals.filter(isOfKind));
      for (const [file, shared] of layouts)
        imports.push(importValues(importPath(path, file), ...shared.map(layoutName)));

      const registers = chip.peripherals.filter(isOfKind).flatMap((peripheral) => peripheral.registers);
      if (registers.length === 0) continue;
      const accessors = `${folder}accessors/${fileNameOf(kind)}.ts`;
      this.files.set(accessors, this.accessors.emit(accessors, chip.name, kind, registers));
      imports.push(importTypes(importPath(path, accessors), `${kind}Registers`));
      registerTypes.push(`${kind}Registers`);
    }

    this.emitTable(`${folder}wiring/interrupts.ts`, 'interrupts', 'InterruptDescription', interrupts);
    this.emitTable(`${folder}wiring/pins.ts`, 'pins', 'PinDescription', pins);
    const members = Object.entries(description).map(([key, value]) => {
      if (key === 'peripherals') return `${key}: [${peripherals.map(layoutName).join(', ')}]`;
      return ['cpu', 'interrupts', 'pins'].includes(key) ? key : `${key}: ${literal(value)}`;
    });
    this.files.set(path, [
      ...imports,
      importValues(importPath(path, 'cpu/index.ts'), 'cpu'),
      importTypes(importPath(path, DESCRIPTION), 'TypedChip'),
      importValues('./wiring/interrupts.js', 'interrupts'),
      importValues('./wiring/pins.js', 'pins'),
      exportType('Registers', registerTypes.join(' & ') || 'object', 'An accessor for each register.'),
      ...nameTypes(chip),
      exportConstant(
        'chip',
        'TypedChip<Registers, PinName | PinFunctionName>',
        `{ ${members.join(', ')} }`,
        sentence(chip.description),
      ),
    ]);
  }

  private emitTable(path: string, name: string, type: string, rows: readonly unknown[]): void {
    this.files.set(path, [
      importTypes(importPath(path, DESCRIPTION), type),
      exportConstant(name, `readonly ${type}[]`, literal(rows)),
    ]);
  }

  /** Emits the layouts that are new. Returns all of them, by the file that has them. */
  private emitLayouts(path: string, layouts: readonly PeripheralLayout[]): Map<string, PeripheralLayout[]> {
    const byFile = groupBy(layouts, (layout) => this.layoutFiles.get(literal(layout)) ?? path);
    const own = byFile.get(path);
    if (!own) return byFile;
    for (const layout of own) this.layoutFiles.set(literal(layout), path);
    this.files.set(path, [
      importTypes(importPath(path, DESCRIPTION), 'PeripheralLayout'),
      ...own.map((layout) => exportConstant(layoutName(layout), 'PeripheralLayout', literal(layout))),
    ]);
    return byFile;
  }
}

const indexOf = (kinds: readonly Variant[]): Statements => [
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
  ...kinds.map((kind) => reexport(`./peripherals/${fileNameOf(kind.name)}.js`, `${kind.name}Stub`)),
];

/** The statements of each file, by its path in the module. */
export function emitChips(chips: readonly Chip[]): Map<string, Statements> {
  const emitter = new ChipEmitter();
  chips.forEach((chip, index) => emitter.emit(chip, folderOf(chip, index)));
  const kinds = stubKindsOf(chips);
  return new Map([
    ...kinds.map((kind) => [`peripherals/${fileNameOf(kind.name)}.ts`, emitStub(kind)] as const),
    ...emitter.files,
    ...(chips.length > 1 ? [['chips/relatives.ts', emitRelatives(chips)] as const] : []),
    ['index.ts', indexOf(kinds)],
  ]);
}

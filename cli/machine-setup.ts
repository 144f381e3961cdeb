// Builds the machine that the command line of `run` or `debug` describes, ready to start.
import { type Command, Option } from 'commander';
import { hex } from '../common/hex.js';
import { InputError } from '../common/input-error.js';
import { parseFrequency } from '../common/units.js';
import { chipNameOf, loadMachineFactory, type MachineFactory } from '../runtime/entries/chips.js';
import type { Image } from '../runtime/entries/images.js';
import {
  type AnyMachine,
  checkDiagnosticCode,
  chipOf,
  isInBootMode,
  type MachineOptions,
} from '../runtime/entries/machine.js';
import { applyAnalogArguments } from './analog.js';
import { collect, collectList, inContext, parsedBy } from './arguments.js';
import { CHIP_OPTION, loadChip } from './chip.js';
import { type ClockOptions, clockSettings } from './clocks.js';
import { addImageOptions, type ImageOptions, loadImages, resolveAddress } from './images.js';
import { applyLoadArguments } from './loads.js';
import { applyPinArguments, parsePinArgument, startingLevels } from './pins.js';
import type { PluginHost } from './plugins/host.js';
import { builtInChipOf, readSnapshotFile, resumeMachine } from './resume.js';
import { tuneOptimiser, limitMemory } from './tune-node.js';

export interface SetupOptions extends ImageOptions, ClockOptions {
  readonly load?: readonly string[];
  readonly entry?: string;
  readonly resume?: string;
  readonly chip?: string;
  readonly board?: string;
  readonly plugin?: readonly string[];
  readonly pin?: readonly string[];
  readonly analog?: readonly string[];
  readonly boot?: boolean;
  readonly engine?: 'translator' | 'interpreter';
  readonly strict?: boolean;
  readonly silence?: readonly string[];
}

export function addSetupOptions(command: Command): void {
  command.argument('[image...]', 'Intel HEX, S-records, raw binaries or .asm sources').optionsGroup('Images:');
  addImageOptions(command)
    .addOption(
      new Option('--load <place=image>', "load into a bank or a board's memory: 3=a.hex, rom=b.bin; repeatable")
        .argParser(collect)
        .conflicts('resume'),
    )
    .option('--entry <address>', 'start at this address or label instead of the reset vector')
    .option('--resume <file>', 'go on from a snapshot; no image is needed')
    .optionsGroup('Hardware:')
    .option(...CHIP_OPTION)
    .option('--board <file>', 'JSON: what ROM and RAM is fitted (default: all external space is RAM)')
    .option('--plugin <file>', 'an ES module of yours that exports peripherals or setup(mcu); repeatable', collect)
    .option('--pin <name=level[@time]>', 'drive a pin to 0 or 1, or let go with z: P70=1@2ms; repeatable', collect)
    .option('--analog <name=volts[@time]>', 'apply a voltage: AN0=1.25@2ms, VREFH=3.3; repeatable', collect)
    .addOption(new Option('--boot', 'start in the boot ROM; no image is needed').conflicts('resume'))
    .option('--clock <frequency>', 'the oscillator, such as 14.7456MHz', parsedBy(parseFrequency))
    .option(
      '--low-clock <frequency>',
      "the low-speed oscillator of a chip that has one, or 'none' (default: 32.768kHz)",
    )
    .addOption(
      new Option('--engine <name>', 'what runs the code; results are the same').choices(['translator', 'interpreter']),
    )
    .optionsGroup('Diagnostics:')
    .option('--strict', 'the first diagnostic stops the run with exit 1')
    .option('--silence <codes>', 'do not report these, separated by commas; repeatable', collectList);
}

function checkResetVector(machine: AnyMachine, files: readonly string[], { entry, segments }: Image): void {
  const { addressBits, vectors } = chipOf(machine).cpu;
  // Memory that no image has filled reads as all zeros or all ones, and no code can start at either.
  if (machine.cpu.pc !== 0 && machine.cpu.pc !== 2 ** addressBits - 1) return;
  const likely = hex(entry ?? segments.at(0)?.address ?? 0, 6);
  throw new InputError(
    `${files.join(', ')}: there is no reset vector at ${hex(vectors.base + vectors.reset, 6)}; ` +
      `say where to start with --entry, such as --entry ${likely}`,
  );
}

function buildMachine(factory: MachineFactory, options: MachineOptions, plugins?: PluginHost): AnyMachine {
  try {
    return factory(options);
  } catch (error) {
    plugins?.checkPeripherals(factory, options);
    throw error;
  }
}

export async function setUpMachine(
  files: readonly string[],
  options: SetupOptions,
  plugins?: PluginHost,
): Promise<AnyMachine> {
  const { engine, strict, silence = [], entry, resume, boot } = options;
  if (options.chip !== undefined && !chipNameOf(options.chip) && engine !== 'interpreter') tuneOptimiser();
  const saved = resume === undefined ? undefined : readSnapshotFile(resume);
  const chip = await loadChip(options.chip ?? (saved && builtInChipOf(saved)));
  const factory = await loadMachineFactory(chip);
  const clocks = clockSettings(options, chip);
  const image = await loadImages(files, options, chip);
  limitMemory(image);
  const board = options.board === undefined ? undefined : (await import('./board.js')).readBoard(options.board, chip);
  const pins = (options.pin ?? []).map((text) => parsePinArgument(text, chip));
  await plugins?.load();
  const peripherals = plugins?.peripherals ?? {};
  for (const code of silence) checkDiagnosticCode(code, '--silence', Object.keys(peripherals).length > 0);

  const settings = { ...clocks, engine, strict, silence, board, boot, peripherals, pins: startingLevels(pins) };
  const create = (snapshot?: Uint8Array): AnyMachine =>
    buildMachine(factory, { ...settings, resume: snapshot }, plugins);
  const setUp = plugins?.hasSetup ? plugins.setUp.bind(plugins) : undefined;
  const machine = saved ? await resumeMachine(saved, image, create, setUp) : create();
  const needsImage = resume === undefined && !isInBootMode(machine);
  if (needsImage && files.length === 0 && !options.load) throw new InputError('name an image to run (see --help)');
  if (resume === undefined) {
    await applyLoadArguments(machine, options.load ?? [], options);
    inContext(files.join(', '), () => machine.load(image));
    await setUp?.(machine);
  }

  if (entry !== undefined)
    machine.cpu.setState({ pc: resolveAddress('--entry', entry, machine.images[0] ?? image, chip) });
  else if (needsImage) checkResetVector(machine, [...files, ...(options.load ?? [])], image);
  applyPinArguments(machine, pins);
  applyAnalogArguments(machine, options.analog ?? []);
  return machine;
}

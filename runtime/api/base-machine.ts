// The machine as users see it: loading, running, registers, pins and snapshots. machine.ts adds the waits for tests,
// which are written against this class.
import { createAccessor, type RegisterBus } from '../../generated/support/accessors.js';
import { integerFrom, isWithin, orNumeral, refuseSurplus } from '../../common/arguments/checks.js';
import { guardNames, refuseAssignments } from '../../common/arguments/members.js';
import type { TypedChip } from '../../generated/support/chip-description.js';
import { InputError } from '../../common/input-error.js';
import type { CpuRegisters } from '../cpu/registers.js';
import { peripheralFactory } from './peripheral-factory.js';
import { terminalsOf, type Terminal } from './terminal.js';
import { BOOT } from '../machine/board/address-map.js';
import { analogInputsOf, type AnalogInput, type AnalogName } from './analog.js';
import { aChip, anImage, aPlace, checkDiagnosticCode, memoryContents, resolvePlace } from './arguments.js';
import { checkBoard } from '../machine/board/check-board.js';
import type { Device } from '../machine/board/device.js';
import { loadSegments, noMemoryAt } from '../machine/board/load-segments.js';
import { registersOf } from '../machine/chip-registers.js';
import type { Diagnostic } from '../machine/diagnostics/diagnostics.js';
import type { Image } from '../memory/image.js';
import { aSnapshot, checkRunLimit, machineOptions, type MachineOptions, type RunOptions } from './machine-options.js';
import { checkLevels } from '../machine/pins/pin-names.js';
import { pinsOf, type Pin } from './pin.js';
import { DebugInfo } from './debug-info.js';
import { copyPlain } from '../machine/snapshot/plain-data.js';
import { readSnapshot, restoreSnapshot, saveSnapshot } from '../machine/snapshot/snapshot.js';
import type { StopReason } from '../machine/stop-reason.js';
import { System } from '../machine/system.js';
import { checkCanStart } from '../machine/diagnostics/start-check.js';
import { cyclesIn, parseFrequency, type Duration } from '../../common/units.js';

const stepCount = integerFrom(1);

/** One chip with its memory: all of `Machine` except the waits for tests. */
export class BaseMachine<Registers = unknown, PinName extends string = string> {
  /** @internal */
  readonly system: System;
  /** @internal Whether any peripheral is the user's, and so may have diagnostic codes of its own. */
  readonly hasOwnPeripherals: boolean;
  readonly cpu: CpuRegisters;
  readonly #strict: boolean;
  #sfr: Registers | undefined;
  #pins: Record<PinName, Pin> | undefined;
  #analog: Record<AnalogName, AnalogInput> | undefined;
  #debugInfo: DebugInfo | undefined;
  #terminals: ReadonlyMap<number, Terminal> | undefined;

  static {
    refuseAssignments(this, { pins: 'use pins.NAME.drive(level)', sfr: 'use sfr.NAME.write(value)' });
  }

  constructor(chip: TypedChip<Registers, PinName>, options: MachineOptions = {}) {
    aChip(chip, 'new Machine: the chip');
    const subject = `a machine of the ${chip.name}`;
    machineOptions(options, subject);
    const snapshot = options.resume === undefined ? undefined : readSnapshot(options.resume, chip.name);
    const { engine = 'translator', board = snapshot?.board, silence = [], strict, onDiagnostic } = options;
    const silenced = [...silence];
    this.hasOwnPeripherals = Object.keys(options.peripherals ?? {}).length > 0;
    for (const code of silenced) checkDiagnosticCode(code, `${subject}: silence`, this.hasOwnPeripherals);
    const boardMemories = board === undefined ? undefined : checkBoard(board, chip);
    const system = (this.system = new System(chip, {
      hertz: parseFrequency(options.clock ?? snapshot?.hertz ?? board?.clock ?? chip.oscillator.default),
      translate: engine === 'translator',
      createPeripheral: peripheralFactory(chip, options.peripherals),
      drives: checkLevels(chip, board?.pins, options.pins, options.boot ? { [BOOT]: 0 } : {}),
      board: board && copyPlain(board, 'the board'),
      boardMemories,
    }));
    this.cpu = system.cpu;
    if (snapshot) restoreSnapshot(this.system, snapshot);
    for (const code of silenced) system.diagnostics.silenced.add(code);
    if (onDiagnostic) system.diagnostics.listeners.add(onDiagnostic);
    this.#strict = Boolean(strict);
    if (strict) system.diagnostics.listeners.add(() => system.sequencer.stop('diagnostic'));
  }

  /** The special function registers, by the manual's names. */
  get sfr(): Registers {
    if (this.#sfr) return this.#sfr;
    const { chip, registerSpace } = this.system;
    const bus: RegisterBus = registerSpace;
    const layouts = registersOf(chip);
    const accessors = Object.fromEntries(layouts.map((layout) => [layout.name, createAccessor(layout, bus)]));
    const missing = `the ${chip.name} has no register`;
    return (this.#sfr = guardNames(accessors, { missing, change: '.write(value)' }) as Registers);
  }

  /** The pins, by the manual's names and by those of their functions: `P80`, or `TXD0`. */
  get pins(): Readonly<Record<PinName, Pin>> {
    return (this.#pins ??= pinsOf(this) as Record<PinName, Pin>);
  }

  /** The AD converter's inputs, and the ends of its reference. */
  get analog(): Readonly<Record<AnalogName, AnalogInput>> {
    return (this.#analog ??= analogInputsOf(this.system));
  }

  /** @internal What has been loaded, for its symbols and source lines. */
  get images(): readonly Image[] {
    return this.system.images;
  }

  /** @internal The cycle at which the last run was meant to end. */
  get horizon(): number {
    return this.system.horizon;
  }

  /** Since power-on. A repeat such as LDIR is one instruction. */
  get instructions(): number {
    return this.system.sequencer.instructions;
  }

  /** Since power-on, halted time included. */
  get states(): number {
    return this.system.clocks.states.ticks;
  }

  /** Oscillator cycles since power-on. */
  get cycles(): number {
    return this.system.scheduler.now;
  }

  /** Chip time since power-on. */
  get seconds(): number {
    return this.cycles / this.system.hertz;
  }

  get diagnostics(): Diagnostic[] {
    return Array.from(this.system.diagnostics.seen.values(), (diagnostic) => ({ ...diagnostic }));
  }

  /** @internal By channel number. */
  get terminals(): ReadonlyMap<number, Terminal> {
    return (this.#terminals ??= terminalsOf(this.system.peripherals));
  }

  /** The terminal at a serial channel. */
  serial(channel: number): Terminal {
    const terminal = this.terminals.get(channel);
    if (terminal) return terminal;
    integerFrom(0)(channel, 'serial: the channel');
    const channels = [...this.terminals.keys()].join(', ') || 'none';
    throw new InputError(`the ${this.system.chip.name} has no serial channel ${channel}; it has ${channels}`);
  }

  /** Puts an image in memory. A machine that has not run yet will start at the image's reset vector. */
  load(image: Image): void {
    anImage(image, 'load: the image');
    refuseSurplus(arguments.length, 1, 'load takes one image; place a dump with readImage(bytes, { base })');
    loadSegments(this.system.addressMap, this.system.chip.cpu.addressBits, image.segments);
    this.system.images = [...this.images, image];
    if (this.cycles === 0) this.system.engine.interpreter.loadResetVector();
  }

  /** @internal */
  get debugInfo(): DebugInfo {
    if (this.#debugInfo?.images !== this.images) this.#debugInfo = new DebugInfo(this.images);
    return this.#debugInfo;
  }

  /** The value of a loaded image's symbol. A number stands for itself. */
  addressOf(place: string | number): number {
    if (typeof place === 'string') return this.debugInfo.symbolValue(place);
    aPlace(place, 'addressOf: the place');
    return place;
  }

  /**
   * Puts hardware of your own on the external bus.
   * @returns A function that takes it away.
   */
  attach(device: Device): () => void {
    return this.system.addressMap.external.attach(device);
  }

  /** Looks at memory or registers, with no side effect. */
  readMemory(place: string | number, length: number): Uint8Array {
    const address = resolvePlace(this, place, 'readMemory');
    const { bus, engine } = this.system;
    const { addressMask } = engine.interpreter.layout;
    const space = addressMask + 1;
    if (!isWithin(length, 0, space)) orNumeral(integerFrom(0, space))(length, 'readMemory: the length');
    return Uint8Array.from({ length }, (_, index) => bus.peek((address + index) & addressMask));
  }

  /** Changes RAM or ROM. Registers are written through `sfr`. */
  writeMemory(place: string | number, bytes: ArrayLike<number>): void {
    const address = resolvePlace(this, place, 'writeMemory');
    memoryContents(bytes, 'writeMemory: the data');
    const missing = address >= 0 ? this.system.bus.load(address, Uint8Array.from(bytes)) : address;
    if (missing === undefined) return;
    const isRegister = missing >= 0 && missing < this.system.registers.length;
    throw noMemoryAt(missing, isRegister ? 'registers are written through sfr' : undefined);
  }

  /** As a pulse on the RESET pin, but in no time. */
  reset(): void {
    this.system.reset();
  }

  /** A snapshot of the whole machine, as the bytes of a file. */
  save(): Uint8Array {
    refuseSurplus(arguments.length, 0, 'save takes no argument, and gives bytes; use writeFileSync(path, mcu.save())');
    return saveSnapshot(this.system);
  }

  /** Goes back, or on, to a snapshot of this chip with this clock and board. Listeners stay. */
  restore(snapshot: Uint8Array): void {
    aSnapshot(snapshot, 'restore: the snapshot');
    restoreSnapshot(this.system, readSnapshot(snapshot, this.system.chip.name));
  }

  /** Runs for a time, or to the first of several limits; with none, until the CPU halts for good. */
  run(limit: Duration | RunOptions = {}): StopReason {
    checkRunLimit(limit);
    refuseSurplus(arguments.length, 1, 'run takes one argument; give several limits as { time, instructions }');
    const options = typeof limit === 'string' ? { time: limit } : limit;
    const { time, instructions = Infinity, stopWhenHalted = time === undefined } = options;
    const cycles = time === undefined ? Infinity : cyclesIn(time, this.system.hertz);
    if (cycles === Infinity && instructions === Infinity && !this.#strict) checkCanStart(this.system);
    return this.runCycles(cycles, Number(instructions), stopWhenHalted || cycles === Infinity);
  }

  /**
   * Runs one instruction, or `count`. On the way the CPU takes any interrupt that is due, or sleeps until one comes.
   * @returns `instructions`, or else why it stopped sooner: `halted` if nothing can wake the CPU.
   */
  step(count = 1): StopReason {
    stepCount(count, 'step: the count');
    return this.runCycles(Infinity, count, true);
  }

  /** @internal Runs that follow one another add up exactly, as `horizon` makes up for each one's overshoot. */
  runCycles(cycles: number, instructions: number, stopWhenIdle: boolean, pauseAfter = Infinity): StopReason {
    if (this.system.runState.running) {
      throw new InputError(
        'a listener cannot run the machine that calls it; note what it heard, and act after the run',
      );
    }
    const cycle = this.horizon + cycles;
    const reason = this.system.sequencer.run({
      cycle,
      pause: this.horizon + pauseAfter,
      instructions: this.instructions + instructions,
      stopWhenIdle,
    });
    this.system.horizon = Math.min(cycle, this.cycles);
    return reason;
  }
}

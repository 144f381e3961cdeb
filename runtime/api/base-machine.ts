// The core of the public machine: loading, running, registers, pins and snapshots. machine.ts adds the wait methods for
// tests, which are built on this class.
import { createAccessor, type RegisterBus } from '../../generated/support/accessors.js';
import { integerFrom, isWithin, orNumeral, refuseSurplus } from '../../common/arguments/checks.js';
import { guardNames, refuseAssignments } from '../../common/arguments/members.js';
import type { TypedChip } from '../../generated/support/chip-description.js';
import { InputError } from '../../common/input-error.js';
import type { CpuRegisters } from '../cpu/registers.js';
import { chooseOscillators } from './oscillators.js';
import { peripheralFactory } from './peripheral-factory.js';
import { terminalsOf, type Terminal } from './terminal.js';
import { BOOT } from '../machine/board/address-map.js';
import { analogInputsOf, type AnalogInput, type AnalogName } from './analog.js';
import { aChip, anImage, anAddressOrSymbol, checkDiagnosticCode, memoryContents, resolveAddress } from './arguments.js';
import { descriptionOf } from './chips/catalogue.js';
import { checkBoard } from '../machine/board/check-board.js';
import type { Device } from '../machine/board/device.js';
import { loadSegments, noMemoryAt } from '../machine/board/load-segments.js';
import type { LoadTarget } from '../machine/board/board.js';
import { registersOf } from '../machine/chip-registers.js';
import type { Diagnostic } from '../machine/diagnostics/diagnostics.js';
import type { Image } from '../memory/image.js';
import {
  aLoadTarget,
  aSnapshot,
  checkRunLimit,
  machineOptions,
  type MachineOptions,
  type RunOptions,
} from './machine-options.js';
import { checkLevels, pinNames } from '../machine/pins/pin-names.js';
import { pinsOf, type Pin } from './pin.js';
import { DebugInfo } from './debug-info.js';
import { copyPlain } from '../machine/snapshot/plain-data.js';
import { readSnapshot, restoreSnapshot, saveSnapshot } from '../machine/snapshot/snapshot.js';
import type { LcdController } from '../peripherals/lcd-controller/lcd-controller.js';
import type { LcdPicture } from '../peripherals/lcd-controller/lcd-picture.js';
import type { StopReason } from '../machine/stop-reason.js';
import { System } from '../machine/system.js';
import { checkCanStart } from '../machine/diagnostics/start-check.js';
import { cyclesIn, type Duration } from '../../common/units.js';

const stepCount = integerFrom(1);

/** One chip with its memory. It has every member of `Machine` except the wait methods for tests. */
export class BaseMachine<Registers = unknown, PinName extends string = string> {
  /** @internal The emulated hardware behind this public interface. */
  readonly system: System;
  /** @internal Whether the user supplied any peripheral class. Such a class may report diagnostic codes of its own. */
  readonly hasOwnPeripherals: boolean;
  /** The CPU's registers, for reading and writing between runs. */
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

  /**
   * Creates a machine that has just been powered on, or that resumes from the snapshot in `options.resume`.
   * @param which The name of a built-in chip, the `chip` of a generated module, or the result of `readChip`.
   */
  constructor(which: TypedChip<Registers, PinName> | string, options: MachineOptions = {}) {
    aChip(which, 'new Machine: the chip');
    const chip = descriptionOf(which);
    const subject = `a machine of the ${chip.name}`;
    machineOptions(options, subject);
    const snapshot = options.resume === undefined ? undefined : readSnapshot(options.resume, chip.name);
    const { engine = 'translator', board = snapshot?.board, silence = [], strict, onDiagnostic } = options;
    const silenced = [...silence];
    this.hasOwnPeripherals = Object.keys(options.peripherals ?? {}).length > 0;
    for (const code of silenced) checkDiagnosticCode(code, `${subject}: silence`, this.hasOwnPeripherals);
    if (options.boot && !pinNames(chip).has(BOOT)) {
      throw new InputError(`the ${chip.name} has no boot mode, since it has no ${BOOT} pin; give it an image to run`);
    }
    const boardMemories = board === undefined ? undefined : checkBoard(board, chip);
    const system = (this.system = new System(chip, {
      ...chooseOscillators(chip, options, snapshot, board),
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

  /** The special function registers, under the manual's names: `sfr.TA0REG.write(8)`. */
  get sfr(): Registers {
    if (this.#sfr) return this.#sfr;
    const { chip, registerSpace } = this.system;
    const bus: RegisterBus = registerSpace;
    const layouts = registersOf(chip);
    const accessors = Object.fromEntries(layouts.map((layout) => [layout.name, createAccessor(layout, bus)]));
    const missing = `the ${chip.name} has no register`;
    return (this.#sfr = guardNames(accessors, { missing, change: '.write(value)' }) as Registers);
  }

  /** The pins, under the manual's names (`P80`) and under the names of their functions (`TXD0`). */
  get pins(): Readonly<Record<PinName, Pin>> {
    return (this.#pins ??= pinsOf(this) as Record<PinName, Pin>);
  }

  /** The AD converter's inputs (`AN0` and up) and its reference voltages (`VREFH` and `VREFL`). */
  get analog(): Readonly<Record<AnalogName, AnalogInput>> {
    return (this.#analog ??= analogInputsOf(this.system));
  }

  /** The picture that the LCD controller has sent in SR mode. Undefined if there is no such controller or picture. */
  get lcdPicture(): LcdPicture | undefined {
    const controller = this.system.peripherals.find(({ layout }) => layout.builtIn && layout.kind === 'LcdController');
    return (controller as LcdController | undefined)?.picture;
  }

  /** @internal The loaded images, which are kept for their symbols and source lines. */
  get images(): readonly Image[] {
    return this.system.images;
  }

  /** @internal The cycle at which the previous run was meant to end. Its last instruction may have ended later. */
  get horizon(): number {
    return this.system.horizon;
  }

  /** The number of instructions executed since power-on. A repeating instruction such as LDIR counts once. */
  get instructions(): number {
    return this.system.sequencer.instructions;
  }

  /** The number of states (the CPU's unit of time) since power-on, including the time in HALT. */
  get states(): number {
    return this.system.clocks.states.ticks;
  }

  /** The number of oscillator cycles since power-on. */
  get cycles(): number {
    return this.system.scheduler.now;
  }

  /** The emulated chip time since power-on, in seconds. */
  get seconds(): number {
    return this.cycles / this.system.hertz;
  }

  /** A copy of the diagnostics reported so far, in the order in which they first occurred. */
  get diagnostics(): Diagnostic[] {
    return Array.from(this.system.diagnostics.seen.values(), (diagnostic) => ({ ...diagnostic }));
  }

  /** @internal The terminal of each serial channel, by channel number. */
  get terminals(): ReadonlyMap<number, Terminal> {
    return (this.#terminals ??= terminalsOf(this.system.peripherals));
  }

  /** Returns the terminal that is connected to the serial channel with this number. */
  serial(channel: number): Terminal {
    const terminal = this.terminals.get(channel);
    if (terminal) return terminal;
    integerFrom(0)(channel, 'serial: the channel');
    const channels = [...this.terminals.keys()].join(', ') || 'none';
    throw new InputError(`the ${this.system.chip.name} has no serial channel ${channel}; it has ${channels}`);
  }

  /**
   * Loads an image from `readImage` or `assemble` into memory. A machine that has not run yet will start at the image's
   * reset vector.
   */
  load(image: Image): void {
    anImage(image, 'load: the image');
    refuseSurplus(arguments.length, 1, 'load takes one image; place a dump with readImage(bytes, { base })');
    loadSegments(this.system.addressMap, this.system.chip.cpu.addressBits, image.segments);
    this.system.images = [...this.images, image];
    if (this.cycles === 0) this.system.engine.interpreter.loadResetVector();
  }

  /**
   * Loads an image into a bank of the MMU, or into one of the board's memories, whether or not the CPU can reach it now.
   * The image's symbols are not kept, since banks share their addresses.
   */
  loadInto(target: LoadTarget, image: Image): void {
    aLoadTarget(target, 'loadInto');
    anImage(image, 'loadInto: the image');
    loadSegments(this.system.addressMap, this.system.chip.cpu.addressBits, image.segments, { ...target });
    if (this.cycles === 0) this.system.engine.interpreter.loadResetVector();
  }

  /** @internal The symbols and source lines of the loaded images. */
  get debugInfo(): DebugInfo {
    if (this.#debugInfo?.images !== this.images) this.#debugInfo = new DebugInfo(this.images);
    return this.#debugInfo;
  }

  /** Returns the value of a label or a constant of a loaded image. A number is returned unchanged. */
  addressOf(place: string | number): number {
    if (typeof place === 'string') return this.debugInfo.symbolValue(place);
    anAddressOrSymbol(place, 'addressOf: the place');
    return place;
  }

  /**
   * Puts hardware of your own on the external bus.
   * @returns A function that detaches the device.
   */
  attach(device: Device): () => void {
    return this.system.addressMap.external.attach(device);
  }

  /** Reads `length` bytes of memory or registers from an address or a symbol. The read has no side effect. */
  readMemory(place: string | number, length: number): Uint8Array {
    const address = resolveAddress(this, place, 'readMemory');
    const { bus, engine } = this.system;
    const { addressMask } = engine.interpreter.layout;
    const space = addressMask + 1;
    if (!isWithin(length, 0, space)) orNumeral(integerFrom(0, space))(length, 'readMemory: the length');
    return Uint8Array.from({ length }, (_, index) => bus.peek((address + index) & addressMask));
  }

  /** Writes bytes to RAM or ROM at an address or a symbol. To write a register, use `sfr`. */
  writeMemory(place: string | number, bytes: ArrayLike<number>): void {
    const address = resolveAddress(this, place, 'writeMemory');
    memoryContents(bytes, 'writeMemory: the data');
    const missing = address >= 0 ? this.system.bus.load(address, Uint8Array.from(bytes)) : address;
    if (missing === undefined) return;
    const isRegister = missing >= 0 && missing < this.system.registers.length;
    throw noMemoryAt(missing, isRegister ? 'registers are written through sfr' : undefined);
  }

  /** Resets the chip as a pulse on the RESET pin does, but takes no chip time. */
  reset(): void {
    this.system.reset();
  }

  /** Returns a snapshot of the whole machine, as the bytes of a snapshot file. */
  save(): Uint8Array {
    refuseSurplus(arguments.length, 0, 'save takes no argument, and gives bytes; use writeFileSync(path, mcu.save())');
    return saveSnapshot(this.system);
  }

  /**
   * Restores an earlier or later state from a snapshot, which must be of the same chip, clock and board. Listeners stay
   * attached.
   */
  restore(snapshot: Uint8Array): void {
    aSnapshot(snapshot, 'restore: the snapshot');
    restoreSnapshot(this.system, readSnapshot(snapshot, this.system.chip.name));
  }

  /**
   * Runs for a duration such as `'10ms'`, or until the first of the limits in the options is reached. With no limit,
   * runs until the CPU is halted and nothing can wake it.
   * @returns Why the run stopped.
   */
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
   * Runs one instruction, or `count` instructions. The CPU takes any interrupt that is due. A halted CPU first waits
   * for an interrupt.
   * @returns `instructions` if all of them ran. Otherwise why the run stopped early: `halted` if nothing can wake the
   * CPU.
   */
  step(count = 1): StopReason {
    stepCount(count, 'step: the count');
    return this.runCycles(Infinity, count, true);
  }

  /**
   * @internal Runs for `cycles`, counted from `horizon`. A run's last instruction may end late, and counting from
   * `horizon` makes consecutive runs add up exactly.
   */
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

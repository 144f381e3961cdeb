// The options of a new machine and of a run, and their checks.
import {
  callback,
  flag,
  integerFrom,
  isObject,
  isUint8Array,
  isWithin,
  iterableOf,
  nullable,
  oneOf,
  optional,
  orNone,
  orNumeral,
  recordOf,
  satisfying,
  text,
  type Check,
} from '../../common/arguments/checks.js';
import { optionsOf } from '../../common/arguments/options.js';
import { describe, refuse } from '../../common/arguments/refuse.js';
import type { Level } from '../../generated/support/services.js';
import { InputError } from '../../common/input-error.js';
import type { PeripheralClass } from '../peripherals/index.js';
import { duration } from './arguments.js';
import type { Board, LoadTarget } from '../machine/board/board.js';
import type { Diagnostic } from '../machine/diagnostics/diagnostics.js';
import { isLevel } from '../machine/pins/pin-names.js';
import { notADuration, type Duration, type Frequency } from '../../common/units.js';

/** The options of a new machine. */
export interface MachineOptions {
  /**
   * The oscillator's frequency: text such as `'14.7456MHz'`, or a number in hertz. It overrides the board's `clock`.
   */
  readonly clock?: Frequency;
  /**
   * The frequency of the low-speed oscillator, on a chip that has one: `'32.768kHz'` by default, or `'none'` if no
   * crystal is fitted. It overrides the board's `lowClock`.
   */
  readonly lowClock?: Frequency | 'none';
  /**
   * How instructions are executed. Both engines give the same results. The default, `translator`, compiles hot code to
   * WebAssembly, and falls back to the interpreter where that is not possible.
   */
  readonly engine?: 'translator' | 'interpreter';
  /** The board's ROM and RAM. Without a board, the whole external address space is RAM. */
  readonly board?: Board;
  /** Levels that pins are driven to from power-on, when the mode pins are read. They override the board's `pins`. */
  readonly pins?: Readonly<Record<string, Level | boolean>>;
  /** Holds the BOOT pin low, so that the chip starts its boot ROM. */
  readonly boot?: boolean;
  /** A snapshot from `save` to resume from. The machine takes its clock and board from the snapshot. */
  readonly resume?: Uint8Array;
  /** Your own peripheral classes, by the name of the peripheral kind that each implements. */
  readonly peripherals?: Readonly<Record<string, PeripheralClass>>;
  /** The codes of diagnostics that should not be reported. */
  readonly silence?: readonly string[];
  /** Whether the first diagnostic stops the run. */
  readonly strict?: boolean;
  /** Called when a diagnostic first occurs. Repeats of the diagnostic only increase its `count`. */
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
}

/** The limits of a run. The run stops at the first limit that it reaches. */
export interface RunOptions {
  /** The chip time to run for. It counts from where the previous run was meant to end, so that runs add up exactly. */
  readonly time?: Duration;
  /** The number of instructions to run. */
  readonly instructions?: number;
  /** Whether to stop when the CPU is halted and nothing can wake it. The default is true unless `time` is given. */
  readonly stopWhenHalted?: boolean;
}

/** A clock below this needs a unit, because the user probably meant megahertz. */
const MIN_BARE_HERTZ = 1000;

const clock: Check = (value, subject) => {
  if (!['string', 'number', 'bigint'].includes(typeof value)) refuse(subject, "a frequency such as '36MHz'", value);
  const hertz = Number(value);
  if (hertz > 0 && hertz < MIN_BARE_HERTZ) {
    refuse(subject, 'a frequency with its unit', value, `write '${hertz}MHz', or '${hertz}Hz' if that is meant`);
  }
};

const lowClock = satisfying(
  "a frequency such as '32.768kHz', or 'none'",
  (value) => typeof value === 'string' || isWithin(value, MIN_BARE_HERTZ, Infinity),
);

/** Checks only that the board is an object. `checkBoard` checks its members, as it does for a board file. */
const board: Check = (value, subject) => {
  if (isObject(value)) return;
  const example = "JSON.parse(readFileSync(path, 'utf8'))";
  throw new InputError(`${subject}: a board is an object, such as ${example} gives, not ${describe(value)}`);
};

/** @internal */
export const aSnapshot: Check = (value, subject) => {
  if (isUint8Array(value)) return;
  const hint = typeof value === 'string' ? 'for a file, use readFileSync(path), with no encoding' : undefined;
  refuse(subject, 'the bytes that save() gave', value, hint);
};

function isClass(value: unknown): boolean {
  try {
    // This throws unless `value` is a constructor, and does not call `value`.
    Reflect.construct(Object, [], value as PeripheralClass);
    return true;
  } catch {
    return false;
  }
}

/** @internal */
export const machineOptions = optionsOf<MachineOptions>(
  {
    clock: nullable(clock),
    lowClock,
    engine: oneOf(['translator', 'interpreter']),
    board,
    pins: nullable(recordOf('levels by pin, such as { AM0: 0 }', satisfying('0 or 1', isLevel))),
    boot: flag,
    resume: aSnapshot,
    peripherals: recordOf('classes by kind, such as { Crc }', optional(nullable(satisfying('a class', isClass)))),
    silence: iterableOf(text),
    strict: flag,
    onDiagnostic: orNone(callback),
  },
  {
    clock: 'frequency freq hertz hz mhz oscillator osc crystal xtal fc clk speed',
    lowClock: 'fs subclock slowclock lowhertz lowoscillator',
    engine: 'interpreter translator jit',
    board: 'memory',
    resume: 'snapshot restore',
    silence: 'ignore suppress mute',
    onDiagnostic: 'diagnostics diagnostic onwarning onerror',
  },
);

/** An instruction limit may be `Infinity`, or a fractional number such as `budget / 3`. */
const instructionLimit = satisfying('a number from 0 up', (value) => typeof value === 'number' && value >= 0);

const runOptions = optionsOf<RunOptions>(
  { time: duration, instructions: orNumeral(instructionLimit), stopWhenHalted: flag },
  {
    time: 'timeout duration for until limit deadline ns us ms seconds milliseconds microseconds cycles states ticks',
    instructions: 'steps step count instr instrs insns',
    stopWhenHalted: 'stoponhalt stopathalt untilhalt untilhalted',
  },
);

/** @internal */
export function checkRunLimit(value: unknown): void {
  if (typeof value === 'string') return;
  const wanted = "a duration such as '10ms', or { time, instructions }";
  if (typeof value === 'function') refuse('run: the limit', wanted, value, 'for a condition, use runUntil');
  if (value === Infinity) refuse('run: the limit', wanted, value, 'for no limit, give no argument');
  if (isWithin(value, 1, Infinity)) {
    throw new InputError(`run: ${notADuration(value)}, or count with { instructions: ${value} }`);
  }
  if (!isObject(value)) refuse('run: the limit', wanted, value);
  runOptions(value, 'run');
}

export const aLoadTarget = optionsOf<LoadTarget>({ bank: integerFrom(0), memory: text });

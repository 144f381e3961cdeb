// The options of a new machine and of a run, and their checks.
import {
  callback,
  flag,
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
import type { Board } from '../machine/board/board.js';
import type { Diagnostic } from '../machine/diagnostics/diagnostics.js';
import { isLevel } from '../machine/pins/pin-names.js';
import { notADuration, type Duration, type Frequency } from '../../common/units.js';

export interface MachineOptions {
  /** The oscillator. */
  readonly clock?: Frequency;
  /** Both give the same results. The translator, which is the default, interprets where it may not generate code. */
  readonly engine?: 'translator' | 'interpreter';
  /** What ROM and RAM is fitted; without it all external space is RAM. `clock` and `pins` overrule the board's. */
  readonly board?: Board;
  /** Levels that pins are driven to from power-on, which is when the mode pins count. */
  readonly pins?: Readonly<Record<string, Level | boolean>>;
  /** Holds the BOOT pin low, so that the chip starts in multi boot mode. */
  readonly boot?: boolean;
  /** A snapshot to go on from. It brings its own clock and board. */
  readonly resume?: Uint8Array;
  /** Behaviour of your own, by the name of the peripheral kind that it completes. */
  readonly peripherals?: Readonly<Record<string, PeripheralClass>>;
  /** Codes of diagnostics that are not to be reported. */
  readonly silence?: readonly string[];
  /** Whether the first diagnostic stops the run. */
  readonly strict?: boolean;
  /** Told of each diagnostic the first time. */
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
}

export interface RunOptions {
  /** Chip time, from where the last run was meant to end. */
  readonly time?: Duration;
  readonly instructions?: number;
  /** Whether to stop once the CPU is halted and nothing can wake it. True unless `time` is given. */
  readonly stopWhenHalted?: boolean;
}

/** A lower number without a unit is taken to be meant as megahertz. */
const MIN_BARE_HERTZ = 1000;

const clock: Check = (value, subject) => {
  if (!['string', 'number', 'bigint'].includes(typeof value)) refuse(subject, "a frequency such as '36MHz'", value);
  const hertz = Number(value);
  if (hertz > 0 && hertz < MIN_BARE_HERTZ) {
    refuse(subject, 'a frequency with its unit', value, `write '${hertz}MHz', or '${hertz}Hz' if that is meant`);
  }
};

/** Its members have checks of their own, which board files share. */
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
    // This asks whether it is a constructor, and does not call it.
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
    engine: 'interpreter translator jit',
    board: 'memory',
    resume: 'snapshot restore',
    silence: 'ignore suppress mute',
    onDiagnostic: 'diagnostics diagnostic onwarning onerror',
  },
);

/** It may be `Infinity`, or a fraction such as a third of a budget. */
const countToReach = satisfying('a number from 0 up', (value) => typeof value === 'number' && value >= 0);

const runOptions = optionsOf<RunOptions>(
  { time: duration, instructions: orNumeral(countToReach), stopWhenHalted: flag },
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

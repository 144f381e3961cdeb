// Checks that a snapshot's content fits this machine. A file with a good checksum may still come from a different chip
// of the same name, or from another program.
import { InputError } from '../../../common/input-error.js';
import type { System } from '../system.js';
import { damaged } from './container.js';
import { eventsOf } from './inventory.js';
import { isRecord } from './plain-data.js';
import type { MachineState } from './state.js';

const kindOf = (value: unknown): string =>
  value instanceof Uint8Array ? 'bytes' : Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;

/** In a shape, this stands for a time in oscillator cycles, which may have a fraction. Other numbers must be whole. */
const TIME = 0.25;

/** The shortest period of a clock: that of the prescalers' source behind a DFM. */
const MIN_PERIOD = 0.25;

/**
 * `value` must have every key of `shape`, with the same type. An array's items must match the first item in `shape`.
 */
export function checkShape(value: unknown, shape: unknown, path: string): void {
  if (kindOf(value) !== kindOf(shape)) throw damaged(`${path} is missing or of the wrong kind`);
  if (typeof value === 'number' && !Number.isSafeInteger(shape === TIME ? Math.floor(value) : value))
    throw damaged(`${path} is no whole number`);
  if (isRecord(value) && isRecord(shape)) {
    for (const key of Object.keys(shape)) checkShape(value[key], shape[key], `${path}.${key}`);
  } else if (Array.isArray(value) && Array.isArray(shape) && shape.length > 0) {
    for (const item of value) checkShape(item, shape[0], path);
  }
}

const STATE_SHAPE: MachineState = {
  cycle: TIME,
  horizon: TIME,
  instructions: 0,
  cpu: {
    pc: 0,
    sr: 0,
    fAlt: 0,
    banks: [0],
    xix: 0,
    xiy: 0,
    xiz: 0,
    xsp: 0,
    control: {},
    halted: false,
    deferred: false,
  },
  registers: {},
  memories: {},
  clocks: {},
  events: {},
  signals: {},
  parts: {},
  diagnostics: [{ key: '', code: '', message: '', pc: 0, count: 0 }],
};

const ITEM_SHAPES = {
  registers: 0,
  memories: { size: 0, blocks: [{ offset: 0, bytes: new Uint8Array() }] },
  clocks: { ticks: 0, phase: TIME, period: TIME },
  events: TIME,
  signals: 0,
  parts: {},
};

const otherChip = (difference: string): InputError =>
  new InputError(`the snapshot is of a chip that differs from this one: ${difference}`);

function checkNames(saved: object, own: object, what: (name: string) => string): void {
  const extra = Object.keys(saved).find((name) => !Object.hasOwn(own, name));
  if (extra !== undefined) throw otherChip(`it has ${what(extra)}`);
  const missing = Object.keys(own).find((name) => !Object.hasOwn(saved, name));
  if (missing !== undefined) throw otherChip(`it lacks ${what(missing)}`);
}

/** Throws if `state` does not fit the machine. `own` is the machine's present state. */
export function checkState(state: MachineState, own: MachineState, system: System): void {
  checkShape(state, STATE_SHAPE, 'state');
  for (const [group, shape] of Object.entries(ITEM_SHAPES)) {
    for (const [name, item] of Object.entries(state[group as keyof typeof ITEM_SHAPES])) {
      checkShape(item, shape, `${group}.${name}`);
    }
  }
  checkNames(state.registers, own.registers, (name) => `the register ${name}`);
  checkNames(state.memories, own.memories, (name) => `the memory ${name}`);
  checkNames(state.parts, own.parts, (name) => `state for ${name}`);
  checkNames(state.clocks, own.clocks, (name) => `the clock ${name}`);
  const events = Object.fromEntries(eventsOf(system));
  checkNames({ ...events, ...state.events }, events, (name) => `the event ${name}`);
  for (const [name, { size, blocks }] of Object.entries(state.memories)) {
    const ownSize = own.memories[name].size;
    if (size !== ownSize) throw otherChip(`its ${name} has ${size} bytes, not ${ownSize}`);
    if (blocks.some(({ offset, bytes }) => offset < 0 || offset + bytes.length > size)) {
      throw damaged(`it has data outside ${name}`);
    }
  }
  for (const { period, ticksPerPeriod = 1 } of Object.values(state.clocks)) {
    checkShape(ticksPerPeriod, 0, 'ticksPerPeriod');
    if (period < MIN_PERIOD || ticksPerPeriod < 1) throw damaged('a clock has no period');
  }
}

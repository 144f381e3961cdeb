import { describe, expect, it } from 'vitest';
import { picker, seeds } from '../../../seeded.js';
import { boot } from '../../firmware.js';
import { TickModel } from './tick-model.js';

const STEPS = 250;
const TICKS_PER_STATE = 2;

const INTERRUPTS = ['INTTA0', 'INTTA1', 'INTTB00', 'INTTB01', 'INTTBOF0'];
const INPUTS = { TA0IN: 'P70', TB0IN0: 'P93', TB0IN1: 'P94' };
const OUTPUTS = ['P71', 'P95', 'P96'];

/** Random bytes, leaning towards timers that run and match often. */
function randomWrite(pick) {
  const small = () => pick([3, 12, 70, 256][pick(4)]);
  const running = (bits) => (pick(4) > 0 ? bits : pick(8) & bits) | (pick(2) << 7) | 0x08;
  const mode = () => (pick(2) ? pick(256) : (pick(256) & ~3) | 1);
  const high = () => (pick(4) > 0 ? 0 : small());
  const makers = Object.entries({
    TA01RUN: () => running(0x07),
    TA01MOD: mode,
    TA0REG: small,
    TA1REG: small,
    TA1FFCR: () => pick(16),
    TB0RUN: () => running(0x05),
    TB0MOD: mode,
    TB0FFCR: () => pick(256),
    TB0RG0L: small,
    TB0RG0H: high,
    TB0RG1L: small,
    TB0RG1H: high,
  });
  const [name, make] = makers[pick(makers.length)];
  return [name, make()];
}

/** The chip beside the model. Its CPU sleeps, so that it can be stopped at any state. */
class Lockstep {
  mcu = boot('ld (P7CR),2\n ld (P7FC),2\n ld (P9CR),60h\n ld (P9FC),60h\n ld (TA01RUN),8\n ld (TB0RUN),8\n halt');
  model = new TickModel();
  /** For each watched output: what the listener last heard, and how to stop it. */
  watched = new Map();
  triggers = 0;
  trigger = this.mcu.system.wires.get('TA0TRG').listen((level) => (this.triggers += level));

  constructor() {
    this.mcu.run();
    this.mcu.runCycles(this.mcu.cycles - this.mcu.horizon, Infinity, false);
  }

  write(name, byte) {
    this.mcu.sfr[name].write(byte);
    this.model.write(name, byte);
  }

  toggleInput(signal) {
    const level = this.model.inputs[signal] ^ 1;
    this.mcu.pins[INPUTS[signal]].drive(level);
    this.model.drive(signal, level);
  }

  toggleWatching(name) {
    if (this.watched.has(name)) {
      this.watched.get(name).stop();
      return this.watched.delete(name);
    }
    const pin = this.mcu.pins[name];
    const watcher = { level: pin.level, stop: pin.watch((level) => (watcher.level = level)) };
    this.watched.set(name, watcher);
  }

  toggleTrigger() {
    this.trigger.enabled = !this.trigger.enabled;
    this.triggers = this.model.pair.triggers;
  }

  clear(name) {
    this.mcu.system.interrupts.line(name).clear();
    this.model.flags.delete(name);
  }

  run(states) {
    this.mcu.runCycles(2 * states, Infinity, false);
    for (let tick = 0; tick < states * TICKS_PER_STATE; tick++) this.model.tick();
  }

  /** Compares all that can be seen without making the timers catch up. */
  compareState() {
    const { mcu, model, watched, trigger } = this;
    const captures = Buffer.from(mcu.readMemory(0x18c, 4));
    const actual = [
      INTERRUPTS.filter((name) => mcu.system.interrupts.line(name).requested),
      [...watched.values()].map(({ level }) => level),
      [captures.readUInt16LE(0), captures.readUInt16LE(2)],
      trigger.enabled && this.triggers,
    ];
    const expected = [
      INTERRUPTS.filter((name) => model.flags.has(name)),
      [...watched.keys()].map((name) => model.outputs[OUTPUTS.indexOf(name)]),
      model.wide.captures,
      trigger.enabled && model.pair.triggers,
    ];
    // `expect` is too slow to call at every state.
    if (actual.join('|') !== expected.join('|')) expect(actual, `at state ${mcu.states}`).toEqual(expected);
  }
}

describe('the event-driven timers', () => {
  it.each(seeds(8, 40))('agree with a tick-by-tick model on seed %i', (seed) => {
    const pick = picker(seed);
    const any = (items) => items[pick(items.length)];
    const lockstep = new Lockstep();
    const { mcu, model } = lockstep;

    /** Clears requests as handlers would, so that the timers settle into their regular periods. */
    function serve() {
      const served = INTERRUPTS.filter(() => pick(2));
      const stride = any([1, 1, 7, 60]);
      for (let turn = pick(150); turn > 0; turn--) {
        lockstep.run(stride);
        lockstep.compareState();
        for (const name of served) lockstep.clear(name);
      }
    }

    const actions = [
      ...Array(8).fill(() => lockstep.write(...randomWrite(pick))),
      ...Array(3).fill(() => lockstep.toggleInput(any(Object.keys(INPUTS)))),
      () => lockstep.run(pick(20)),
      () => lockstep.run(pick(pick(30) === 0 ? 300_000 : 3000)),
      () => lockstep.clear(any(INTERRUPTS)),
      () => lockstep.toggleWatching(any(OUTPUTS)),
      () => lockstep.toggleTrigger(),
      () => expect(OUTPUTS.map((name) => mcu.pins[name].level)).toEqual(model.outputs),
      () => pick(8) === 0 && mcu.restore(mcu.save()),
      serve,
      serve,
    ];
    for (let step = 0; step < STEPS; step++) {
      any(actions)();
      lockstep.compareState();
    }
    expect(OUTPUTS.map((name) => mcu.pins[name].level)).toEqual(model.outputs);
  });
});

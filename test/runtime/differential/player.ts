// Plays a script of script.ts on a machine, and notes everything that the host can see.
import { createHash } from 'node:crypto';
import { picker } from '../../seeded.js';
import { createDevice, PAGED, WINDOW } from './hardware.js';
import { sendOverI2c } from './relative-program.js';
import { OUTPUTS } from './script.js';

const REGISTER_BYTES = 0x410;
const RAM = [0x1000, 0x2000];

/** A move leaves this many cycles of its act, since the instruction at its end may take that long. */
const MARGIN = 4000;

const digest = (bytes) => createHash('md5').update(bytes).digest('hex');
const microseconds = (count) => ({ after: `${count}us` });

export class Player {
  /** What the watchers, the recordings and the debugger have seen. */
  log = [];
  /** The functions that remove the present watchers and recordings, oldest first. */
  watchers = [];

  /** `library` has the package's exports. `create` makes a machine that is ready to run. The state has the pins `outputs`. */
  constructor(library, create, outputs = OUTPUTS) {
    Object.assign(this, { library, create, outputs, mcu: create() });
  }

  /** Gives the machine's `state` at the end of each act, and the `log` of that act. */
  play(script) {
    return script.map(({ inputs, moves, end }) => {
      this.end = end;
      for (const [name, ...args] of [...inputs, ...moves]) this[name](...args);
      this.runCycles(end - this.mcu.horizon);
      return { state: this.state(), log: this.log.splice(0) };
    });
  }

  state() {
    const { mcu } = this;
    const external = [WINDOW, WINDOW + 0x8000, PAGED].map((address) => [address, 16]);
    return {
      counts: { instructions: mcu.instructions, states: mcu.states, cycles: mcu.cycles },
      cpu: mcu.cpu.getState(),
      registers: Buffer.from(mcu.readMemory(0, REGISTER_BYTES)).toString('hex').match(/.{32}/g),
      memory: [RAM, ...external].map((range) => digest(mcu.readMemory(...range))),
      pins: this.outputs.map((name) => (mcu.pins[name].floating ? 'z' : mcu.pins[name].level)).join(''),
      output: [0, 1].map((channel) => digest(mcu.serial(channel).outputBytes)),
      device: { ...this.device?.state },
      diagnostics: mcu.diagnostics,
    };
  }

  runCycles(cycles, instructions = Infinity) {
    if (cycles > 0) this.mcu.runCycles(cycles, instructions, false);
  }

  /** The cycles that a move may still use. */
  get room() {
    return this.end - MARGIN - this.mcu.horizon;
  }

  note(text) {
    this.log.push(`${this.mcu.cycles}: ${text}`);
  }

  // Inputs

  wave(pin, start, halfPeriod, edges) {
    for (let edge = 0; edge <= edges; edge++)
      this.mcu.pins[pin].drive(edge % 2, microseconds(start + edge * halfPeriod));
  }

  pulse(pin, start, length) {
    this.wave(pin, start, length, 1);
  }

  i2c(seed) {
    sendOverI2c(this.mcu, picker(seed));
  }

  release(pin) {
    this.mcu.pins[pin].release();
  }

  voltage(input, volts, start) {
    this.mcu.analog[input].set(volts, microseconds(start));
  }

  send(channel, bytes, wait) {
    this.mcu.serial(channel).send(Uint8Array.from(bytes), { wait });
  }

  writeRegister(name, value) {
    this.mcu.sfr[name].write(value);
  }

  writeMemory(address, byte) {
    this.mcu.writeMemory(address, [byte]);
  }

  toggleDevice() {
    this.detach?.();
    this.device = this.device ? undefined : createDevice(this.mcu);
    this.detach = this.device && this.mcu.attach(this.device);
  }

  toggleWire(from, to) {
    const { pins } = this.mcu;
    this.disconnect?.();
    this.disconnect = this.disconnect || from === to ? undefined : pins[from].connect(pins[to]);
  }

  // Moves

  cut(cycles, count) {
    for (let cut = 0; cut < count; cut++) this.runCycles(Math.min(cycles, this.room));
  }

  step(instructions, count) {
    for (let cut = 0; cut < count; cut++) this.runCycles(this.room, instructions);
    this.note(`stepped to ${this.mcu.cpu.pc}`);
  }

  watchPin(name) {
    this.watchers.push(this.mcu.pins[name].watch((level, seconds) => this.note(`${name} is ${level} at ${seconds}`)));
  }

  watchSerial(channel) {
    this.watchers.push(this.mcu.serial(channel).onByte((byte) => this.note(`channel ${channel} sent ${byte}`)));
  }

  recordWaveform(pins) {
    let text = '';
    const end = this.library.recordWaveform(this.mcu, (piece) => (text += piece), { pins });
    this.watchers.push(() => {
      end();
      this.note(`waveform ${digest(text)}`);
    });
  }

  trace(cycles) {
    const end = this.library.recordTrace(this.mcu, (line) => this.log.push(line));
    this.cut(cycles, 1);
    end();
  }

  leave() {
    this.watchers.shift()?.();
  }

  leaveAll() {
    while (this.watchers.length > 0) this.leave();
  }

  /** Sets these breakpoints and watchpoints, continues `count` times, deletes them, and undoes `back` instructions. */
  debug(stops, count, back = 0) {
    const debug = new this.library.Debugger(this.mcu);
    for (const [method, ...args] of stops) debug[method](...args);
    for (let stop = 0; stop < count && this.room > 0; stop++) {
      const { reason, hits } = debug.continue(`${Math.ceil(this.room / 100)}us`);
      this.note(`${reason} at ${this.mcu.cpu.pc}: ${hits.map(({ message }) => message)}`);
    }
    for (const breakpoint of [...debug.breakpoints]) debug.delete(breakpoint);
    if (back === 0 || this.disconnect) return;
    this.leaveAll();
    this.note(`${debug.stepBack(back).reason} back at ${this.mcu.cpu.pc}`);
  }

  /** A snapshot holds no watchers, so they leave first. */
  save() {
    this.leaveAll();
    const snapshot = this.mcu.save();
    this.note(`snapshot ${digest(snapshot)}`);
    return snapshot;
  }

  /** Runs ahead and goes back, which leaves the machine with code that was translated in the future. */
  rewind(cycles) {
    // A snapshot does not hold a wire.
    if (this.disconnect) return;
    const snapshot = this.save();
    this.runCycles(cycles);
    this.mcu.restore(snapshot);
  }

  /** Goes on in a new machine. */
  resume() {
    if (this.disconnect) return;
    const snapshot = this.save();
    this.mcu = this.create();
    if (this.device) this.detach = this.mcu.attach((this.device = createDevice(this.mcu)));
    this.mcu.restore(snapshot);
  }
}

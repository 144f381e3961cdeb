// The public view of the CPU's registers, which both `Cpu` and a machine's `cpu` offer.
import { arrayOf, isObject, nullable, optional, recordOf, type Check } from '../../common/arguments/checks.js';
import { refuseAssignments } from '../../common/arguments/members.js';
import { optionsOf } from '../../common/arguments/options.js';
import { refuse, warn } from '../../common/arguments/refuse.js';
import type { CpuRegister } from '../../generated/support/cpu-description.js';
import { InputError } from '../../common/input-error.js';
import { didYouMean } from '../../common/suggest.js';
import { registerValue, upperCaseName } from './arguments.js';
import { maskFor } from './core.js';
import type { Interpreter } from './interpreter.js';
import { Slot } from './layout.js';
import { readRegister, writeRegister } from './operands.js';
import { readFlags, readStatus, writeFlags, writeStatus } from './status.js';

/** The values of all the CPU's registers. They are unsigned. */
export interface CpuState {
  /** The program counter. */
  pc: number;
  /** The status register, which holds the interrupt mask, the number of the current bank and the flags. */
  sr: number;
  /** The alternate flag register, F'. */
  fAlt: number;
  /** XWA, XBC, XDE and XHL of bank 0, then of bank 1, and so on. */
  banks: number[];
  /** The index register XIX. */
  xix: number;
  /** The index register XIY. */
  xiy: number;
  /** The index register XIZ. */
  xiz: number;
  /** The stack pointer. */
  xsp: number;
  /** The control registers, which LDC reads and writes, by name. */
  control: Record<string, number>;
}

const banks: Check = (value, subject) => {
  if (!ArrayBuffer.isView(value)) arrayOf(optional(registerValue))(value, subject);
};

const cpuState = optionsOf<CpuState>(
  {
    pc: registerValue,
    sr: registerValue,
    fAlt: registerValue,
    banks: nullable(banks),
    xix: registerValue,
    xiy: registerValue,
    xiz: registerValue,
    xsp: registerValue,
    control: nullable(recordOf('values by register, such as { DMAC0: 8 }', optional(registerValue))),
  },
  { xsp: 'sp', banks: 'registers regs' },
);

const DEDICATED = ['xix', 'xiy', 'xiz', 'xsp'] as const;

/** Reads and sets the CPU's registers between instructions. Values are unsigned. */
export class CpuRegisters {
  readonly #core: Interpreter;
  readonly #catchesMistakes: boolean;

  static {
    refuseAssignments(this, { pc: "use set('PC', address)", halted: 'setting PC ends a HALT' });
    // This proxy explains mistakes such as `cpu.A`. It sits at the end of the prototype chain, which only the look-up
    // of a missing member reaches, so real members are not slowed down.
    const explainer: ProxyHandler<object> = {
      get(target, name, receiver: object) {
        const register = CpuRegisters.#registerMeant(receiver, name);
        if (register) warn(`the CPU has no member ${String(name)}; use get(${register})`);
        return Reflect.get(target, name, receiver) as unknown;
      },
      set(target, name, value, receiver: object) {
        const register = CpuRegisters.#registerMeant(receiver, name);
        if (register) throw new InputError(`${String(name)} cannot be assigned to; use set(${register}, value)`);
        return Reflect.set(target, name, value, receiver);
      },
    };
    Object.setPrototypeOf(this.prototype, new Proxy({}, explainer));
  }

  /** @internal `catchesMistakes` is false for a user's subclass, whose own members may be named like registers. */
  constructor(core: Interpreter, catchesMistakes = true) {
    this.#core = core;
    this.#catchesMistakes = catchesMistakes;
  }

  /** If a missing member, such as `cpu.A` or `cpu.xsp`, is named like a register, returns that name in quotes. */
  static #registerMeant(object: object, member: string | symbol): string | undefined {
    if (typeof member !== 'string' || !(#core in object) || !object.#catchesMistakes) return undefined;
    const name = member.toUpperCase();
    return object.#names().includes(name) ? `'${name}'` : undefined;
  }

  /** The program counter: the address of the next instruction. Change it with `set('PC', address)`. */
  get pc(): number {
    return this.#core.slots[Slot.PC];
  }

  /** True while the CPU waits in HALT. An interrupt, a reset or setting PC ends the wait. */
  get halted(): boolean {
    return this.#core.slots[Slot.halted] !== 0;
  }

  /** Reads a register by its name in the manual, such as `A`, `QBC`, `XHL3`, `DMAC0`, `PC`, `SR`, `F` or `F'`. */
  get(name: string): number {
    const c = this.#core.atRest();
    const upper = upperCaseName(name);
    if (upper === 'PC') return this.pc;
    if (upper === 'SR') return readStatus(c);
    if (upper === 'F') return readFlags(c);
    if (upper === "F'") return c.get(Slot.alternateFlags);
    const isControl = c.layout.description.controlRegisters.some((register) => register.name === upper);
    return (isControl ? c.get(c.layout.controlSlot(upper)) : readRegister(c, this.#general(upper))) >>> 0;
  }

  /** Writes a register by its name in the manual, as for `get`. Bits that do not fit the register are dropped. */
  set(name: string, value: number): void {
    const c = this.#core.atRest();
    const upper = upperCaseName(name);
    if (!Number.isInteger(value)) registerValue(value, `the value of ${upper}`);
    const control = c.layout.description.controlRegisters.find((register) => register.name === upper);
    if (upper === 'PC') c.redirect(value);
    else if (upper === 'SR') writeStatus(c, value);
    else if (upper === 'F') writeFlags(c, value);
    else if (upper === "F'") c.set(Slot.alternateFlags, value & this.#flagMask());
    else if (control) c.set(c.layout.controlSlot(upper), value & maskFor(control.size));
    else writeRegister(c, this.#general(upper), value | 0);
  }

  /** Returns a copy of all registers, which `setState` accepts. */
  getState(): CpuState {
    const { layout, slots } = this.#core;
    const { banks, bankedRegisters, controlRegisters } = layout.description;
    const [xix, xiy, xiz, xsp] = DEDICATED.map((name) => this.get(name));
    return {
      pc: this.pc,
      sr: this.get('SR'),
      fAlt: this.get("F'"),
      banks: Array.from(
        { length: banks * bankedRegisters.length },
        (_, index) => slots[layout.registerSlot(index)] >>> 0,
      ),
      xix,
      xiy,
      xiz,
      xsp,
      control: Object.fromEntries(controlRegisters.map(({ name }) => [name, this.get(name)])),
    };
  }

  /** Sets the registers that `state` includes. The other registers keep their values. */
  setState(state: Readonly<Partial<CpuState>>): void {
    this.#checkState(state);
    const { layout, slots } = this.#core;
    const count = layout.description.banks * layout.description.bankedRegisters.length;
    if (state.banks && state.banks.length > count) throw new InputError(`banks holds at most ${count} values`);
    state.banks?.forEach((value, index) => (slots[layout.registerSlot(index)] = value));
    const { pc, sr, fAlt, xix, xiy, xiz, xsp, control } = state;
    for (const [name, value] of Object.entries({ pc, sr, "F'": fAlt, xix, xiy, xiz, xsp, ...control })) {
      if (value !== undefined) this.set(name, value);
    }
  }

  #checkState(state: unknown): void {
    if (!isObject(state)) refuse('setState: the state', 'an object such as { pc: 0x1000 }', state);
    for (const key of Object.keys(state)) {
      const name = key.toUpperCase();
      if (!this.#core.layout.registerNamed(name) || DEDICATED.some((each) => each === key.toLowerCase())) continue;
      throw new InputError(`setState has no member ${key}; use set('${name}', value)`);
    }
    cpuState(state, 'setState');
    // `get` throws on a misspelt name, which must happen before any register has changed.
    for (const name of Object.keys(state.control ?? {})) this.get(name);
  }

  #flagMask(): number {
    return Object.values(this.#core.layout.description.status.flags).reduce((mask, bit) => mask | (1 << bit), 0);
  }

  #names(): string[] {
    const { registers, controlRegisters } = this.#core.layout.description;
    return [...registers, ...controlRegisters].map(({ name }) => name).concat('PC', 'SR', 'F');
  }

  #general(name: string): CpuRegister {
    const register = this.#core.layout.registerNamed(name);
    if (register) return register;
    const hint = didYouMean(name, this.#names());
    throw new InputError(`the CPU has no register ${name}${hint ? `; ${hint}` : ''}`);
  }
}

// The interpreter is the `Core` that computes with numbers. It runs one instruction at a time on the state slots.
import type { Size } from '../../generated/support/cpu-description.js';
import type { DataBus } from '../memory/bus.js';
import { tableAccessStates } from '../memory/timing.js';
import type { Core, FlagFormula, FlagRules, Flow, RareResult, Successors } from './core.js';
import { acceptInterrupt, type Executable } from './execute.js';
import { Int32Arithmetic } from './int32.js';
import { Slot, type CpuLayout } from './layout.js';
import { writeRegister } from './operands.js';

export class Interpreter extends Int32Arithmetic implements Core<number> {
  bank = 0;
  nextAddress = 0;
  flow: Flow = 'next';
  accessStates = 0;
  /** Called after `redirect` has set PC. */
  onRedirect: (() => void) | undefined = undefined;
  private target = 0;
  private states = 0;
  private lastRead = -1;
  private readonly addressMask: number;
  private readonly busCycle: number;

  constructor(
    readonly layout: CpuLayout,
    readonly slots: Int32Array,
    private readonly bus: DataBus,
  ) {
    super();
    this.addressMask = layout.addressMask;
    this.busCycle = layout.description.timing.busCycle;
  }

  /** Runs the instruction at PC, and returns the states that it took. */
  run(executable: Executable, nextAddress: number): number {
    this.begin(nextAddress);
    executable.execute(this);
    return this.commit();
  }

  /** Enters an interrupt handler, and returns the states that this took. */
  interrupt(vectorAddress: number, level: number): number {
    this.begin(0);
    acceptInterrupt(this, vectorAddress, level);
    return this.commit();
  }

  reset(): void {
    this.resetRegisters();
    this.loadResetVector();
  }

  loadResetVector(): void {
    const { base, reset } = this.layout.description.vectors;
    this.slots[Slot.PC] = this.bus.read(base + reset, 4) & this.addressMask;
  }

  /** Resets IFF, RFP and XSP, and ends a HALT. Every other register keeps its value. */
  resetRegisters(): void {
    const { IFF, RFP, XSP } = this.layout.description.reset;
    const { slots } = this;
    slots[Slot.IFF] = IFF;
    slots[Slot.RFP] = RFP;
    slots[Slot.halted] = slots[Slot.deferred] = 0;
    writeRegister(this, this.layout.implied.XSP, XSP);
  }

  /** Sets PC from outside, which ends a HALT. */
  redirect(address: number): void {
    this.slots[Slot.PC] = address & this.addressMask;
    this.slots[Slot.halted] = 0;
    this.onRedirect?.();
  }

  /** Selects the current bank and returns this core, to read or write registers between instructions. */
  atRest(): this {
    this.bank = this.slots[Slot.RFP];
    return this;
  }

  get(slot: number): number {
    return this.slots[slot];
  }

  set(slot: number, value: number): void {
    this.slots[slot] = value;
  }

  setFlags(formula: FlagFormula, rules: FlagRules, size: Size, a: number, b: number, carry: number): void {
    formula.apply(this, rules, size, a, b, carry);
  }

  fetch(address: number, size: number): number {
    let value = 0;
    for (let index = 0; index < size; index++) value |= this.bus.fetch(address + index) << (index * 8);
    return value;
  }

  load(address: number, size: Size): number {
    this.accessStates += tableAccessStates(size, this.busCycle);
    this.lastRead = address & this.addressMask;
    return this.bus.read(this.lastRead, size);
  }

  store(address: number, size: Size, value: number): void {
    this.accessStates += tableAccessStates(size, this.busCycle);
    address &= this.addressMask;
    this.bus.write(address, size, value, address === this.lastRead);
  }

  selectRare(condition: number, usual: number, rare: RareResult, a: number, b: number): number {
    return condition !== 0 ? rare(a, b) : usual;
  }

  jump(target: number, flow: Flow): void {
    this.target = target & this.addressMask;
    this.flow = flow;
  }

  branch(condition: number, successors: Successors): void {
    if (condition !== 0) successors.taken(this);
    else successors.notTaken(this);
  }

  end(states: number): void {
    this.states = states;
  }

  private begin(nextAddress: number): void {
    this.bank = this.slots[Slot.RFP];
    this.flow = 'next';
    this.target = this.nextAddress = nextAddress;
    this.accessStates = this.bus.states = 0;
    this.lastRead = -1;
  }

  private commit(): number {
    this.slots[Slot.PC] = this.target;
    return this.states + this.bus.states;
  }
}

import type { Size } from '../../generated/support/cpu-description.js';
import type { Core, FlagFormula, Flow, RareResult, Ways } from './core.js';
import { acceptInterrupt, type Executable } from './execute.js';
import type { FlagRules } from './flag-formulas.js';
import { Int32Arithmetic } from './int32.js';
import { Cell, type CpuLayout } from './layout.js';
import { writeRegister } from './operands.js';
import { tableAccessStates } from './timing.js';

export interface DataBus {
  /** Each access adds its time to this. */
  states: number;
  read(address: number, size: Size): number;
  /** `modifying`: the same instruction has read this address. */
  write(address: number, size: Size, value: number, modifying: boolean): void;
}

/** The core that computes: it runs one instruction on the cells, at once. */
export class Evaluator extends Int32Arithmetic implements Core<number> {
  bank = 0;
  nextAddress = 0;
  flow: Flow = 'next';
  accessStates = 0;
  /** Told when the host has set PC. */
  onRedirect: (() => void) | undefined;
  private target = 0;
  private states = 0;
  private lastRead = -1;
  private readonly addressMask: number;
  private readonly busCycle: number;

  constructor(
    readonly layout: CpuLayout,
    readonly cells: Int32Array,
    private readonly bus: DataBus,
  ) {
    super();
    this.addressMask = layout.addressMask;
    this.busCycle = layout.description.timing.busCycle;
  }

  /** Runs the instruction, which lies at PC, and gives its states. */
  run(executable: Executable, nextAddress: number): number {
    this.begin(nextAddress);
    executable.execute(this);
    return this.commit();
  }

  /** Enters a handler, and gives the states that this took. */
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
    this.cells[Cell.PC] = this.bus.read(base + reset, 4) & this.addressMask;
  }

  /** Every other register keeps its value. */
  resetRegisters(): void {
    const { IFF, RFP, XSP } = this.layout.description.reset;
    const { cells } = this;
    cells[Cell.IFF] = IFF;
    cells[Cell.RFP] = RFP;
    cells[Cell.halted] = cells[Cell.deferred] = 0;
    writeRegister(this, this.layout.implied.XSP, XSP);
  }

  /** Sets PC from outside, which ends a HALT. */
  redirect(address: number): void {
    this.cells[Cell.PC] = address & this.addressMask;
    this.cells[Cell.halted] = 0;
    this.onRedirect?.();
  }

  /** This core, for looking at or changing registers between instructions. */
  atRest(): this {
    this.bank = this.cells[Cell.RFP];
    return this;
  }

  get(cell: number): number {
    return this.cells[cell];
  }

  set(cell: number, value: number): void {
    this.cells[cell] = value;
  }

  setFlags(formula: FlagFormula, rules: FlagRules, size: Size, a: number, b: number, carry: number): void {
    formula.apply(this, rules, size, a, b, carry);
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

  unless(condition: number, usual: number, rare: RareResult, a: number, b: number): number {
    return condition !== 0 ? rare(a, b) : usual;
  }

  jump(target: number, flow: Flow): void {
    this.target = target & this.addressMask;
    this.flow = flow;
  }

  branch(condition: number, ways: Ways): void {
    if (condition !== 0) ways.taken(this);
    else ways.notTaken(this);
  }

  end(states: number): void {
    this.states = states;
  }

  private begin(nextAddress: number): void {
    this.bank = this.cells[Cell.RFP];
    this.flow = 'next';
    this.target = this.nextAddress = nextAddress;
    this.accessStates = this.bus.states = 0;
    this.lastRead = -1;
  }

  private commit(): number {
    this.cells[Cell.PC] = this.target;
    return this.states + this.bus.states;
  }
}

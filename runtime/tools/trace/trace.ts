// The instruction trace: an observer that writes one line for each instruction, interrupt, micro DMA transfer and
// reset.
import type { InterruptDescription } from '../../../generated/support/chip-description.js';
import type { Size } from '../../../generated/support/cpu-description.js';
import type { Site } from '../../cpu/site.js';
import { Slot } from '../../cpu/layout.js';
import { aMachine, aWriter } from '../../api/arguments.js';
import type { Machine } from '../../api/machine.js';
import type { DebugInfo } from '../../api/debug-info.js';
import type { Observer } from '../../machine/observer.js';
import { stackPointerOf } from '../../machine/stack.js';
import type { System } from '../../machine/system.js';
import { formatInstruction } from '../disassembler/instruction-text.js';
import { Accesses, digits, RegisterChanges } from './changes.js';
import { TraceFilter, traceOptions, type TraceOptions } from './filter.js';

const SYMBOL_WIDTH = 20;
const ACTION_WIDTH = 26;

/** The changes made by one instruction, or by one event between instructions. */
class Effects {
  readonly registers: RegisterChanges;
  readonly accesses: Accesses;

  constructor(system: System) {
    this.registers = new RegisterChanges(system);
    this.accesses = new Accesses(system.chip);
  }

  restart(): void {
    this.registers.mark();
    this.accesses.clear();
  }

  text(): string {
    return this.registers.text() + this.accesses.text();
  }
}

class Tracer implements Observer {
  private readonly system: System;
  private readonly debugInfo: DebugInfo;
  private readonly filter: TraceFilter;
  private readonly ofInstruction: Effects;
  private readonly between: Effects;
  private current: Effects;
  /** Caches the address, symbol and text columns of each instruction. */
  private readonly columns = new WeakMap<Site, string>();
  private startCycle = 0;
  /** The items done so far by a repeat instruction. All share one line, written when it ends or is interrupted. */
  private items = 0;
  private waitingLine: string | undefined = undefined;

  constructor(
    machine: Machine<unknown>,
    private readonly write: (text: string) => void,
    options: TraceOptions,
  ) {
    const system = (this.system = machine.system);
    this.debugInfo = machine.debugInfo;
    this.filter = new TraceFilter(options, system.chip, this.debugInfo);
    this.ofInstruction = new Effects(system);
    this.current = this.between = new Effects(system);
  }

  beforeInstruction(): void {
    this.current = this.ofInstruction;
    if (this.items > 0) return;
    this.filter.reach(this.system.slots[Slot.PC], stackPointerOf(this.system));
    this.startCycle = this.system.scheduler.now;
    this.ofInstruction.restart();
  }

  onAccess(kind: 'read' | 'write', address: number, size: Size, value: number): void {
    this.current.accesses.add(kind, address, size, value);
  }

  afterInstruction(site: Site): void {
    const { filter, ofInstruction } = this;
    const { flow } = this.system.engine.interpreter;
    const selected =
      filter.selects('instructions') ||
      ((flow === 'call' || flow === 'return') && filter.selects('calls')) ||
      this.touchesSelected(ofInstruction);
    this.items++;
    if (selected && filter.covers(site.address)) {
      const count = this.items > 1 ? ` x${this.items}` : '';
      this.waitingLine = this.line(this.startCycle, this.columnsOf(site), count + ofInstruction.text());
    }
    if (flow !== 'repeat') this.endInstruction();
    filter.leave(stackPointerOf(this.system));
    this.restartBetween();
  }

  afterInterrupt({ name }: InterruptDescription): void {
    this.filter.reach(this.system.slots[Slot.PC], stackPointerOf(this.system));
    this.event(`* interrupt ${name}`, this.filter.selects('interrupts', name) || this.filter.selects('calls'));
  }

  afterTransfer(channel: number): void {
    this.event(`* dma ${channel}`, this.filter.selects('dma') || this.touchesSelected(this.between));
  }

  afterReset(): void {
    this.filter.reset();
    this.event('* reset', this.filter.selects('interrupts', 'RESET') || this.filter.selects('calls'));
  }

  endInstruction(): void {
    const line = this.waitingLine;
    this.waitingLine = undefined;
    this.items = 0;
    if (line !== undefined) this.write(line);
  }

  /** Writes the line of an event between instructions. The line shows the address at which the CPU continues. */
  private event(action: string, selected: boolean): void {
    const { slots, scheduler } = this.system;
    this.endInstruction();
    if (selected && this.filter.covers(slots[Slot.PC])) {
      this.write(this.line(scheduler.now, this.layOut(slots[Slot.PC], action), this.between.text()));
    }
    this.restartBetween();
  }

  private restartBetween(): void {
    this.current = this.between;
    this.between.restart();
  }

  private touchesSelected({ accesses }: Effects): boolean {
    for (const name of accesses.touched) if (this.filter.selects('registers', name)) return true;
    return false;
  }

  private line(cycle: number, columns: string, effects: string): string {
    return `${(cycle / this.system.hertz).toFixed(9)}  ${effects === '' ? columns.trimEnd() : columns + effects}\n`;
  }

  private columnsOf(site: Site): string {
    let columns = this.columns.get(site);
    if (columns === undefined) {
      const { instruction } = site.executable;
      const { cpu } = this.system.chip;
      const text = instruction.operation === undefined ? '(undefined)' : formatInstruction(instruction, { cpu });
      this.columns.set(site, (columns = this.layOut(site.address, text)));
    }
    return columns;
  }

  private layOut(address: number, action: string): string {
    const symbol = this.debugInfo.symbolAt(address) ?? '-';
    return `${digits(address, 3)}  ${symbol.padEnd(SYMBOL_WIDTH)}  ${action.padEnd(ACTION_WIDTH)} `;
  }
}

/**
 * Starts a trace. It calls `write` with one line, including the newline, for each instruction, interrupt, micro DMA
 * transfer and reset.
 * @returns A function that ends the trace.
 */
export function recordTrace(
  machine: Machine<unknown>,
  write: (text: string) => void,
  options: TraceOptions = {},
): () => void {
  aMachine(machine, 'recordTrace: the machine');
  aWriter(write, 'recordTrace: write');
  traceOptions(options, 'recordTrace');
  const tracer = new Tracer(machine, write, options);
  const leave = machine.system.sequencer.observe(tracer);
  return () => {
    leave();
    tracer.endInstruction();
  };
}

import { InputError } from '../../../common/input-error.js';
import { Slot } from '../../cpu/layout.js';
import type { AnyMachine } from '../../api/machine.js';
import { clocksOf, eventsOf, partsOf, registersOf } from './inventory.js';
import { restoreMemory } from './memory-blocks.js';
import { copyPlain } from './plain-data.js';
import type { MachineState } from './state.js';

/** Puts back what is stored, and then has every part work out again what it derives from that. */
function apply(machine: AnyMachine, state: MachineState): void {
  const { system } = machine;
  const { scheduler, sequencer, slots, diagnostics } = system;
  scheduler.now = state.cycle;
  machine.horizon = state.horizon;
  sequencer.instructions = state.instructions;
  const { halted, deferred, ...registers } = state.cpu;
  machine.cpu.setState(registers);
  slots[Slot.halted] = Number(halted);
  slots[Slot.deferred] = Number(deferred);
  for (const [name, index] of registersOf(system)) system.registers[index] = state.registers[name];
  for (const [name, clock] of clocksOf(system)) clock.restore(state.clocks[name]);
  for (const [name, event] of eventsOf(system)) event.scheduleAt(state.events[name] ?? Infinity);
  for (const [name, level] of Object.entries(state.signals)) system.wire(name).settled = level;
  diagnostics.seen.clear();
  for (const { key, code, message, pc, count } of state.diagnostics) {
    diagnostics.seen.set(key, { code, message, pc, count });
  }
  const parts = partsOf(system);
  for (const [name, part] of parts) if (name in state.parts) part.state = copyPlain(state.parts[name], name);
  for (const [, part] of parts) part.onRestore?.();
}

export function restoreState(machine: AnyMachine, state: MachineState): void {
  const { sequencer, bus, addressMap, wires, engine, pads, repeats } = machine.system;
  if (sequencer.running) throw new InputError('a snapshot is restored between runs, not by a listener during one');
  bus.remap();
  for (const [name, memory] of addressMap.memories) restoreMemory(memory, state.memories[name]);

  // Parts derive things from one another, in circles. In a first round each may still see a neighbour's past, so
  // no signal is passed on, and whatever that round has disturbed is put back by the second.
  for (const wire of wires.values()) wire.muted = true;
  try {
    apply(machine, state);
  } finally {
    for (const wire of wires.values()) wire.muted = false;
  }
  apply(machine, state);

  bus.remap();
  engine.interpreter.flow = 'next';
  repeats.suspended = [];
  sequencer.forgetBreak();
  for (const pad of pads.all) pad.tellObservers();
}

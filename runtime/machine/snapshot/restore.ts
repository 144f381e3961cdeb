// Puts a captured state back into a machine, for a snapshot file or a checkpoint of the debugger.
import { InputError } from '../../../common/input-error.js';
import { Slot } from '../../cpu/layout.js';
import type { System } from '../system.js';
import { clocksOf, componentsOf, devicesOf, eventsOf, registerIndexesOf } from './inventory.js';
import { restoreMemory } from './memory-blocks.js';
import { copyPlain, samePlain } from './plain-data.js';
import type { MachineState } from './state.js';

/** Puts back the stored values, and then lets every component recompute the values that it derives from them. */
function apply(system: System, state: MachineState): void {
  const { scheduler, sequencer, slots, diagnostics } = system;
  scheduler.now = state.cycle;
  system.horizon = state.horizon;
  sequencer.instructions = state.instructions;
  const { halted, deferred, ...registers } = state.cpu;
  system.cpu.setState(registers);
  slots[Slot.halted] = Number(halted);
  slots[Slot.deferred] = Number(deferred);
  for (const [name, index] of registerIndexesOf(system)) system.registers[index] = state.registers[name];
  for (const [name, clock] of clocksOf(system)) clock.restore(state.clocks[name]);
  for (const [name, event] of eventsOf(system)) event.scheduleAt(state.events[name] ?? Infinity);
  for (const [name, level] of Object.entries(state.signals)) system.wires.get(name).lastLevel = level;
  diagnostics.seen.clear();
  for (const { key, code, message, pc, count } of state.diagnostics) {
    diagnostics.seen.set(key, { code, message, pc, count });
  }
  const components = componentsOf(system);
  for (const [name, component] of components)
    if (name in state.parts) component.state = copyPlain(state.parts[name], name);
  for (const [, component] of components) component.onRestore?.();
}

export function restoreState(system: System, state: MachineState): void {
  const { runState, sequencer, bus, addressMap, wires, engine, pads, repeats } = system;
  if (runState.running) throw new InputError('a snapshot is restored between runs, not by a listener during one');
  bus.pageCache.flush();
  for (const [name, memory] of addressMap.memories) restoreMemory(memory, state.memories[name]);

  const mute = (muted: boolean): void => wires.byName.forEach((wire) => (wire.muted = muted));
  // Snapshots do not store these two. Each owner sets them again in its `onRestore`.
  runState.holds.clear();
  pads.floatingOutputs.clear();
  runState.restoring = true;
  try {
    // Components derive values from one another, in circles. In the first pass a component may still see another's old
    // state, so the wires are muted. The second pass puts back whatever the first pass has disturbed.
    mute(true);
    apply(system, state);
    mute(false);
    apply(system, state);
  } finally {
    mute(false);
    runState.restoring = false;
  }

  addressMap.refresh();
  bus.pageCache.flush();
  engine.interpreter.flow = 'next';
  repeats.suspended = [];
  sequencer.clearLastBreak();
  for (const pad of pads.all) pad.notifyObservers();
  // A watcher of a pin has just seen the jump as an edge, and may have changed the state of its device.
  for (const [name, device] of devicesOf(system)) {
    if (!(name in state.parts) || samePlain(device.state, state.parts[name])) continue;
    device.state = copyPlain(state.parts[name], name);
  }
}

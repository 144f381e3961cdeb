// Reads the whole state of a machine into plain data, for a snapshot file or a checkpoint of the debugger.
import { InputError } from '../../../common/input-error.js';
import { Slot } from '../../cpu/layout.js';
import type { System } from '../system.js';
import { clocksOf, componentsOf, eventsOf, registerIndexesOf } from './inventory.js';
import { captureMemory } from './memory-blocks.js';
import { copyPlain } from './plain-data.js';
import type { MachineState } from './state.js';

/** Builds a record from named entries. An entry for which `map` returns undefined is left out. */
function byName<From, To>(
  entries: Iterable<readonly [string, From]>,
  map: (value: From, name: string) => To | undefined,
): Record<string, To> {
  const record: Record<string, To> = {};
  for (const [name, value] of entries) {
    const mapped = map(value, name);
    if (mapped !== undefined) record[name] = mapped;
  }
  return record;
}

/** @param earlier An earlier state of the same machine. The result shares unchanged blocks of memory with it. */
export function captureState(system: System, earlier?: MachineState): MachineState {
  const { cpu, scheduler, horizon, sequencer } = system;
  if (system.runState.running) throw new InputError('a snapshot is taken between runs, not by a listener during one');
  // Lazy outputs are computed only when they are read. Refresh them all, so that the state does not depend on past
  // reads.
  for (const wire of system.wires.byName.values()) wire.refresh();
  system.bus.pageCache.writeBack();
  return {
    cycle: scheduler.now,
    horizon,
    instructions: sequencer.instructions,
    cpu: { ...cpu.getState(), halted: cpu.halted, deferred: system.slots[Slot.deferred] !== 0 },
    registers: byName(registerIndexesOf(system), (index) => system.registers[index]),
    memories: byName(system.addressMap.memories, (memory, name) => captureMemory(memory, earlier?.memories[name])),
    clocks: byName(clocksOf(system), (clock) => clock.save()),
    events: byName(eventsOf(system), ({ due }) => (due === Infinity ? undefined : due)),
    signals: byName(system.wires.byName, ({ lastLevel }) => lastLevel),
    parts: byName(componentsOf(system), ({ state }, name) => state && copyPlain(state, name)),
    diagnostics: Array.from(system.diagnostics.seen, ([key, diagnostic]) => ({ key, ...diagnostic })),
  };
}

import type { System } from '../system.js';
import { FORMAT_VERSION } from './container.js';
import { componentsOf } from './inventory.js';
import { isRecord } from './plain-data.js';
import type { MachineState } from './state.js';

/** Converts the state of an older snapshot to the present format. Each component converts its own `state`. */
export function migrate(state: MachineState, version: number, system: System): MachineState {
  if (version === FORMAT_VERSION || !isRecord(state.parts)) return state;
  const parts = { ...state.parts };
  for (const [name, component] of componentsOf(system)) {
    if (component.migrateState) parts[name] = component.migrateState(parts[name], version);
  }
  return { ...state, parts };
}

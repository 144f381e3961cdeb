// The pin and voltage services.
import type { PinService, VoltageService } from '../../../generated/support/services.js';
import { PortRegister } from '../pins/port-register.js';
import type { ServiceContext } from './context.js';

export const pinService = ({ pads, registerSpace, runState }: ServiceContext): PinService => ({
  carrying: (signal) => pads.carrying(signal),
  connectPort(address) {
    const port = new PortRegister(pads, address);
    registerSpace.addPins(address, port);
    return { ...port.hooks };
  },
  setFloating(signals, floating) {
    const { floatingSignals } = pads;
    const count = floatingSignals.size;
    for (const signal of signals) {
      if (floating) floatingSignals.add(signal);
      else floatingSignals.delete(signal);
    }
    // A restore has put the wires' levels back already, and must make no edge.
    if (floatingSignals.size !== count && !runState.restoring) pads.update();
  },
});

export const voltageService = ({ voltages, scheduler }: ServiceContext): VoltageService => ({
  get: (name) => voltages.get(name),
  set: (name, volts) => voltages.schedule.add({ cycle: scheduler.now, name, volts }),
  beforeChange: (listener) => voltages.beforeChange(listener),
});

// The pin and voltage services.
import type { PinService, VoltageService } from '../../../generated/support/services.js';
import { PortRegister } from '../pins/port-register.js';
import type { ServiceContext } from './context.js';

/** `names` are those of signals, or of pins whose port outputs are meant. */
function setFloating({ pads, runState }: ServiceContext, names: Iterable<string>, floating: boolean): void {
  const { floatingOutputs } = pads;
  const count = floatingOutputs.size;
  for (const name of names) {
    if (floating) floatingOutputs.add(name);
    else floatingOutputs.delete(name);
  }
  // A restore has put the wires' levels back already, and must make no edge.
  if (floatingOutputs.size !== count && !runState.restoring) pads.update();
}

export const pinService = (context: ServiceContext): PinService => ({
  carrying: (signal) => context.pads.carrying(signal),
  connectPort(address) {
    const port = new PortRegister(context.pads, address);
    context.registerSpace.addPins(address, port);
    return { ...port.hooks };
  },
  setFloating: (signals, floating) => setFloating(context, signals, floating),
  setPortFloating(signals, floating) {
    const pins = [...signals].flatMap((signal) => context.pads.carrying(signal)?.description.name ?? []);
    setFloating(context, pins, floating);
  },
});

export const voltageService = ({ voltages, scheduler }: ServiceContext): VoltageService => ({
  get: (name) => voltages.get(name),
  set: (name, volts) => voltages.schedule.add({ cycle: scheduler.now, name, volts }),
  beforeChange: (listener) => voltages.beforeChange(listener),
});

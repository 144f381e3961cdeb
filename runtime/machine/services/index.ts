// Builds the services that each peripheral gets. Their interfaces and docs are in generator/support/services/.
import { InputError } from '../../../common/input-error.js';
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import type { PeripheralServices } from '../../../generated/support/services.js';
import { BusAccess, memoryService, sfrService } from './bus.js';
import { PeripheralClocks } from './clocks.js';
import type { ServiceContext } from './context.js';
import { CpuAccess, InterruptAccess } from './cpu.js';
import { pinService, voltageService } from './pins.js';
import { ResetAccess, StandbyAccess } from './power.js';

export function serviceFactory(context: ServiceContext): (owner: PeripheralLayout) => PeripheralServices {
  const { chip, registers, clocks, interrupts, wires, diagnostics } = context;
  const shared: Omit<PeripheralServices, 'bus' | 'clock' | 'clocks' | 'memory'> = {
    chip,
    registers,
    interrupts: new InterruptAccess(context),
    pins: pinService(context),
    voltages: voltageService(context),
    reset: new ResetAccess(context),
    standby: new StandbyAccess(context),
    sfr: sfrService(context),
    cpu: new CpuAccess(context),
    interrupt: (name) => interrupts.line(name),
    signal: (name) => wires.get(name),
    peripheralsOfKind(kind) {
      if (context.peripherals.length > 0) return context.peripherals.filter(({ layout }) => layout.kind === kind);
      throw new InputError('peripheralsOfKind cannot be called while constructing; call it from onReset or later');
    },
    report: (code, subject, message, pc) => diagnostics.report(code, subject, message, pc),
  };
  return (owner) => ({
    bus: new BusAccess(context, owner),
    clock: (source) => clocks.clockFor(owner, source),
    clocks: new PeripheralClocks(context, owner.name),
    memory: memoryService(context, owner),
    ...shared,
  });
}

import { PortsStub } from '../../generated/peripherals/ports.js';
import type { FieldReference, PeripheralLayout } from '../../generated/support/chip-description.js';
import { maskOf } from '../../generated/support/fields.js';
import type { RegisterHooks } from '../../generated/support/peripheral.js';
import type { PeripheralServices } from '../../generated/support/services.js';
import type { Pad } from '../machine/pins/pad.js';
import type { System } from '../machine/system.js';

/** A pad, and the masks of its bits in one register. */
interface Dependent {
  readonly pad: Pad;
  readonly data: number;
  readonly settings: number;
}

function areSteady(pads: readonly Pad[]): boolean {
  for (let index = 0; index < pads.length; index++) if (!pads[index].isSteady) return false;
  return true;
}

/** Joins the port registers to the pads. Which bit does what is all in the chip's wiring. */
export class Ports extends PortsStub {
  constructor(
    layout: PeripheralLayout,
    services: PeripheralServices,
    private readonly system: System,
  ) {
    super(layout, services);
  }

  protected override hooksFor(register: string): RegisterHooks {
    const { address } = this.layout.registers[register];
    let found: readonly Dependent[] | undefined;
    const dependents = (): readonly Dependent[] => (found ??= this.dependentsOf(address));
    const functionPads = this.functionPadsOf(address);
    this.system.registerSpace.addPins(address, {
      isSteady: () => areSteady(functionPads),
      inputs: () => dependents().reduce((mask, { pad, data }) => (pad.isOutput ? mask : mask | data), 0),
    });
    return {
      onWrite: (_value, previous) => this.follow(dependents(), previous ^ this.services.registers[address]),
      peek: (stored) => this.withPins(dependents(), stored),
      // Unless `isSteady` above says otherwise, a pin changes only at an event or a write.
      steady: true,
    };
  }

  private dependentsOf(address: number): Dependent[] {
    const maskIn = (fields: readonly (FieldReference | undefined)[]): number =>
      fields.reduce((mask, field) => (field?.address === address ? mask | maskOf(field) : mask), 0);
    return this.system.pads.all
      .map((pad) => ({ pad, data: maskIn([pad.description.data]), settings: maskIn(pad.settings) }))
      .filter(({ data, settings }) => data | settings);
  }

  /** The pads of this data register that can show a peripheral's output. */
  private functionPadsOf(address: number): Pad[] {
    return this.system.pads.all.filter(
      ({ description: { data, functions } }) =>
        data?.address === address && functions.some(({ direction }) => direction === 'out'),
    );
  }

  private follow(dependents: readonly Dependent[], changed: number): void {
    if (changed === 0) return;
    for (let index = 0; index < dependents.length; index++) {
      if (dependents[index].settings & changed) dependents[index].pad.route();
    }
    for (let index = 0; index < dependents.length; index++) {
      const { pad, data, settings } = dependents[index];
      if (settings & changed || (data & changed && pad.isNoticed)) pad.publish();
    }
  }

  private withPins(dependents: readonly Dependent[], latches: number): number {
    let byte = latches;
    for (let index = 0; index < dependents.length; index++) {
      const { pad, data } = dependents[index];
      const level = data === 0 ? undefined : pad.portBit;
      if (level !== undefined) byte = level ? byte | data : byte & ~data;
    }
    return byte;
  }
}

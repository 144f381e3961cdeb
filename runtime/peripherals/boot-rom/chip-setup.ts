// The register accesses that a boot loader makes. They go through the SFR service, as the real ROM's would, so the
// loaded program finds the registers as the loader has left them.
import type { WatchdogStub } from '../../../generated/peripherals/watchdog.js';
import type { FieldReference } from '../../../generated/support/chip-description.js';
import { encodeField, insert, type FieldValue } from '../../../generated/support/fields.js';
import type { StoredRegister } from '../../../generated/support/stored-register.js';
import type { PeripheralServices } from '../../../generated/support/services.js';
import { clockGeneratorOf } from '../rules/clock-settings.js';
import type { SerialChannel } from '../serial/serial-channel.js';
import { minBy } from './lookup.js';

export class ChipSetup {
  constructor(
    private readonly services: PeripheralServices,
    readonly channel: SerialChannel,
  ) {}

  /**
   * For a loader that firmware has started. Gives the interrupt mask and the registers that the loader depends on their
   * reset values, and discards an unread byte.
   */
  restoreResetSettings(): void {
    const { cpu, chip, pins, sfr } = this.services;
    const { SCnMOD0, SCnMOD1, SCnCR } = this.channel.regs;
    cpu.set('SR', insert(cpu.get('SR'), chip.cpu.status.IFF, chip.cpu.reset.IFF));
    for (const register of [clockGeneratorOf(this.services)?.regs.SYSCR0, SCnMOD0, SCnMOD1, SCnCR]) {
      if (register) sfr.write(register.layout.address, register.layout.reset);
    }
    const direction = pins.carrying(this.channel.layout.signals.RXDn)?.description.direction;
    if (typeof direction === 'object') this.writeField(direction, 0);
    if (this.channel.state.unread) this.receive();
  }

  /** Selects the fastest clock gear, disables the watchdog, and sets up the channel and its pins as an 8-bit UART. */
  prepare(): void {
    const SYSCR1 = clockGeneratorOf(this.services)?.regs.SYSCR1;
    if (SYSCR1) {
      const fastest = minBy(SYSCR1.layout.fields.GEAR.values ?? [], ({ quantity = Infinity }) => quantity);
      this.write(SYSCR1, { GEAR: fastest?.code ?? 0 });
    }
    for (const { regs } of this.services.peripheralsOfKind('Watchdog') as WatchdogStub[]) {
      this.write(regs.WDMOD, { WDTE: false });
      this.write(regs.WDCR, { CODE: 'DISABLE' });
    }
    this.route(this.channel.layout.signals.TXDn);
    this.write(this.channel.regs.SCnMOD0, { SM: 'UART8', SC: 'BAUD', RXE: true });
  }

  /** Sets the baud rate generator so that one bit lasts as close as possible to this many oscillator cycles. */
  setBitLength(cycles: number): void {
    const { regs, constants, services } = this.channel;
    const { BRnCK, BRnS } = regs.BRnCR.layout.fields;
    const { fractionSteps, clocksPerBit } = constants;
    const divisor = cycles / clocksPerBit / services.clock('prescaler').period;
    const maxDivisor = 2 ** BRnS.width;
    const settings = (BRnCK.values ?? []).map(({ code, quantity = 1 }) => {
      const exact = Math.min(Math.max(divisor / quantity, 1), maxDivisor);
      // The fractional divider works only with an integer divisor of 2 or more.
      const steps = exact < 2 ? Math.round(exact) * fractionSteps : Math.round(exact * fractionSteps);
      return { code, steps, error: Math.abs((quantity * steps) / fractionSteps - divisor) };
    });
    const { code = 0, steps = 0 } = minBy(settings, ({ error }) => error) ?? {};
    const fraction = steps % fractionSteps;
    this.write(regs.BRnADD, { BRnK: (fractionSteps - fraction) % fractionSteps });
    this.write(regs.BRnCR, {
      BRnADDE: fraction > 0,
      BRnCK: code,
      BRnS: Math.floor(steps / fractionSteps) % maxDivisor,
    });
  }

  setReceiving(on: boolean): void {
    this.write(this.channel.regs.SCnMOD0, { RXE: on });
  }

  send(byte: number): void {
    this.channel.interrupts.INTTXn.clear();
    this.write(this.channel.regs.SCnBUF, { DATA: byte });
  }

  /** Reads the error flags and the receive buffer. The reads clear the error flags and the receive interrupt's flag. */
  receive(): { byte: number; error: 'framing' | 'overrun' | undefined } {
    const { SCnCR, SCnBUF } = this.channel.regs;
    const error = SCnCR.FERR ? 'framing' : SCnCR.OERR ? 'overrun' : undefined;
    this.services.sfr.read(SCnCR.layout.address);
    return { byte: this.services.sfr.read(SCnBUF.layout.address), error };
  }

  /** Leaves the channel ready for the loaded program, and sends the CPU there. */
  startProgram(entry: number, stackTop: number): void {
    const { cpu } = this.services;
    this.channel.interrupts.INTTXn.clear();
    this.setReceiving(true);
    cpu.set('XSP', stackTop);
    cpu.set('PC', entry);
  }

  /** Sets the port bits that connect this signal to its pin. */
  private route(signal: string): void {
    const functions = this.services.chip.pins.flatMap((pin) => pin.functions);
    for (const condition of functions.find((other) => other.signal === signal)?.when ?? []) {
      if ('field' in condition) this.writeField(condition.field, condition.value);
    }
  }

  private writeField(field: FieldReference, code: number): void {
    const { registers, sfr } = this.services;
    sfr.write(field.address, insert(registers[field.address], field, code));
  }

  private write<Fields>(
    register: StoredRegister<Fields>,
    values: { [Name in keyof Fields]?: Fields[Name] | number },
  ): void {
    const { fields, address } = register.layout;
    let { byte } = register;
    for (const [name, value] of Object.entries(values as Record<string, FieldValue>)) {
      byte = insert(byte, fields[name], encodeField(fields[name], value));
    }
    this.services.sfr.write(address, byte);
  }
}

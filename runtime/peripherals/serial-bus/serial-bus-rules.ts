// What the data sheets forbid firmware to do with the serial bus interface. A rule only reports; it changes nothing
// that firmware can see.
import { readField } from '../../../generated/support/fields.js';
import { clockGeneratorOf } from '../rules/clock-settings.js';
import { fieldName, formatNanoseconds } from '../rules/message-format.js';
import { checkEdge, cyclesOf } from '../rules/pulse-rules.js';
import type { BusView } from './bus-state.js';

export class SerialBusRules {
  constructor(private readonly bus: BusView) {}

  /** Call it before the interface leaves I2C mode. */
  checkLeavingI2c(): void {
    const { SBI0CR1, SBI0CR2, SBI0SR } = this.bus.regs;
    const [mode, bitCount] = [fieldName(SBI0CR2, 'SBIM'), fieldName(SBI0CR1, 'BC')];
    if (SBI0SR.BB && SBI0CR2.SWRST === 'NONE') this.forbid(mode, `${mode} left I2C mode while the bus was busy`);
    if (SBI0CR2.SBIM === 'SIO' && SBI0CR1.BC !== 0)
      this.forbid(bitCount, `${bitCount} must be 0 before the switch to SIO mode, where its bits are commands`);
  }

  /** Call it when the interface joins an I2C transfer, as its master or its slave. */
  checkI2cSettings(): void {
    const { SBI0CR1 } = this.bus.regs;
    this.checkPrescaler();
    for (const output of ['SO', 'SCL'] as const) if (this.checkRouted(output)) this.checkOpenDrain(output);
    if (SBI0CR1.SCK !== 'EXTERNAL') return;
    const field = fieldName(SBI0CR1, 'SCK');
    const message = `${field} is ${SBI0CR1.codeOf('SCK')}, which is reserved in I2C mode`;
    this.bus.services.report('reserved-value', field, message);
  }

  /** Call it when software asks for a start condition. */
  checkStartTiming(): void {
    const { state, regs, constants, services } = this.bus;
    const { ending, restartFrom } = state.i2c;
    const needed = cyclesOf(services.clocks, constants.restartSetupNanoseconds);
    const waited = restartFrom === null ? Infinity : services.clocks.now - restartFrom;
    const isBeforeRise = ending === 'restart' && restartFrom === null;
    if (!isBeforeRise && waited >= Math.floor(needed)) return;
    const when = isBeforeRise ? 'before' : `${formatNanoseconds(services.clocks, waited)} after`;
    const remedy = `wait for BB = 0 and LRB = 1, and then for ${formatNanoseconds(services.clocks, needed)}`;
    const message = `a repeated start was requested ${when} SCL rose; ${remedy}`;
    services.report('forbidden-timing', `${regs.SBI0CR2.layout.name} restart`, message);
  }

  reportCommandDuringStop(): void {
    const { name } = this.bus.regs.SBI0CR2.layout;
    const message = `${name} was changed before the stop condition that it had requested; wait until the bus is free`;
    this.bus.services.report('forbidden-timing', `${name} stop`, message);
  }

  checkSioStart(): void {
    const { regs, state, services } = this.bus;
    this.checkPrescaler();
    if (state.sio.sends) this.checkRouted('SO');
    const { SIOM } = regs.SBI0CR1;
    const field = fieldName(regs.SBI0CR1, 'SIOM');
    if (typeof SIOM === 'number') services.report('reserved-value', field, `${field} is ${SIOM}, which is reserved`);
  }

  /** For a write to SBI0CR1 that does not abort the SIO transfer in progress. */
  checkSioSettingsKept(previous: number): void {
    const { SBI0CR1 } = this.bus.regs;
    const { SIOM, SCK } = SBI0CR1.fieldsIn(previous);
    if (SIOM === SBI0CR1.SIOM && SCK === SBI0CR1.SCK) return;
    const { name } = SBI0CR1.layout;
    this.forbid(
      name,
      `the mode or the clock in ${name} was changed during a transfer; end or abort the transfer first`,
    );
  }

  /** Call it when SBI0DBR is written during an SIO transfer, before the word is stored. */
  checkSioWrite(): void {
    const { regs, state, services } = this.bus;
    const { sends, receives, isUnread, phase } = state.sio;
    const { name } = regs.SBI0DBR.layout;
    if (!sends) return;
    if (state.written !== null) {
      services.report('serial-overwrite', name, `${name} was written before its last word had gone`);
    } else if (receives && (isUnread || phase === 'low' || phase === 'high')) {
      this.forbid(name, `${name} was written before the received word was read; it holds only one of the two`);
    }
  }

  /** For a word of the external clock that software was too late for. */
  reportLate(access: 'read' | 'written'): void {
    const { regs, layout, services } = this.bus;
    const { name } = regs.SBI0DBR.layout;
    const effect = access === 'read' ? 'that word was lost' : 'a dummy word was sent';
    const message = `${name} was not ${access} in time for the next word on ${layout.signals.SCK}, so ${effect}`;
    services.report('forbidden-timing', `${name} ${access}`, message);
  }

  checkSckEdge(): void {
    const { layout, state, constants, services } = this.bus;
    // The limit is in periods of fc, which a clock multiplier makes shorter than the oscillator's.
    const minWidth = constants.minSckPulse * Math.min(services.clocks.gear, 1);
    checkEdge(services, layout.signals.SCK, state.sio.edges, minWidth, 0);
  }

  private checkPrescaler(): void {
    const control = clockGeneratorOf(this.bus.services)?.regs.SYSCR0;
    if (!control || control.PRCK === 'FFPH') return;
    const field = fieldName(control, 'PRCK');
    this.forbid(`${this.bus.layout.name} ${field}`, `${field} must select fFPH while the serial bus interface is used`);
  }

  private checkRouted(output: 'SO' | 'SCL'): boolean {
    const { signals, layout, services } = this.bus;
    if (signals[output].routed) return true;
    const name = layout.signals[output];
    services.report('unrouted-pin', name, `${layout.name} was used, but the port settings connect ${name} to no pin`);
    return false;
  }

  private checkOpenDrain(output: 'SO' | 'SCL'): void {
    const { layout, services } = this.bus;
    const pin = services.pins.carrying(layout.signals[output])?.description;
    if (!pin?.openDrain || readField(services.registers, pin.openDrain) === 1) return;
    const { name } = pin.openDrain;
    this.forbid(name, `${pin.name} is an I2C line, but ${name} is 0, so no other device can pull it low`);
  }

  private forbid(subject: string, message: string): void {
    this.bus.services.report('forbidden-setting', subject, message);
  }
}

// Reports uses of a serial channel that the data sheets forbid (TMP91C829 manual, section 3.10, and the timing of SCLK
// on p174).
import type { ClockGeneratorStub } from '../../../generated/peripherals/clock-generator.js';
import { readField } from '../../../generated/support/fields.js';
import { bitBeingTested } from '../rules/bit-test.js';
import { clockGeneratorOf } from '../rules/clock-settings.js';
import { checkEdge } from '../rules/pulse-rules.js';
import { fieldName } from '../rules/message-format.js';
import { findDivisorViolation, usesGenerator } from './baud-rate.js';
import { BYTE_BITS } from './frame-format.js';
import { isTransmitterReady, type ChannelView } from './channel-state.js';

export class SerialRules {
  // `readMode` caches what is wrong with the settings, so that the check for each byte is cheap.
  /** Why the baud rate generator's divisor is not allowed. */
  private divisorViolation: string | undefined;
  /** Whether the generator uses a prescaler output that is allowed only while the prescaler runs on fFPH. */
  private hasFastTap = false;
  /** Whether parity is enabled in a mode that has no parity bit. */
  private hasUnusableParity = false;
  private clockGenerator: ClockGeneratorStub | undefined = undefined;

  constructor(private readonly channel: ChannelView) {}

  readMode(): void {
    const { channel } = this;
    const { regs, constants, format, isUart } = channel;
    const tap = regs.BRnCR.quantityOf('BRnCK') ?? Infinity;
    this.clockGenerator ??= clockGeneratorOf(channel.services);
    this.divisorViolation = findDivisorViolation(channel);
    this.hasFastTap = usesGenerator(channel) && tap < (constants.minTapOnFixedClock ?? 0);
    this.hasUnusableParity = regs.SCnCR.PE && !(isUart && format.hasParity);
  }

  /** Call it when SCnBUF is written, before the shift register gets the byte. */
  checkSending(): void {
    const { regs, signals, layout, services, isUart } = this.channel;
    if (!signals.TXDn.routed && !signals.OPTTXn?.routed) {
      const { name } = regs.SCnBUF.layout;
      const message = `${name} was written, but the port settings connect ${layout.signals.TXDn} to no pin`;
      services.report('unrouted-pin', name, message);
    }
    this.checkMode();
    if (!isUart && regs.SCnMOD1.FDPXn && regs.SCnMOD0.RXE) this.checkFullDuplex();
  }

  /**
   * Reports invalid settings. Call it only when a byte is sent or received, because firmware may pass through an
   * invalid setting on its way to a valid one.
   */
  checkMode(): void {
    const { regs, services } = this.channel;
    if (this.divisorViolation) {
      const { name } = regs.BRnCR.layout;
      services.report('reserved-value', name, `${name} has a setting that is not allowed: ${this.divisorViolation}`);
    }
    const clockControl = this.hasFastTap ? this.clockGenerator?.regs.SYSCR0 : undefined;
    if (clockControl && clockControl.PRCK !== 'FFPH') {
      const [field, source] = [fieldName(regs.BRnCR, 'BRnCK'), fieldName(clockControl, 'PRCK')];
      this.report(field, `${field} selects ${regs.BRnCR.BRnCK}, which cannot be used unless ${source} selects fFPH`);
    }
    if (this.hasUnusableParity) {
      const field = fieldName(regs.SCnCR, 'PE');
      this.report(field, `${field} is 1, but only a UART with 7 or 8 data bits can have parity`);
    }
  }

  /** Call it for each frame that reaches a slave whose wake-up function is on. */
  checkSlave(): void {
    const { regs, signals, layout } = this.channel;
    const { pins, registers } = this.channel.services;
    const openDrain = signals.TXDn.routed ? pins.carrying(layout.signals.TXDn)?.description.openDrain : undefined;
    if (!openDrain || readField(registers, openDrain) === 1) return;
    const wakeUp = fieldName(regs.SCnMOD0, 'WU');
    const message = `${wakeUp} makes this a slave on a shared line, so ${layout.signals.TXDn} must be open-drain`;
    this.report(wakeUp, `${message}; set ${openDrain.name}`);
  }

  checkClockEdge(): void {
    const { layout, state, constants, isUart, services } = this.channel;
    const { minUartClockPeriod = 0, minInterfacePeriod = 0 } = constants;
    const minPeriod = isUart ? minUartClockPeriod : minInterfacePeriod * services.clocks.gear;
    checkEdge(services, layout.signals.SCLKn, state.clockEdges, 0, minPeriod);
  }

  onModeWritten(previous: number): void {
    const { regs, format } = this.channel;
    const changed = regs.SCnMOD0.TB8 !== regs.SCnMOD0.fieldsIn(previous).TB8;
    if (changed && format.dataBits > BYTE_BITS) this.checkNotSending(fieldName(regs.SCnMOD0, 'TB8'));
  }

  onControlWritten(previous: number): void {
    const { SCnCR } = this.channel.regs;
    const was = SCnCR.fieldsIn(previous);
    if (SCnCR.PE !== was.PE) this.checkNotSending(fieldName(SCnCR, 'PE'));
    else if (SCnCR.PE && SCnCR.EVEN !== was.EVEN) this.checkNotSending(fieldName(SCnCR, 'EVEN'));
  }

  onControlRead(): void {
    const { name, address, fields } = this.channel.regs.SCnCR.layout;
    const bit = bitBeingTested(this.channel.services.cpu, address);
    if (bit === undefined) return;
    const flag = Object.values(fields).find(({ shift, clearedOnRead }) => clearedOnRead && shift === bit);
    if (!flag) return;
    const message = `${name}.${flag.name} was tested alone, but the read clears all the error flags`;
    this.report(name, `${message}; load ${name} into a register, and test that`);
  }

  reportOverwrite(): void {
    const { regs, layout, services } = this.channel;
    const { name } = regs.SCnBUF.layout;
    const message = `${name} was written before its last byte had gone; wait for ${layout.interrupts.INTTXn}`;
    services.report('serial-overwrite', name, message);
  }

  /** In full duplex, firmware must disable INTRXn, and read SCnBUF before writing it (TMP91C829 manual, p140). */
  private checkFullDuplex(): void {
    const { regs, layout, state, interrupts } = this.channel;
    const { INTRXn, INTTXn } = layout.interrupts;
    const { name } = regs.SCnBUF.layout;
    if (interrupts.INTRXn.level > 0) {
      this.report(INTRXn, `${INTRXn} is enabled in full duplex; set its level to 0, and read ${name} at ${INTTXn}`);
    }
    if (state.unread) this.report(name, `${name} was written in full duplex before its last byte was read`);
  }

  private checkNotSending(field: string): void {
    const { isUart, state, regs, layout } = this.channel;
    if (!isUart || isTransmitterReady(state.transmitter)) return;
    const advice = `set it before writing ${regs.SCnBUF.layout.name}, and keep it until ${layout.interrupts.INTTXn}`;
    this.report(field, `${field} changed while a byte was being sent; ${advice}`);
  }

  private report(subject: string, message: string): void {
    this.channel.services.report('forbidden-setting', subject, message);
  }
}

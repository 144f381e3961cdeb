// Reports uses of the AD converter that the data sheets forbid (TMP91C829 manual, section 3.11, the AD conversion
// characteristics on p173, and the points to note).
import type { AdConverterStub } from '../../../generated/peripherals/ad-converter.js';
import type { ConverterState } from './ad-converter-state.js';
import { cyclesOf } from '../rules/pulse-rules.js';
import { fieldName, formatMegahertz, formatNanoseconds } from '../rules/message-format.js';

export class AdConverterRules {
  constructor(private readonly converter: AdConverterStub & { readonly state: ConverterState }) {}

  checkStart(): void {
    this.checkReference();
    this.checkClock();
  }

  checkClock(): void {
    const { constants, layout, services } = this.converter;
    const { minClockHertz = 0 } = constants;
    const hertz = services.clocks.hertz / services.clocks.gear;
    if (hertz >= minClockHertz) return;
    const [found, needed] = [hertz, minClockHertz].map(formatMegahertz);
    const message = `a conversion ran with fFPH at ${found}, but needs ${needed} or more`;
    services.report('forbidden-timing', layout.name, `${message}; choose a faster clock gear`);
  }

  /** Call it after a write to ADMOD1, once the conversions that were due have been completed. */
  onControlWritten(previous: number): void {
    const { regs, state, services } = this.converter;
    const { ADMOD1 } = regs;
    const wasOn = ADMOD1.fieldsIn(previous).VREFON;
    if (ADMOD1.VREFON && !wasOn) state.referenceSince = services.clocks.now;
    // No report after REPEAT has been cleared: firmware that is stopping a repeat mode does not use the last result.
    if (wasOn && !ADMOD1.VREFON && state.endsAt !== null && !state.stopping) {
      const field = fieldName(ADMOD1, 'VREFON');
      const message = `${field} was cleared during a conversion, so a real chip's result would mean nothing`;
      services.report('no-reference', field, message);
    }
    if (ADMOD1.ADTRGE) this.checkTriggerPin();
  }

  /** Call it when the converter's clock stops, before the conversion is aborted. */
  onStopped(): void {
    const { regs, state, layout, services } = this.converter;
    const { cpu, standby } = services;
    const { mode } = standby;
    // Only a HALT is checked here. A reset or a snapshot's restore also stops the clock.
    if (!cpu.running || mode === undefined) return;
    if (state.endsAt !== null) {
      const idle = mode === 'IDLE2' && layout.runsInIdle ? `, or set ${layout.runsInIdle.name}` : '';
      const advice = `wait until ${fieldName(regs.ADMOD0, 'ADBF')} is 0${idle}`;
      const message = `${mode} cut off a conversion, which can leave the comparator drawing current; ${advice}`;
      services.report('forbidden-setting', layout.name, message, standby.haltAddress);
    }
    if (mode === 'STOP' && regs.ADMOD1.VREFON) {
      const field = fieldName(regs.ADMOD1, 'VREFON');
      const message = `${field} is 1 in STOP, so the reference goes on drawing current; clear it before the HALT`;
      services.report('forbidden-setting', field, message, standby.haltAddress);
    }
  }

  private checkReference(): void {
    const { regs, state, constants, services } = this.converter;
    const { clocks, voltages } = services;
    const VREFH = voltages.get('VREFH');
    const VREFL = voltages.get('VREFL');
    const waited = clocks.now - (state.referenceSince ?? -Infinity);
    const needed = cyclesOf(clocks, constants.settlingNanoseconds);
    if (regs.ADMOD1.VREFON && VREFH > VREFL && waited >= needed) return;
    const field = fieldName(regs.ADMOD1, 'VREFON');
    if (!regs.ADMOD1.VREFON) {
      const message = `a conversion started while ${field} is 0, so a real chip's result would mean nothing`;
      services.report('no-reference', field, message);
    } else if (VREFH <= VREFL) {
      const message = `a conversion started while VREFH (${VREFH} V) is not above VREFL (${VREFL} V), so it gives 0`;
      services.report('no-reference', 'VREFH', message);
    } else {
      const message = `a conversion started ${formatNanoseconds(clocks, waited)} after ${field} was set`;
      const advice = `wait ${formatNanoseconds(clocks, needed)} for the reference to settle`;
      services.report('forbidden-timing', field, `${message}; ${advice}`);
    }
  }

  private checkTriggerPin(): void {
    const { regs, layout, services } = this.converter;
    const { ADTRG, [`AN${regs.ADMOD1.ADCH}`]: input } = layout.signals;
    const pin = services.pins.carrying(ADTRG)?.description;
    if (!pin?.functions.some(({ signal }) => signal === input)) return;
    const [channel, enable] = [fieldName(regs.ADMOD1, 'ADCH'), fieldName(regs.ADMOD1, 'ADTRGE')];
    const message = `${channel} selects ${input} while ${enable} is 1, but ${pin.name} cannot be both that and ${ADTRG}`;
    services.report('forbidden-setting', channel, message);
  }
}

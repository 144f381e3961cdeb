// Turns the voltages at the AD converter's inputs into codes. Voltages change far less often than they are converted,
// so each input's code is kept until a voltage changes.
import type { AdConverterStub } from '../../../generated/peripherals/ad-converter.js';

export class Quantiser {
  private codes: number[] = [];

  constructor(private readonly converter: AdConverterStub) {}

  /** The code for the present voltage of this input. */
  codeOf(channel: number): number {
    return (this.codes[channel] ??= this.quantise(channel));
  }

  /** Call it when a voltage changes. */
  invalidate(): void {
    this.codes = [];
  }

  private quantise(channel: number): number {
    const { constants, layout, services } = this.converter;
    const { voltages } = services;
    const VREFH = voltages.get('VREFH');
    const VREFL = voltages.get('VREFL');
    const steps = 2 ** constants.resolutionBits;
    const fraction = VREFH > VREFL ? (voltages.get(layout.signals[`AN${channel}`]) - VREFL) / (VREFH - VREFL) : 0;
    return Math.min(Math.max(Math.round(steps * fraction), 0), steps - 1);
  }
}

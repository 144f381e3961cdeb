// Formats field names, times and frequencies for the peripherals' diagnostics.
import type { StoredRegister } from '../../../generated/support/stored-register.js';
import type { ClockService } from '../../../generated/support/services.js';

/** A field's full name on this chip, such as `ADMOD1.VREFON`. */
export const fieldName = <Fields>({ layout }: StoredRegister<Fields>, key: keyof Fields & string): string =>
  `${layout.name}.${layout.fields[key].name}`;

/** A number of oscillator cycles as a time, such as `250 ns`. */
export const formatNanoseconds = ({ hertz }: ClockService, cycles: number): string =>
  `${Math.round((cycles * 1e9) / hertz)} ns`;

export const formatMegahertz = (hertz: number): string => `${Number((hertz / 1e6).toFixed(3))} MHz`;

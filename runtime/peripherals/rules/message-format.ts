// How the peripherals' diagnostics write a field and a time.
import type { StoredRegister } from '../../../generated/support/stored-register.js';
import type { ClockService } from '../../../generated/support/services.js';

/** A field by the chip's names, as in `ADMOD1.VREFON`. */
export const fieldName = <Fields>({ layout }: StoredRegister<Fields>, key: keyof Fields & string): string =>
  `${layout.name}.${layout.fields[key].name}`;

export const nanosecondsOf = ({ hertz }: ClockService, cycles: number): string =>
  `${Math.round((cycles * 1e9) / hertz)} ns`;

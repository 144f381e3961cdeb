// Firmware that uses a register which its chip lacks was often written for a relative of that chip.
import { whoHas } from '../../../common/relatives.js';
import { relatives } from '../../../generated/chips/relatives.js';

/** Says which built-in chips have a register that passes the test. Undefined if none has. */
export function relativesWith(test: (register: string, address: number) => boolean): string | undefined {
  const found = Object.entries(relatives).flatMap(([chip, addresses]) =>
    Object.entries(addresses).flatMap(([register, address]) => (test(register, address) ? { chip, register } : [])),
  );
  return found.length > 0 ? whoHas(found) : undefined;
}

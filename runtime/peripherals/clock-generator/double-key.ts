// The double protect key (TMP91C815 data sheet, section 3.3.6): four writes to EMCCR1 and EMCCR2, which switch the
// protection on if it is off, and off if it is on.
import type { ClockGeneratorView } from './clock-generator-state.js';

type KeyRegister = 'EMCCR1' | 'EMCCR2';

const SEQUENCE = [
  ['EMCCR1', 'FIRST'],
  ['EMCCR2', 'FIRST'],
  ['EMCCR1', 'SECOND'],
  ['EMCCR2', 'SECOND'],
] as const;

/** Notes a write to a key register, and returns whether that write completes the key. A wrong write starts over. */
export function completesKey({ regs, state }: ClockGeneratorView, written: KeyRegister): boolean {
  const isStep = (step: number): boolean => SEQUENCE[step][0] === written && SEQUENCE[step][1] === regs[written]?.KEY;
  const { keyWrites = 0 } = state;
  const count = isStep(keyWrites) ? keyWrites + 1 : Number(isStep(0));
  state.keyWrites = count % SEQUENCE.length;
  return count === SEQUENCE.length;
}

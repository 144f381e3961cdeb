// The sentences that document a register, a field or a named value. The exports and the generated code share them.
import type { Chip, Field, Interrupt, Register, Value } from './model.js';
import { sentence } from './text.js';
import type { BitRange } from './support/cpu-description.js';
import { hex } from '../common/hex.js';

type Maybe = string | false | undefined;

/** Joins the texts as sentences, and skips those that are empty or false. */
export const sentences = (...texts: Maybe[]): string =>
  texts.flatMap((text) => (text ? [sentence(text.trim())] : [])).join(' ');

export const identifierOf = ({ name }: Chip): string => name.replaceAll('-', '_');

export const bitsOf = ({ shift, width }: BitRange): string =>
  width === 1 ? `${shift}` : `${shift + width - 1}:${shift}`;

export const vectorAddress = ({ cpu }: Chip, { vector }: Interrupt): string =>
  hex(cpu.description.vectors.base + vector, 6);

export const aboutRegister = (register: Register): string =>
  sentences(
    register.description,
    register.access === 'none' && 'There is no hardware at this address',
    register.separateWrite && 'Reads and writes reach different registers',
    register.readHasEffect && 'A read has side effects',
    register.readModifyWrite === 'prohibited' && 'Read-modify-write is prohibited',
    register.readModifyWrite === 'unsafe-if-input' && 'Read-modify-write changes the latches of input pins',
    register.protected && 'Writes are dropped while the protect key is on',
  );

export function aboutField({ description, mustWrite, readsAs, clearedOnRead, selfClearing, reserved }: Field): string {
  const writeRule = `Always write ${mustWrite}`;
  return sentences(
    description,
    mustWrite !== undefined && description !== writeRule && writeRule,
    readsAs !== undefined && `Reads as ${readsAs}`,
    clearedOnRead && 'A read clears this field',
    selfClearing && 'The hardware clears this field',
    reserved && `Reserved codes: ${reserved.join(', ')}`,
  );
}

export const aboutValue = ({ quantity, description }: Value): string =>
  [String(quantity ?? ''), description].filter(Boolean).join('; ');

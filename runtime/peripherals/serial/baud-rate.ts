// The baud rate generator's divisor, N + (16 - K) / 16, and the limits on N and K (TMP91C829 manual, section 3.10.2).
import type { SerialChannelKind } from '../../../generated/peripherals/serial-channel.js';
import type { ChannelView } from './channel-state.js';

type Registers = SerialChannelKind['registers'];

const maxDivisor = ({ BRnCR }: Registers): number => 2 ** BRnCR.layout.fields.BRnS.width;

/** The integer part of the divisor, which the manual calls N. A field of 0 means the maximum. */
const integerDivisor = (regs: Registers): number => regs.BRnCR.BRnS || maxDivisor(regs);

const allowsFraction = ({ regs, isUart }: ChannelView): boolean =>
  isUart && integerDivisor(regs) > 1 && integerDivisor(regs) < maxDivisor(regs);

/** The baud rate generator's divisor, in units of 1 / `fractionSteps`. */
export function divisorOf(channel: ChannelView): number {
  const { regs, constants } = channel;
  const fraction = regs.BRnCR.BRnADDE && allowsFraction(channel) ? constants.fractionSteps - regs.BRnADD.BRnK : 0;
  return integerDivisor(regs) * constants.fractionSteps + fraction;
}

export const usesGenerator = ({ regs, isUart }: ChannelView): boolean =>
  isUart ? regs.SCnMOD0.SC === 'BAUD' : !regs.SCnCR.IOC;

/** Why the manual forbids the generator's setting. Undefined if it is allowed, or the generator is not in use. */
export function findDivisorViolation(channel: ChannelView): string | undefined {
  const { regs, isUart } = channel;
  const { BRnCR, BRnADD } = regs;
  if (!usesGenerator(channel)) return undefined;
  if (!isUart && integerDivisor(regs) === 1) return 'only a UART may divide by 1';
  if (!BRnCR.BRnADDE) return undefined;
  const { name } = BRnCR.layout.fields.BRnADDE;
  if (!allowsFraction(channel)) return `${name} is for a UART with a divisor from 2 to ${maxDivisor(regs) - 1}`;
  return BRnADD.BRnK === 0 ? `${name} needs a fraction other than 0 in ${BRnADD.layout.name}` : undefined;
}

import type { SerialChannelKind } from '../../../generated/peripherals/serial-channel.js';
import type { ChannelBase } from './channel-state.js';

type Registers = SerialChannelKind['registers'];

const largestDivisor = ({ BRnCR }: Registers): number => 2 ** BRnCR.layout.fields.BRnS.width;

/** The manual's N. */
const wholePart = (regs: Registers): number => regs.BRnCR.BRnS || largestDivisor(regs);

const allowsFraction = ({ regs, isUart }: ChannelBase): boolean =>
  isUart && wholePart(regs) > 1 && wholePart(regs) < largestDivisor(regs);

/** What the baud rate generator divides by, in steps of its fraction. */
export function divisorOf(channel: ChannelBase): number {
  const { regs, constants } = channel;
  const fraction = regs.BRnCR.BRnADDE && allowsFraction(channel) ? constants.fractionSteps - regs.BRnADD.BRnK : 0;
  return wholePart(regs) * constants.fractionSteps + fraction;
}

export const usesGenerator = ({ regs, isUart }: ChannelBase): boolean =>
  isUart ? regs.SCnMOD0.SC === 'BAUD' : !regs.SCnCR.IOC;

/** What the manual has against the generator's setting, if the channel uses the generator. */
export function faultInDivisor(channel: ChannelBase): string | undefined {
  const { regs, isUart } = channel;
  const { BRnCR, BRnADD } = regs;
  if (!usesGenerator(channel)) return undefined;
  if (!isUart && wholePart(regs) === 1) return 'only a UART may divide by 1';
  if (!BRnCR.BRnADDE) return undefined;
  const { name } = BRnCR.layout.fields.BRnADDE;
  if (!allowsFraction(channel)) return `${name} is for a UART with a divisor from 2 to ${largestDivisor(regs) - 1}`;
  return BRnADD.BRnK === 0 ? `${name} needs a fraction other than 0 in ${BRnADD.layout.name}` : undefined;
}

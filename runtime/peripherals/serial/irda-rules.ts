// Reports uses of the IrDA modem that the data sheets forbid (TMP91FY42 data sheet, section 3.9.5, items 3 to 5).
import { fieldName } from '../rules/message-format.js';
import { isTransmitterReady } from './channel-state.js';
import { BYTE_BITS } from './frame-format.js';
import type { ClockedChannel } from './shifter-host.js';

const MILLION = 1e6;

/** Why IrDA cannot use the channel's format, clock or rate. Undefined if it can. */
function findViolation({ regs, format, isUart, clock, constants }: ClockedChannel): string | undefined {
  const { SIRCR, SCnMOD0, BRnCR } = regs;
  if (!isUart || format.length !== BYTE_BITS || format.hasParity)
    return 'it needs a UART with 8 data bits and no parity';
  if (SCnMOD0.SC !== 'BAUD') return `${fieldName(SCnMOD0, 'SC')} must select the baud rate generator`;
  if (!SIRCR?.TXEN) return undefined;
  const { irdaNarrowRate = Infinity, irdaWideRate = Infinity, irdaRateTolerance = 0, clocksPerBit } = constants;
  const limit = SIRCR.PLSEL ? irdaNarrowRate : irdaWideRate;
  const excess = (clock.hertz / clocksPerBit / limit - 1) * MILLION;
  if (SIRCR.PLSEL && excess > irdaRateTolerance) return `${fieldName(SIRCR, 'PLSEL')} must be 0 above ${limit} bps`;
  if (!BRnCR.BRnADDE || excess < -irdaRateTolerance) return undefined;
  return `at ${limit} bps and this pulse width, ${fieldName(BRnCR, 'BRnADDE')} must be 0`;
}

/** Call it only when a byte is sent or received, because firmware may set the modem up before the UART. */
export function checkIrdaMode(channel: ClockedChannel): void {
  const { SIRCR } = channel.regs;
  if (!SIRCR || !(SIRCR.TXEN || SIRCR.RXEN)) return;
  const violation = findViolation(channel);
  const { name } = SIRCR.layout;
  if (violation) channel.services.report('forbidden-setting', name, `${name} enables IrDA, but ${violation}`);
}

export function checkIrdaWrite({ regs: { SIRCR }, services, state }: ClockedChannel, previous: number): void {
  if (!SIRCR) return;
  const { name, fields } = SIRCR.layout;
  const was = SIRCR.fieldsIn(previous);
  const maxWidth = 2 ** fields.SIRWD.width - 2;
  if (SIRCR.RXEN && (SIRCR.SIRWD === 0 || SIRCR.SIRWD > maxWidth)) {
    const field = fieldName(SIRCR, 'SIRWD');
    services.report('reserved-value', field, `${field} is ${SIRCR.SIRWD}, but the receiver needs 1 to ${maxWidth}`);
  }
  const setting = (['PLSEL', 'RXSEL', 'SIRWD'] as const).find((field) => SIRCR[field] !== was[field]);
  // Until RXEN is set, the UART may take an idle infrared receiver's low level for a frame. So only clearing it counts.
  const cutsFrame =
    (SIRCR.TXEN !== was.TXEN && !isTransmitterReady(state.transmitter)) ||
    (was.RXEN && !SIRCR.RXEN && state.receiver.fromPin !== null);
  if (setting && (was.TXEN || was.RXEN) && (SIRCR.TXEN || SIRCR.RXEN)) {
    const advice = `clear ${fields.TXEN.name} and ${fields.RXEN.name} first`;
    services.report(
      'forbidden-setting',
      name,
      `${fieldName(SIRCR, setting)} changed while IrDA was enabled; ${advice}`,
    );
  } else if (cutsFrame) services.report('forbidden-setting', name, `${name} changed in the middle of a frame`);
}

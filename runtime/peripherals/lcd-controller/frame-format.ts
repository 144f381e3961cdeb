// Reads the format of a frame from the registers, and checks it against the limits on pages 217, 221 and 229 of the
// TMP91C815's data sheet.
import { hex } from '../../../common/hex.js';
import type { FieldLayout } from '../../../generated/support/chip-description.js';
import type { FrameFormat, LcdView } from './lcd-state.js';

/** A reserved code acts as the field's first value. */
const firstQuantityOf = ({ values }: FieldLayout): number => values?.[0].quantity ?? 1;

const addressPartOf = ({ addressLines }: FieldLayout, code: number): number => code << (addressLines?.shift ?? 0);

export function readFormat({ regs, layout }: LcdView): FrameFormat {
  const { LCDSAL, LCDSAH, LCDSIZE, LCDCTL, LCDFFP } = regs;
  const rows = LCDSIZE.quantityOf('COM') ?? firstQuantityOf(LCDSIZE.layout.fields.COM);
  const columns = LCDSIZE.quantityOf('SEG') ?? firstQuantityOf(LCDSIZE.layout.fields.SEG);
  return {
    start: addressPartOf(LCDSAH.layout.fields.SAL, LCDSAH.SAL) | addressPartOf(LCDSAL.layout.fields.SAL, LCDSAL.SAL),
    rows,
    rowBytes: Math.ceil(columns / 8),
    busWidth: LCDCTL.quantityOf('BUS') ?? firstQuantityOf(LCDCTL.layout.fields.BUS),
    lines: (Number(LCDCTL.FP8) << LCDFFP.layout.fields.FP.width) | LCDFFP.FP,
    // A derived chip may add a size, and give it no constant.
    lineEdges: layout.constants[`lineEdges${rows}`] ?? layout.constants.lineEdges64,
  };
}

export const isSameFormat = (a: FrameFormat, b: FrameFormat): boolean =>
  (Object.keys(a) as (keyof FrameFormat)[]).every((key) => a[key] === b[key]);

/** A frame has a line for each row, even if FP is too small. */
export const linesIn = ({ rows, lines }: FrameFormat): number => Math.max(rows, lines);

export function checkFormat(owner: LcdView, { start, rows, rowBytes, lines }: FrameFormat): void {
  const { regs, constants, signals, services, layout } = owner;
  const forbid = (subject: string, message: string): void =>
    services.report('forbidden-setting', `${layout.name} ${subject}`, message);
  if (lines < rows || lines > constants.maxLines) {
    const registers = `${regs.LCDFFP.layout.name} and FP8`;
    forbid(
      'FP',
      `${registers} give FP = ${lines}, but with ${rows} commons it must be ${rows} to ${constants.maxLines}`,
    );
  }
  if (regs.LCDCTL.BUS === 'BIT' && regs.LCDSIZE.COM === 'COM240') {
    forbid('BUS', `the LCD controller's BIT mode cannot be used with ${rows} commons`);
  }
  const blockSize = 2 ** constants.counterBits;
  if ((start % blockSize) + rows * rowBytes > blockSize) {
    const memory = `the display memory, ${rows * rowBytes} bytes from ${hex(start, 6)}`;
    forbid(
      'SAL',
      `${memory}, crosses a multiple of ${hex(blockSize)}, where the LCD controller's address wraps around`,
    );
  }
  if (signals.BUSRQ.routed) {
    forbid(
      'BUSRQ',
      `${layout.signals.BUSRQ} is connected to its pin, but cannot be used with the LCD controller's SR mode`,
    );
  }
}

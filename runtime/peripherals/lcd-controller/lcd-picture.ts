/** What the LCD controller has sent to the display in SR mode. */
export interface LcdPicture {
  /** The number of segments. */
  readonly width: number;
  /** The number of commons. */
  readonly height: number;
  /** Whether DOFFB lets the display show the picture. */
  readonly on: boolean;
  /** Each row as it was last sent, from common 1. It has `#` for a 1 and `.` for a 0, from segment 1. */
  readonly rows: readonly string[];
}

/** Bit 0 of a byte is its first segment. */
function pixelsOf(byte: number): string {
  let pixels = '';
  for (let bit = 0; bit < 8; bit++) pixels += (byte >> bit) & 1 ? '#' : '.';
  return pixels;
}

export function drawPicture(rowBytes: readonly (readonly number[])[], on: boolean): LcdPicture {
  const rows = rowBytes.map((bytes) => bytes.map(pixelsOf).join(''));
  return { width: rows[0].length, height: rows.length, on, rows };
}

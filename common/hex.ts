/** Formats a number as `0x` followed by at least `digits` upper-case hex digits. */
export const hex = (value: number, digits = 2): string =>
  `${value < 0 ? '-' : ''}0x${Math.abs(value).toString(16).toUpperCase().padStart(digits, '0')}`;

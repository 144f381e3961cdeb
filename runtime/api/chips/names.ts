/** The chips that have a class. The first is the default. */
export const CHIP_NAMES = ['tmp91c829', 'tmp91fy42', 'tmp91c815'] as const;

export type ChipName = (typeof CHIP_NAMES)[number];

/** The chip that this text names, in any letter case. */
export const chipNameOf = (text: string): ChipName | undefined =>
  CHIP_NAMES.find((name) => name === text.toLowerCase());

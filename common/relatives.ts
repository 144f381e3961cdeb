/** A register of one of the built-in chips. */
export interface RegisterOfChip {
  readonly chip: string;
  readonly register: string;
}

/** Says which chips have these registers: "the TMP91FY42 and the TMP91C815 have SBI0CR1". */
export function whoHas(found: readonly RegisterOfChip[]): string {
  const byChip = new Map<string, string>();
  for (const { chip, register } of found)
    byChip.set(chip, byChip.has(chip) ? `${byChip.get(chip)}/${register}` : register);
  return Array.from(new Set(byChip.values()), (names) => {
    const chips = [...byChip.keys()].filter((chip) => byChip.get(chip) === names);
    return `the ${chips.join(' and the ')} ${chips.length > 1 ? 'have' : 'has'} ${names}`;
  }).join(' and ');
}

import { describe, expect, it } from 'vitest';
import { boot, ENGINES } from '../firmware.js';

describe.each(ENGINES)("the TMP91C815's ports (%s)", (engine) => {
  it('inverts TXD0 while the latch PC0 is 0', () => {
    const mcu = boot(' ld (PCCR),1\n ld (PCFC),1\n ld (PC),3eh\n ld (PC),3fh', { chip: 'tmp91c815', engine });
    mcu.run({ instructions: 3 });
    expect(mcu.pins.PC0.level).toBe(0);
    mcu.run({ instructions: 1 });
    expect(mcu.pins.PC0.level).toBe(1);
  });
});

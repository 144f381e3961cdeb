// The command sequences of the TMP91FY42's table 3.14.23, as firmware, for a flash that starts at the symbol BASE.
const UNLOCK = 'ld (BASE+0AAAh),0AAh | ld (BASE+554h),55h';

export const command = (code) => `${UNLOCK} | ld (BASE+0AAAh),${code}`;
export const program = (offset, word) => `${command(0xa0)} | ldw (BASE+${offset}),${word}`;
export const eraseSector = (offset) => `${command(0x80)} | ${UNLOCK} | ld (BASE+${offset}),30h`;
export const protect = (code) => `${command(0xa5)} | ld (BASE+77Eh),${code}`;
export const ERASE_CHIP = `${command(0x80)} | ${command(0x10)}`;
export const ID_ENTRY = command(0x90);
export const ID_EXIT = 'ld (BASE),0F0h';

/** Reads the toggle bit until it stands still (data sheet p282). */
export const WAIT = 'ld e,(BASE) | xor e,(BASE) | bit 6,e | jr nz,$-13';

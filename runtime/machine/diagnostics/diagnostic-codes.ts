/** Every built-in diagnostic code, and what it means. Users silence diagnostics by code, so no code may change. */
export const DIAGNOSTIC_CODES = {
  'write-only-read': 'A write-only register was read',
  'read-only-write': 'A read-only register was written',
  'read-modify-write': 'One instruction read and wrote a register that does not allow it',
  'reserved-value': 'A field was given a code that the manual reserves',
  'wrong-fixed-bit': 'A bit that must be written with one value was given the other',
  'unassigned-register': 'An address in the register area that has no register was read or written',
  'forbidden-setting': 'A peripheral was used with settings, or in an order, that the data sheet forbids',
  'forbidden-timing': 'A peripheral was used sooner, faster or slower than the data sheet allows',
  'protected-write': 'A write was dropped because the protect key is on',

  'rom-write': 'ROM was written',
  'unmapped-access': 'An external address at which the board has nothing was read or written',

  'undefined-opcode': 'The CPU met bytes that are no instruction',
  'unassigned-control-register': 'LDC used a code that no control register of that size has',
  'forbidden-instruction': 'An instruction ran at a time when the manual forbids it',
  'undefined-result': 'An instruction was given an operand for which the manual defines no result',
  'missing-handler': 'An interrupt, a trap or a reset was taken whose vector leads to no code',
  runaway: 'The CPU jumped, returned or ran on to where there is no code',
  'bad-stack': 'The stack was not set up, has left its RAM, or has grown into code',
  'after-crash': 'Counts the diagnostics that follow from a crash',
  'watchdog-overflow': 'The watchdog was not cleared in time',
  'endless-halt': 'An interrupt is enabled, but cannot end the HALT, and nothing else can',

  'unrouted-pin': 'A serial channel or the serial bus sent while the port settings connect its output to no pin',
  'serial-overwrite': 'A serial buffer was written before its last byte had gone',
  'no-reference': 'An AD conversion ran while the reference was off, or had no range',
  'boot-failed': 'The boot loader met an error, and has stopped until the next reset',

  unmodelled: 'A peripheral that has no behaviour was used',
} as const;

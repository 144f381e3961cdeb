/**
 * The code of every validator rule; docs/validation.md explains them. Never rename a code, since users' scripts pass
 * codes to `--disable`.
 */
export const CHECK_CODES: readonly string[] = [
  // Files
  ...['unreadable-file', 'file-too-large', 'json-syntax', 'nesting-too-deep', 'too-many-items', 'extends-cycle'],
  ...['format-version', 'file-name', 'unread-file'],
  // Shape
  ...['duplicate-key', 'unknown-key', 'missing-key', 'conflicting-keys', 'wrong-type', 'invalid-value', 'empty-value'],
  ...['invalid-repeat', 'single-repeat', 'odd-stride', 'no-registers', 'single-register', 'no-fields'],
  // Names
  ...['invalid-name', 'duplicate-name', 'unknown-name', 'ambiguous-name', 'reserved-as-named', 'name-style'],
  'poor-description',
  // Addresses
  ...['register-overlap', 'address-out-of-range', 'base-collision', 'peripheral-overlap', 'absolute-offset'],
  ...['memory-overlap', 'invalid-memory'],
  // Fields, reset values and named values
  ...[
    'invalid-bits',
    'field-out-of-range',
    'field-overlap',
    'access-mismatch',
    'conflicting-effects',
    'invalid-strobe',
  ],
  ...['unmarked-write-only-bits', 'no-reset', 'reset-too-wide', 'reset-outside-fields', 'reset-not-allowed'],
  ...['value-too-wide', 'duplicate-value', 'unnamed-values'],
  // Interrupts, pins and signals
  ...[
    'vector-collision',
    'vector-out-of-range',
    'cpu-vector',
    'interrupt-mismatch',
    'no-interrupts',
    'unused-interrupt',
  ],
  ...['unsuitable-field', 'shared-field', 'signal-collision', 'direction-mismatch', 'unused-function'],
  // What the handwritten behaviour needs
  ...['unsupported-change', 'no-low-oscillator'],
  // The instruction set
  ...['opcode-collision', 'unreachable-form', 'unclaimed-bits', 'code-collision', 'missing-field', 'bad-encoding'],
  ...['bad-mnemonic', 'bad-operand', 'bad-range', 'bad-states', 'unknown-modes', 'unknown-prefix', 'unknown-register'],
];

// The AD converter's part of a snapshot. The keys are a stored format, and must not be renamed.

export interface ConverterState {
  /** The tick at which the present conversion ends; null if there is none. */
  endsAt: number | null;
  /** The digital result of the present conversion. It is computed from the voltage at the conversion's start. */
  code: number;
  /** The index of the pair of result registers that will receive `code`. */
  slot: number;
  /** Whether REPEAT has been cleared. The present conversion is then the last, even in the middle of a scan. */
  stopping: boolean;
  /** The oscillator cycle at which VREFON was set; null if that is not known. */
  referenceSince: number | null;
}

/** What snapshots keep of the AD converter. */
export interface ConverterState {
  /** The tick at which the present conversion ends; null if there is none. */
  endsAt: number | null;
  /** What it has sampled. */
  code: number;
  /** The result register that it goes to. */
  slot: number;
  /** REPEAT has been cleared, so the present conversion is the last, even in the middle of a scan. */
  stopping: boolean;
  /** The oscillator cycle at which VREFON was set; null if that is not known. */
  referenceSince: number | null;
}

/** Why a run has ended. */
export type StopReason =
  /** The CPU is halted or held, and nothing that is under way or scheduled can make it go on. */
  | 'halted'
  /** The time limit was reached. */
  | 'time'
  /** The limit on the number of instructions was reached. */
  | 'instructions'
  /** The condition that the run was waiting for came true, such as the text of `--until`. */
  | 'until'
  /** The machine is `strict`, and a diagnostic was reported. */
  | 'diagnostic'
  /** A breakpoint or a watchpoint was hit. */
  | 'breakpoint';

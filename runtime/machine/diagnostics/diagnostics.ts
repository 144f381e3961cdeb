/** A likely mistake of the firmware, which the real chip would not report. */
export interface Diagnostic {
  /** The kind of mistake, such as `read-only-write`. Codes are stable, and the `silence` option takes them. */
  readonly code: string;
  /** A sentence that says what happened the first time. */
  readonly message: string;
  /** The value of PC the first time that it happened. */
  readonly pc: number;
  /** How many times it has happened. */
  readonly count: number;
}

/** The most entries for one code. Further subjects share one entry, so that runaway firmware cannot fill the memory. */
const MAX_SUBJECTS = 100;

/** Collects diagnostics. Each pair of code and subject is reported once, and its repeats are counted. */
export class Diagnostics {
  readonly seen = new Map<string, Diagnostic & { count: number }>();
  readonly silenced = new Set<string>();
  /** Called for the first report of each code and subject. */
  readonly listeners = new Set<(diagnostic: Diagnostic) => void>();
  /** Called for every report, including the repeats. */
  readonly occurrenceListeners = new Set<(code: string, message: string, pc: number) => void>();

  /** @param intercept Returns true if it has handled a report itself, because the report is a symptom of a crash. */
  constructor(
    private readonly currentPc: () => number,
    private readonly intercept: (code: string) => boolean = () => false,
  ) {}

  report(code: string, subject: string, message: string, pc = this.currentPc()): void {
    if (!this.intercept(code)) this.record(code, subject, message, pc);
  }

  /** Like `report`, but the crash check cannot intercept it. */
  record(code: string, subject: string, message: string, pc = this.currentPc()): void {
    if (this.silenced.has(code)) return;
    for (const listener of this.occurrenceListeners) listener(code, message, pc);
    const key = `${code} ${subject}`;
    const earlier = this.seen.get(key) ?? this.seen.get(code);
    if (earlier) earlier.count++;
    else if (this.subjectsOf(code) < MAX_SUBJECTS) this.add(key, { code, message, pc, count: 1 });
    else this.add(code, { code, message: `${message} (this also counts all further ones)`, pc, count: 1 });
  }

  private subjectsOf(code: string): number {
    return [...this.seen.values()].filter((diagnostic) => diagnostic.code === code).length;
  }

  private add(key: string, diagnostic: Diagnostic): void {
    this.seen.set(key, diagnostic);
    for (const listener of this.listeners) listener(diagnostic);
  }
}

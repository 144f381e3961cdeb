/** Something that the firmware did which silicon would let pass in silence. */
export interface Diagnostic {
  readonly code: string;
  readonly message: string;
  /** Where the CPU was the first time. */
  readonly pc: number;
  readonly count: number;
}

/** Beyond this many for one code the rest share one entry, so that runaway code cannot fill the memory. */
const MAX_SUBJECTS = 100;

/** Reports each code and subject once, and counts the repeats. */
export class Diagnostics {
  readonly seen = new Map<string, Diagnostic & { count: number }>();
  readonly silenced = new Set<string>();
  /** Told of each first report. */
  readonly listeners = new Set<(diagnostic: Diagnostic) => void>();
  /** Told of the repeats too. */
  readonly occurrenceListeners = new Set<(code: string, message: string, pc: number) => void>();

  /** @param divert Gives true if it has taken over a report, because that is only the symptom of a crash. */
  constructor(
    private readonly currentPc: () => number,
    private readonly intercept: (code: string) => boolean = () => false,
  ) {}

  report(code: string, subject: string, message: string, pc = this.currentPc()): void {
    if (!this.intercept(code)) this.record(code, subject, message, pc);
  }

  /** Like `report`, but never diverted. */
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

const ERASE_LINE = '\r\x1b[K';
const LINE_FEED = 0x0a;

/** Keeps the firmware's output, our messages and the progress line, which may share a terminal, out of each other's way. */
export class Screen {
  /** Whether anything has gone to standard output. */
  hasPrinted = false;
  /** Whether standard output has been left in the middle of a line. */
  private lineOpen = false;
  private showsStatus = false;

  private get midLine(): boolean {
    return this.lineOpen && process.stdout.isTTY;
  }

  /** Call it before writing to standard output. */
  beforeOutput(output: Uint8Array): void {
    if (process.stdout.isTTY) this.clearStatus();
    this.hasPrinted = true;
    this.lineOpen = output.at(-1) !== LINE_FEED;
  }

  /** Whole lines of our own, on standard output. Resolves once they are written, with whether anyone reads them. */
  async print(lines: string): Promise<boolean> {
    if (lines === '') return true;
    this.clearStatus();
    const text = (this.lineOpen ? '\n' : '') + lines;
    this.hasPrinted = true;
    this.lineOpen = false;
    return new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
  }

  /** A message of our own, on standard error. */
  message(message: string): void {
    this.clearStatus();
    const breakLine = this.midLine && process.stderr.isTTY;
    if (breakLine) this.lineOpen = false;
    process.stderr.write(`${breakLine ? '\n' : ''}${message}\n`);
  }

  /** A line that the next one replaces. A prompt that the firmware has printed is left alone. */
  showStatus(text: string): void {
    if (this.midLine || !process.stderr.isTTY) return;
    process.stderr.write(ERASE_LINE + text.slice(0, (process.stderr.columns || Infinity) - 1));
    this.showsStatus = true;
  }

  clearStatus(): void {
    if (this.showsStatus) process.stderr.write(ERASE_LINE);
    this.showsStatus = false;
  }
}

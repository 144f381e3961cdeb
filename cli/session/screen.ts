const ERASE_LINE = '\r\x1b[K';
const LINE_FEED = 0x0a;

/**
 * The firmware's output, our messages and the progress line may share one terminal. This keeps them on separate lines.
 */
export class Screen {
  /** Whether anything has gone to standard output. */
  hasPrinted = false;
  /** Whether standard output has been left in the middle of a line. */
  private lineOpen = false;
  private showsStatus = false;

  private get midLine(): boolean {
    return this.lineOpen && process.stdout.isTTY;
  }

  /** Call this before writing the firmware's output to standard output. */
  beforeOutput(output: Uint8Array): void {
    if (process.stdout.isTTY) this.clearStatus();
    this.hasPrinted = true;
    this.lineOpen = output.at(-1) !== LINE_FEED;
  }

  /**
   * Prints the command's own lines on standard output. Resolves when they are written, with false if the write failed.
   */
  async print(lines: string): Promise<boolean> {
    if (lines === '') return true;
    this.clearStatus();
    const text = (this.lineOpen ? '\n' : '') + lines;
    this.hasPrinted = true;
    this.lineOpen = false;
    return new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
  }

  /** Prints a message on standard error, on a line of its own. */
  message(message: string): void {
    this.clearStatus();
    const breakLine = this.midLine && process.stderr.isTTY;
    if (breakLine) this.lineOpen = false;
    process.stderr.write(`${breakLine ? '\n' : ''}${message}\n`);
  }

  /**
   * Shows or updates the progress line. Does nothing while the firmware's last line, such as a prompt, is unfinished.
   */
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

// Prints a long result.

const BATCH_LENGTH = 1 << 16;

/** Prints no faster than the reader reads, and stops when the reader closes the pipe. */
export async function printLines(lines: Iterable<string>): Promise<void> {
  const print = (text: string): Promise<unknown> => new Promise((resolve) => process.stdout.write(text, resolve));
  let batch = '';
  for (const line of lines) {
    batch += `${line}\n`;
    if (batch.length < BATCH_LENGTH) continue;
    const failed = await print(batch);
    if (failed) return;
    batch = '';
  }
  await print(batch);
}

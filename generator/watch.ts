import { unwatchFile, watchFile } from 'node:fs';

const POLL_MILLISECONDS = 200;

/**
 * Runs `work`, and runs it again whenever a file that it passed to `follow` changes. It polls, because editors save by
 * replacing a file, and because a followed file may not exist yet.
 */
export async function watch(work: (follow: (files: readonly string[]) => void) => Promise<void>): Promise<never> {
  const watched = new Set<string>();
  let changed = (): void => undefined;
  const follow = (files: readonly string[]): void => {
    for (const file of [...watched].filter((old) => !files.includes(old))) {
      unwatchFile(file);
      watched.delete(file);
    }
    for (const file of files.filter((named) => !watched.has(named))) {
      watchFile(file, { interval: POLL_MILLISECONDS }, () => changed());
      watched.add(file);
    }
  };
  for (;;) {
    // Create the promise before the work starts, so that a save during the work is not missed.
    const change = new Promise<void>((resolve) => (changed = resolve));
    await work(follow);
    await change;
  }
}

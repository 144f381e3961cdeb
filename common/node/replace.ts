// Writes files atomically: a file is replaced completely or not at all. Only the content changes. Links, mode and owner
// stay, as with the shell's `>`.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../input-error.js';
import { followLinks } from './paths.js';
import { explainSystemErrors, isSystemError, unlessRefused } from './system-error.js';

const { O_RDWR, O_WRONLY } = fs.constants;
const MODE_BITS = 0o7777;
const OWNER_ONLY = 0o600;

export const ENDING_SIGNALS = ['SIGHUP', 'SIGINT', 'SIGTERM'] as const;

export type Content = Uint8Array | string;

/** A file's new content, which is completely on the disk but can still be undone. */
interface Staged {
  commit(): void;
  undo(): void;
}

/** Runs `action`, and turns a system error into an `InputError` that says that `path` cannot be written. */
export const writing = <Result>(path: string, action: () => Result): Result =>
  explainSystemErrors(`${path}: cannot write`, action);

const hasCode = (error: unknown, ...codes: string[]): boolean =>
  isSystemError(error) && codes.includes(error.code ?? '');

/**
 * Creates a temporary file in the target's folder. Its name is random, so that a file left by a killed process does not
 * block it, and short, so that it never passes the limit on a name's length.
 */
function createTemporary(target: string, mode?: number): { path: string; descriptor: number } {
  for (;;) {
    const path = join(dirname(target), `.tlcs900-${Math.random().toString(36).slice(2, 10)}.tmp`);
    try {
      return { path, descriptor: fs.openSync(path, 'wx', mode) };
    } catch (error) {
      if (!hasCode(error, 'EEXIST')) throw error;
    }
  }
}

/**
 * Writes a temporary file, which the commit renames over the target. Even after a crash, a reader sees either the old
 * file or the new one.
 */
function stageBeside(target: string, bytes: Uint8Array, old?: fs.Stats): Staged {
  const { path, descriptor } = createTemporary(target, old && OWNER_ONLY);
  const undo = (): void => fs.rmSync(path, { force: true });
  try {
    try {
      const fresh = fs.fstatSync(descriptor);
      if (old && (old.uid !== fresh.uid || old.gid !== fresh.gid)) fs.fchownSync(descriptor, old.uid, old.gid);
      fs.writeFileSync(descriptor, bytes);
      if (old && old.mode !== fresh.mode) fs.fchmodSync(descriptor, old.mode & MODE_BITS);
      if (old) fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    undo();
    throw error;
  }
  return {
    undo,
    commit() {
      try {
        fs.renameSync(path, target);
      } catch (error) {
        undo();
        // A rename fails on a file that is a mount point, as in a container, or that is open on Windows.
        if (!old || !hasCode(error, 'EBUSY', 'EXDEV', 'EPERM', 'EACCES')) throw error;
        stageInPlace(target, bytes).commit();
      }
    },
  };
}

/** Writes over the target itself, and keeps what it overwrites in memory until the commit. */
function stageInPlace(target: string, bytes: Uint8Array): Staged {
  const descriptor = unlessRefused(() => fs.openSync(target, O_RDWR)) ?? fs.openSync(target, O_WRONLY);
  const { size } = fs.fstatSync(descriptor);
  const overlap = Math.min(size, bytes.length);
  const old = new Uint8Array(overlap);
  const saved = unlessRefused(() => fs.readSync(descriptor, old, 0, overlap, 0)) ?? 0;
  const writeRange = (from: Uint8Array, start: number, end: number): void => {
    while (start < end) start += fs.writeSync(descriptor, from, start, end - start, start);
  };
  const closeAt = (length: number): void => {
    fs.ftruncateSync(descriptor, length);
    fs.closeSync(descriptor);
  };
  const undo = (): void => {
    unlessRefused(() => writeRange(old, 0, saved));
    closeAt(size);
  };
  try {
    // Write the part beyond the old end first, so that a full disk fails before any old byte is overwritten.
    writeRange(bytes, overlap, bytes.length);
    writeRange(bytes, 0, overlap);
    fs.fsyncSync(descriptor);
  } catch (error) {
    unlessRefused(undo);
    throw error;
  }
  return { undo, commit: () => closeAt(bytes.length) };
}

function stage(path: string, bytes: Uint8Array): Staged {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  const target = followLinks(path);
  if (!old) return stageBeside(target, bytes);
  // A pipe or a device may have taken the name since it was checked, and a rename would remove it.
  if (!old.isFile()) throw new InputError(`${path}: cannot write: it is not a regular file`);
  // A rename would separate the file from its other hard links.
  if (old.nlink > 1) return stageInPlace(target, bytes);
  try {
    return stageBeside(target, bytes, old);
  } catch (error) {
    // The folder is read-only, or a new file cannot be given the old one's owner or mode.
    if (!hasCode(error, 'EACCES', 'EPERM', 'EROFS', 'EINVAL', 'ENOTSUP', 'ENOSYS')) throw error;
    return stageInPlace(target, bytes);
  }
}

/** Runs `action` to its end. A signal that would have ended the process meanwhile ends it just afterwards. */
function deferringSignals(action: () => void): void {
  const unhandled = ENDING_SIGNALS.filter((signal) => process.listenerCount(signal) === 0);
  const release = (): void => unhandled.forEach((signal) => process.off(signal, raise));
  const raise = (signal: NodeJS.Signals): void => {
    release();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  for (const signal of unhandled) process.on(signal, raise);
  try {
    action();
  } finally {
    // Node polls for signals once in each turn of its event loop. This turn's poll may be over, so wait two turns.
    if (unhandled.length > 0) setImmediate(() => setImmediate(release));
  }
}

/** Throws now the error that writing the file would throw later, except for a full disk. It changes nothing. */
export function checkWritable(path: string): void {
  writing(path, () => {
    if (fs.statSync(path, { throwIfNoEntry: false })) fs.accessSync(path, fs.constants.W_OK);
    else stageBeside(followLinks(path), new Uint8Array(0)).undo();
  });
}

/** Replaces several files. All the new contents are written before the first old file is replaced. */
export function replaceFiles(contents: Iterable<readonly [path: string, content: Content]>): void {
  deferringSignals(() => {
    const pending: { readonly path: string; readonly staged: Staged }[] = [];
    try {
      for (const [path, content] of contents) {
        const bytes = typeof content === 'string' ? Buffer.from(content) : content;
        pending.push({ path, staged: writing(path, () => stage(path, bytes)) });
      }
      for (let next; (next = pending.shift());) writing(next.path, next.staged.commit);
    } finally {
      for (const { staged } of pending.reverse()) unlessRefused(staged.undo);
    }
  });
}

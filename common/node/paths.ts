// Resolves paths as the operating system does. `path.join`, `path.resolve` and the plain `realpathSync` only edit the
// text: they drop the name before a `..`, even if that name is a symbolic link to a folder elsewhere.
import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, normalize, sep } from 'node:path';
import { unlessRefused } from './system-error.js';

/** The most symbolic links that one path may go through, as on Linux. */
const MAX_LINKS = 40;
/** A folder such as /dev/fd, whose entries look like symbolic links but stand for open files. */
const DESCRIPTOR_FOLDER = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd$/;

const isLink = (path: string): boolean => unlessRefused(() => lstatSync(path).isSymbolicLink()) ?? false;

/** Resolves `name` relative to `folder`. It removes a `..` only where that does not change which file is meant. */
export function pathIn(folder: string, name: string): string {
  // Windows resolves `..` in the text of a path, so Node's functions are right there.
  if (sep !== '/') return isAbsolute(name) ? normalize(name) : join(folder, name);
  const whole = isAbsolute(name) ? name : `${folder || '.'}/${name}`;
  const root = isAbsolute(whole) ? '/' : '';
  const parts: string[] = [];
  for (const part of whole.split('/').filter((each) => each !== '' && each !== '.')) {
    const cancels = part === '..' && parts.length > 0 && parts.at(-1) !== '..' && !isLink(root + parts.join('/'));
    if (cancels) parts.pop();
    else parts.push(part);
  }
  return root + parts.join('/') || '.';
}

/** The absolute path, without links, of the file that opening `path` would reach or create. Its folder must exist. */
export function followLinks(path: string): string {
  for (let links = 0; ; links++) {
    const folder = realpathSync.native(dirname(path));
    const place = join(folder, basename(path));
    if (links > MAX_LINKS || DESCRIPTOR_FOLDER.test(folder) || !isLink(place)) return place;
    const next = readlinkSync(place);
    path = isAbsolute(next) ? next : folder + sep + next;
  }
}

/** The file descriptor that a path such as /dev/stdout or /dev/fd/3 names, and whether this process owns it. */
export function descriptorNamed(path: string): { readonly descriptor: number; readonly isOwn: boolean } | undefined {
  const standard = ['/dev/stdin', '/dev/stdout', '/dev/stderr'].indexOf(path);
  if (standard >= 0) return { descriptor: standard, isOwn: true };
  const place = unlessRefused(() => followLinks(path)) ?? '';
  const folder = DESCRIPTOR_FOLDER.exec(dirname(place));
  if (!folder || !/^\d{1,9}$/.test(basename(place))) return undefined;
  const isOwn = folder[1] === undefined || folder[1] === unlessRefused(() => readlinkSync('/proc/self'));
  return { descriptor: Number(basename(place)), isOwn };
}

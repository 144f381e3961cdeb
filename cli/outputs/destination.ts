// Works out what the name of an output refers to: a file to replace, an inherited descriptor, or a stream to open.
import * as fs from 'node:fs';
import { InputError } from '../../common/input-error.js';
import { descriptorNamed, followLinks } from '../../common/node/paths.js';
import { writing } from '../../common/node/replace.js';
import { unlessRefused } from '../../common/node/system-error.js';

export const STANDARD_OUTPUT = 1;
export const STANDARD_ERROR = 2;

export type Destination = {
  /** Equal for all names of one file. Absent if the destination stores nothing, as with a pipe or a terminal. */
  readonly identity?: string;
  /**
   * True for a name such as `-` or /dev/stdout, which outputs may share. Giving two outputs one file name is a mistake.
   */
  readonly isNamedAsStream: boolean;
} & (
  | { readonly kind: 'file' }
  /** Inherited from the parent process. Opening it again would lose its file position and its append mode. */
  | { readonly kind: 'descriptor'; readonly descriptor: number }
  /** A named pipe, a device, or another process's open file. */
  | { readonly kind: 'stream' }
);

const statusOf = (file: string | number): fs.BigIntStats | undefined =>
  unlessRefused(() =>
    typeof file === 'string' ? fs.statSync(file, { bigint: true }) : fs.fstatSync(file, { bigint: true }),
  );

/** Undefined for a terminal, since several can share one inode, and on file systems that have no inode numbers. */
const inodeOf = (status?: fs.BigIntStats): string | undefined =>
  status?.ino && !status.isCharacterDevice() ? `${status.dev}:${status.ino}` : undefined;

/** Identifies a file that has no inode number. The usual file systems of macOS and Windows ignore letter case. */
function canonicalPath(path: string): string {
  const place = followLinks(path);
  return ['darwin', 'win32'].includes(process.platform) ? place.toLowerCase() : place;
}

export function identityOf(file: string | number): string | undefined {
  const status = statusOf(file);
  if (!status?.isFile() && !status?.isBlockDevice()) return undefined;
  return inodeOf(status) ?? (typeof file === 'string' ? canonicalPath(file) : undefined);
}

const isWritable = (descriptor: number): boolean =>
  unlessRefused(() => fs.writeSync(descriptor, new Uint8Array(0))) !== undefined;

/**
 * False for Node's own descriptors, which a mistyped number could name. These are event queues, and pipes of which this
 * process holds both ends.
 */
function isInherited(descriptor: number, status: fs.BigIntStats): boolean {
  const targetOf = (entry: string | number): string =>
    unlessRefused(() => fs.readlinkSync(`/proc/self/fd/${entry}`)) ?? '';
  const target = targetOf(descriptor);
  if (target.startsWith('anon_inode:')) return false;
  if (!status.isFIFO() || !target.startsWith('pipe:')) return true;
  const ends = fs.readdirSync('/proc/self/fd').filter((entry) => targetOf(entry) === target);
  // The permission bits of the link in /proc show whether the descriptor was opened for writing.
  return ends.every((entry) => fs.lstatSync(`/proc/self/fd/${entry}`).mode & fs.constants.S_IWUSR);
}

function checkDescriptor(path: string, descriptor: number, status?: fs.BigIntStats): void {
  if (descriptor === STANDARD_OUTPUT || descriptor === STANDARD_ERROR) return;
  if (status && isInherited(descriptor, status) && (!status.isFile() || isWritable(descriptor))) return;
  throw new InputError(`${path}: cannot write: descriptor ${descriptor} is not open for writing`);
}

export function destinationOf(path: string): Destination {
  const named = path === '-' ? { descriptor: STANDARD_OUTPUT, isOwn: true } : descriptorNamed(path);
  const own = named?.isOwn ? named.descriptor : undefined;
  const status = statusOf(own ?? path);
  const identity = identityOf(own ?? path);
  if (own !== undefined) checkDescriptor(path, own, status);

  // A file that standard output or standard error is redirected to is written through that stream, whatever its name.
  const inode = inodeOf(status);
  const standard = [STANDARD_OUTPUT, STANDARD_ERROR].find((each) => inode && inode === inodeOf(statusOf(each)));
  const descriptor = standard ?? own;
  if (descriptor !== undefined)
    return { kind: 'descriptor', descriptor, identity, isNamedAsStream: named !== undefined };

  if (path === '') throw new InputError('the name of an output is empty');
  if (status?.isSocket()) throw new InputError(`${path}: cannot write: it is a socket`);
  if (status ? status.isDirectory() : /(?:^|\/)\.{0,2}$/.test(path)) {
    throw new InputError(`${path}: cannot write: it is a directory; name a file`);
  }
  if (named || (status && !status.isFile())) return { kind: 'stream', identity, isNamedAsStream: true };
  return { kind: 'file', identity: identity ?? writing(path, () => canonicalPath(path)), isNamedAsStream: false };
}

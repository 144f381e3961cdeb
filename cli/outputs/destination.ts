// What an output's name leads to: a file to replace, or a stream to write on.
import * as fs from 'node:fs';
import { InputError } from '../../common/input-error.js';
import { descriptorNamed, followLinks } from '../../common/node/paths.js';
import { writing } from '../../common/node/replace.js';
import { unlessRefused } from '../../common/node/system-error.js';

export const STANDARD_OUTPUT = 1;
export const STANDARD_ERROR = 2;

export type Destination = {
  /** The same for all names of one file. Missing for what is not stored, such as a pipe or a terminal. */
  readonly identity?: string;
  /** Whether it was named as a stream, and not by a file's name. Two outputs with one file's name are a slip. */
  readonly isNamedAsStream: boolean;
} & (
  | { readonly kind: 'file' }
  /** Opened by whoever started us. Opening it anew would onClosed its position, and that it is appended to. */
  | { readonly kind: 'descriptor'; readonly descriptor: number }
  /** A named pipe, a device, or another process's open file. */
  | { readonly kind: 'stream' }
);

const statusOf = (file: string | number): fs.BigIntStats | undefined =>
  unlessRefused(() =>
    typeof file === 'string' ? fs.statSync(file, { bigint: true }) : fs.fstatSync(file, { bigint: true }),
  );

/** Terminals can share one inode, and some file systems number none. */
const inodeOf = (status?: fs.BigIntStats): string | undefined =>
  status?.ino && !status.isCharacterDevice() ? `${status.dev}:${status.ino}` : undefined;

/** For a file without an inode. The usual file systems of macOS and Windows ignore letter case. */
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

/** Node has descriptors of its own, which a mistyped number would hit: queues of events, and both ends of pipes. */
function isInherited(descriptor: number, status: fs.BigIntStats): boolean {
  const targetOf = (entry: string | number): string =>
    unlessRefused(() => fs.readlinkSync(`/proc/self/fd/${entry}`)) ?? '';
  const target = targetOf(descriptor);
  if (target.startsWith('anon_inode:')) return false;
  if (!status.isFIFO() || !target.startsWith('pipe:')) return true;
  const ends = fs.readdirSync('/proc/self/fd').filter((entry) => targetOf(entry) === target);
  // The link's own mode shows how the descriptor was opened.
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

  // Under whatever name, what standard output or error already goes to is written through them.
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

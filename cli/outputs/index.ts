// The outputs of one command. Each is claimed before the work begins, and none may destroy an input or another output.
import { accessSync, constants } from 'node:fs';
import { InputError } from '../../common/input-error.js';
import { notedInputs } from '../../common/node/inputs.js';
import { followLinks } from '../../common/node/paths.js';
import { checkWritable, type Content, replaceFiles, writing } from '../../common/node/replace.js';
import { identityOf } from './destination.js';
import { Output } from './output.js';

/** `updated` is an input that this output is meant to replace. */
function refuseInputs({ path, destination: { kind, identity } }: Output, updated?: string): void {
  const input = identity && notedInputs(updated).find((each) => identityOf(each) === identity);
  if (input === undefined) return;
  const name = typeof input === 'string' ? input : 'standard input';
  const advice = kind === 'descriptor' ? 'redirect it to another file' : 'choose another name for the output';
  const subject = path === '-' ? 'standard output' : path;
  throw new InputError(`${subject}: this is also an input${name === path ? '' : ` (${name})`}; ${advice}`);
}

export class Outputs {
  /** With the input that each may replace. */
  private readonly claimed = new Map<Output, string | undefined>();

  /** Refuses an output that cannot be written, or must not be. It may replace the input `updates`. Changes nothing. */
  claim(path: string, updates?: string): Output {
    const output = new Output(path);
    // Not under another hard link, which would be a copy that the user means to keep.
    const mayUpdate = updates !== undefined && output.destination.kind === 'file';
    const updated = mayUpdate && followLinks(updates) === followLinks(path) ? updates : undefined;
    refuseInputs(output, updated);
    this.refuseClash(output);
    if (output.destination.kind === 'file') checkWritable(path);
    if (output.destination.kind === 'stream') writing(path, () => accessSync(path, constants.W_OK));
    this.claimed.set(output, updated);
    return output;
  }

  /** Lets a later output have the same name. */
  release(output: Output): void {
    this.claimed.delete(output);
  }

  /** Call it when every input has been read, since some are known only then. */
  checkInputs(): void {
    for (const [output, updated] of this.claimed) refuseInputs(output, updated);
  }

  /** Opens the streams. No file is changed yet. */
  async open(): Promise<void> {
    this.checkInputs();
    await Promise.all([...this.claimed.keys()].map((output) => output.open()));
  }

  /** If one output fails, no file is replaced. Standard output comes last, so that a pager holds no file up. */
  async writeAll(contents: readonly (readonly [Output, Content])[]): Promise<void> {
    this.checkInputs();
    const ofKind = (kind: string): typeof contents => contents.filter(([output]) => output.destination.kind === kind);
    await Promise.all(ofKind('stream').map(([output, content]) => output.writeWhole(content)));
    replaceFiles(ofKind('file').map(([{ path }, content]) => [path, content]));
    for (const [output, content] of ofKind('descriptor')) await output.writeWhole(content);
  }

  /** Outputs may share a stream, but not a file that one of them replaces. */
  private refuseClash({ path, destination: { kind, identity, isNamedAsStream } }: Output): void {
    for (const { path: other, destination } of this.claimed.keys()) {
      // It may have been created since it was claimed.
      const present = (destination.kind === 'file' && identityOf(other)) || destination.identity;
      if (identity === undefined || present !== identity) continue;
      if (kind !== 'file' && destination.kind !== 'file' && (isNamedAsStream || destination.isNamedAsStream)) continue;
      throw new InputError(
        `${path}: two outputs have this name${other === path ? '' : ` (it is the same file as ${other})`}; give each its own`,
      );
    }
  }
}

/** For a command that prints its result, once it has read its inputs. */
export function claimStandardOutput(): void {
  new Outputs().claim('-');
}

// The outputs of one command. A command claims each output before its work begins. The claim fails if the output would
// overwrite an input or another output.
import { accessSync, constants } from 'node:fs';
import { InputError } from '../../common/input-error.js';
import { notedInputs } from '../../common/node/inputs.js';
import { followLinks } from '../../common/node/paths.js';
import { checkWritable, type Content, replaceFiles, writing } from '../../common/node/replace.js';
import { identityOf } from './destination.js';
import { Output } from './output.js';

/** Throws if the output is also an input. `updated` names the one input that this output is allowed to replace. */
function refuseInputs({ path, destination: { kind, identity } }: Output, updated?: string): void {
  const input = identity && notedInputs(updated).find((each) => identityOf(each) === identity);
  if (input === undefined) return;
  const name = typeof input === 'string' ? input : 'standard input';
  const advice = kind === 'descriptor' ? 'redirect it to another file' : 'choose another name for the output';
  const subject = path === '-' ? 'standard output' : path;
  throw new InputError(`${subject}: this is also an input${name === path ? '' : ` (${name})`}; ${advice}`);
}

export class Outputs {
  /** Maps each output to the input that it is allowed to replace, if any. */
  private readonly claimed = new Map<Output, string | undefined>();

  /** Checks that the output can be written and overwrites no input except `updates`. It changes no file. */
  claim(path: string, updates?: string): Output {
    const output = new Output(path);
    // Only the same path may update an input. Another hard link to the file is probably a copy that the user wants to
    // keep.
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

  /** Call this again after all inputs have been read. Some, such as included files, are known only then. */
  checkInputs(): void {
    for (const [output, updated] of this.claimed) refuseInputs(output, updated);
  }

  /** Opens the streams. No file is changed yet. */
  async open(): Promise<void> {
    this.checkInputs();
    await Promise.all([...this.claimed.keys()].map((output) => output.open()));
  }

  /**
   * If one output fails, no file is replaced. Standard output is written last, so that a pager cannot delay the files.
   */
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
      // The other file may have been created since it was claimed, and then has a new identity.
      const present = (destination.kind === 'file' && identityOf(other)) || destination.identity;
      if (identity === undefined || present !== identity) continue;
      if (kind !== 'file' && destination.kind !== 'file' && (isNamedAsStream || destination.isNamedAsStream)) continue;
      throw new InputError(
        `${path}: two outputs have this name${other === path ? '' : ` (it is the same file as ${other})`}; give each its own`,
      );
    }
  }
}

/** Checks that standard output is not redirected to an input. Call this after all inputs have been read. */
export function claimStandardOutput(): void {
  new Outputs().claim('-');
}

// The built-in chip's own files. Where these are known to pass every check, a file with the same bytes needs no check.
import { readFileSync } from 'node:fs';
import { decodeJson } from '../../common/decode-text.js';
import { packagePath } from '../package-root.js';

export const DEFAULT_CHIP = 'tmp91c829';

export class BuiltInFiles {
  readonly chip: Uint8Array = readFileSync(packagePath('spec', 'chips', `${DEFAULT_CHIP}.json`));
  private readonly kinds = new Map<string, unknown>(
    Object.entries((JSON.parse(decodeJson(this.chip)) as { kinds: object }).kinds),
  );

  /** The file of the built-in kind with this name, if there is one. */
  kind(name: string): Uint8Array | undefined {
    const path = this.kinds.get(name);
    return typeof path === 'string' ? readFileSync(packagePath('spec', 'chips', path)) : undefined;
  }
}

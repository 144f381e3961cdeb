import { closeSync, constants, existsSync, fstatSync, openSync, readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { noteInput } from '../../common/node/inputs.js';
import { pathIn } from '../../common/node/paths.js';
import type { Place } from '../../common/reporter.js';
import { InputError } from '../../common/input-error.js';
import { packagePath } from '../package-root.js';
import { JsonLoader, MAX_FILE_BYTES } from './json-loader.js';
import { checkSchema } from './schemas.js';
import { describeSystemError } from '../../common/node/system-error.js';

export function readSpecFile(path: string): Uint8Array {
  // Open without blocking, so that a named pipe is refused and not waited for.
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  noteInput(path);
  try {
    const status = fstatSync(descriptor);
    if (!status.isFile()) throw new Error(status.isDirectory() ? 'it is a directory' : 'it is not a regular file');
    return status.size > MAX_FILE_BYTES ? new Uint8Array(MAX_FILE_BYTES + 1) : readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

interface ValidFile {
  readonly content: Uint8Array;
  readonly schema: string;
  readonly root: Record<string, unknown>;
  /** The number of JSON values in the file. */
  readonly values: number;
}

/**
 * The package's own spec files that have passed their schemas, by path. Every derived chip reads these files again.
 * Analyses share the parsed objects, so none may change them; `Editor` makes copies.
 */
const validBuiltInFiles = new Map<string, ValidFile>();

/** Reads the files of one spec, and checks each against its schema. */
export class SpecFiles extends JsonLoader {
  /**
   * Every file and folder that the spec names, with its layer: 0 for the base chip, and one more for each `extends`.
   */
  readonly layers = new Map<string, number>();

  /** The top-level objects of the files that were not checked, because they have the bytes of a built-in file. */
  readonly builtInRoots = new Set<object>();

  /** Resolves a path that a spec file gives, relative to that file's folder. */
  pathFrom(at: Place, path: string): string {
    const portable = path.replaceAll('\\', '/');
    if (isAbsolute(portable)) return portable;
    const folder = dirname(this.fileOf(at));
    const bySystem = pathIn(folder, portable);
    // If the folder is a symbolic link, the user may mean `..` as the folder that holds the link. Try that second.
    const byText = join(folder, portable);
    return existsSync(bySystem) || !existsSync(byText) ? bySystem : byText;
  }

  /**
   * Reads, parses and checks one file. If the file cannot be read, that is reported at `namedAt`, where the spec names
   * it. The first file has no such place, so an `InputError` is thrown.
   * @param builtIn Content that is known to pass every check.
   */
  load(path: string, schema: string, namedAt?: Place, builtIn?: Uint8Array): Record<string, unknown> | undefined {
    this.layers.set(path, namedAt ? this.layerOf(namedAt) : 0);
    if (this.isExhausted) return undefined;
    let content: Uint8Array;
    try {
      content = readSpecFile(path);
    } catch (error) {
      if (!namedAt) throw new InputError(`${path}: cannot read: ${describeSystemError(error as Error)}`);
      this.error('unreadable-file', namedAt, `cannot read ${path}: ${describeSystemError(error as Error)}`);
      return undefined;
    }
    if (!builtIn || Buffer.compare(builtIn, content) !== 0) {
      return this.reuse(path, content, schema) ?? this.parseAndCheck(path, content, schema);
    }
    const root = this.parse(path, content);
    if (root) this.builtInRoots.add(root);
    return root;
  }

  layerOf(at: Place): number {
    return this.layers.get(this.fileOf(at)) ?? 0;
  }

  private reuse(path: string, content: Uint8Array, schema: string): Record<string, unknown> | undefined {
    const known = validBuiltInFiles.get(path);
    if (known?.schema !== schema || Buffer.compare(known.content, content) !== 0) return undefined;
    if (!this.hasRoomFor(content.length, known.values)) return undefined;
    this.bytesRead += content.length;
    this.values += known.values;
    return known.root;
  }

  private parseAndCheck(path: string, content: Uint8Array, schema: string): Record<string, unknown> | undefined {
    const before = { problems: this.problems.length, values: this.values };
    const root = this.parse(path, content);
    if (!root) return undefined;
    checkSchema(`${schema}.schema.json`, root, this);
    if (this.problems.length === before.problems && resolve(path).startsWith(packagePath('spec', sep))) {
      validBuiltInFiles.set(path, { content, schema, root, values: this.values - before.values });
    }
    return root;
  }
}

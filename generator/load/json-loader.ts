// Parses JSON files, and remembers where every value was written, also for copies of it. It is the `Reporter` for what
// it has parsed: it turns the place that a check reports into a `Problem`. Spec files and board files are read with it.
import type { Details, Place, Reporter } from '../../common/reporter.js';
import { decodeJson } from '../../common/decode-text.js';
import type { Problem, SourceLocation } from '../../common/problem.js';
import { isJsonObject } from '../../common/json.js';
import { JsonFile, type NodeOrigins, type Origin, parsedOrigins } from './json-file.js';
import { MAX_VALUES } from './json-scanner.js';

export const MAX_FILE_BYTES = 16 * 1024 * 1024;
/** The limit on the size of all files of a spec together, since a spec may name one file many times. */
const MAX_TOTAL_BYTES = 4 * MAX_FILE_BYTES;

export class JsonLoader implements Reporter {
  readonly problems: Problem[] = [];
  private readonly copyOrigins = new Map<object, NodeOrigins>();
  protected bytesRead = 0;
  protected values = 0;

  /** @param takesAdvice Whether to keep problems of the severity `info`. */
  constructor(private readonly takesAdvice = true) {}

  /** Whether a limit on all files together has been passed, so that no further file should be read. */
  protected get isExhausted(): boolean {
    return !this.hasRoomFor(0, 0);
  }

  /** Whether the limits on all files together allow so many more bytes and values. */
  protected hasRoomFor(bytes: number, values: number): boolean {
    return this.bytesRead + bytes <= MAX_TOTAL_BYTES && this.values + values <= MAX_VALUES;
  }

  get hasErrors(): boolean {
    return this.problems.some(({ severity }) => severity === 'error');
  }

  /** Returns the file's top-level object. If the file has none, it reports a problem and returns undefined. */
  parse(name: string, content: Uint8Array | string): Record<string, unknown> | undefined {
    const tooLarge = content.length > MAX_FILE_BYTES;
    const text = tooLarge ? '' : decodeJson(content);
    const refuse = (code: string, message: string): undefined => {
      const [sourceLine] = text.split('\n', 1);
      this.problems.push({ code, severity: 'error', message, file: name, line: 1, column: 1, sourceLine });
    };
    if (tooLarge) return refuse('file-too-large', `the file may hold ${MAX_FILE_BYTES >> 20} MB at most`);
    if ((this.bytesRead += content.length) > MAX_TOTAL_BYTES)
      return refuse('file-too-large', `all files together may hold ${MAX_TOTAL_BYTES >> 20} MB at most`);
    if (text.trim() === '') return refuse('json-syntax', 'the file is empty');
    const { root, values, problems } = new JsonFile(name, text, MAX_VALUES - this.values);
    this.values += values;
    for (const problem of problems) this.problems.push(problem);
    if (root === undefined || isJsonObject(root)) return root;
    return refuse('wrong-type', 'the file must hold one object, in { }');
  }

  /** Gives a merged or expanded copy the position of its original. */
  placeLike(copy: object, original: object): void {
    this.copyOrigins.set(copy, { own: this.originsOf(original).own, members: new Map() });
  }

  /** Like `placeLike`, and also gives each member of the copy the position of the original's member with its key. */
  placeAllLike(copy: object, original: object): void {
    const origins = this.originsOf(original);
    const members = new Map<string, Origin>();
    for (const key in copy) {
      const member = origins.members.get(key);
      if (member) members.set(key, member);
    }
    this.copyOrigins.set(copy, { own: origins.own, members });
  }

  /** Gives one member of a copy the position of a member of the original. */
  placeMemberLike(copy: object, key: string | number, original: object, originalKey: string | number = key): void {
    const member = this.originsOf(original).members.get(String(originalKey));
    if (member) this.originsOf(copy).members.set(String(key), member);
  }

  /** The file, line and column of a place. For a member that is missing, it is the position of its object. */
  locate(at: Place): SourceLocation {
    const origin = this.originOf(at);
    return origin.file.locate(origin, at[2] ?? 'value');
  }

  /** The file of a place. This is much faster than `locate`. */
  fileOf(at: Place): string {
    return this.originOf(at).file.name;
  }

  error(code: string, at: Place, message: string, details?: Details): void {
    this.report('error', code, at, message, details);
  }

  warning(code: string, at: Place, message: string, details?: Details): void {
    this.report('warning', code, at, message, details);
  }

  info(code: string, at: Place, message: string, details?: Details): void {
    if (this.takesAdvice) this.report('info', code, at, message, details);
  }

  private report(severity: Problem['severity'], code: string, at: Place, message: string, details: Details = {}): void {
    const related = details.related?.map((other) => ({
      ...('file' in other.at ? other.at : this.locate(other.at)),
      message: other.message,
    }));
    this.problems.push({ code, severity, message, ...this.locate(at), related, hint: details.hint });
  }

  private originOf(at: Place): Origin {
    const { own, members } = this.originsOf(at[0]);
    return (at[1] === undefined ? undefined : members.get(String(at[1]))) ?? own;
  }

  private originsOf(node: object): NodeOrigins {
    const origins = this.copyOrigins.get(node) ?? parsedOrigins.get(node);
    if (!origins) throw new Error('This object does not come from a spec file');
    return origins;
  }
}

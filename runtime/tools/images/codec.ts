// The interface that each image format implements. formats.ts lists the formats.
import type { CpuDescription } from '../../../generated/support/cpu-description.js';
import type { Image } from '../../memory/image.js';

/** What a reader knows about a file, apart from its bytes. */
export interface ReadContext {
  /** The file's name, for messages. */
  readonly name: string;
  /** The load address that the user gave, for a format that holds no addresses. */
  readonly base?: number;
  readonly cpu: CpuDescription;
}

interface ImageContent extends Image {
  /** For a text format: the line number of the record that holds the byte at this address. */
  lineAt?(address: number): number | undefined;
}

export interface ImageCodec {
  /** Matches the file names that suggest this format. */
  readonly extension: RegExp;
  /**
   * Whether the file starts with this format's magic bytes. Intel HEX, S-records and raw binaries have no magic bytes,
   * so detect-format.ts tells those three apart by heuristics.
   */
  hasSignature?(bytes: Uint8Array): boolean;
  /** Throws an `InputError` if the file is damaged. */
  read(bytes: Uint8Array, context: ReadContext): ImageContent;
  write(image: Image, cpu: CpuDescription): Uint8Array;
}

// The snapshot file's binary format: a header, JSON, the byte arrays that the JSON refers to, and a checksum. See
// docs/snapshots.md.
import { InputError } from '../../../common/input-error.js';
import { isRecord } from './plain-data.js';

export const FORMAT_VERSION = 2;

/** As in PNG, the bytes around the name reveal a file transfer that has changed line ends or dropped the eighth bit. */
const MAGIC = '\x89TLCS900\r\n\x1a\n';
const NAME = 'TLCS900';
const Offset = { version: MAGIC.length, length: MAGIC.length + 4, jsonLength: MAGIC.length + 8 } as const;
const HEADER_LENGTH = MAGIC.length + 12;
const CHECKSUM_LENGTH = 4;
const CRC_POLYNOMIAL = 0xedb88320;

/** In the JSON, an object with this key replaces a byte array. Its value is the array's offset and length. */
const BYTES = '$bytes';

export const damaged = (cause: string): InputError => new InputError(`the snapshot is damaged: ${cause}`);

function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, value) => {
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? CRC_POLYNOMIAL : 0);
    return value;
  });
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) crc = (crc >>> 8) ^ table[(crc ^ bytes[index]) & 0xff];
  return ~crc >>> 0;
}

/** Builds the file. Keys are sorted, so equal content gives equal bytes. */
export function pack(content: object, version = FORMAT_VERSION): Uint8Array {
  const arrays: Uint8Array[] = [];
  let arraysLength = 0;
  const replace = function (this: Record<string, unknown>, key: string): unknown {
    // The replacer's own argument is of no use here, because a Buffer's `toJSON` has already converted it.
    const value = this[key];
    if (isRecord(value)) return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
    if (!(value instanceof Uint8Array)) return value;
    arrays.push(value);
    arraysLength += value.length;
    return { [BYTES]: [arraysLength - value.length, value.length] };
  };
  const json = new TextEncoder().encode(JSON.stringify(content, replace));

  const file = new Uint8Array(HEADER_LENGTH + json.length + arraysLength + CHECKSUM_LENGTH);
  const view = new DataView(file.buffer);
  file.set(Array.from(MAGIC, (character) => character.charCodeAt(0)));
  view.setUint32(Offset.version, version, true);
  view.setUint32(Offset.length, file.length, true);
  view.setUint32(Offset.jsonLength, json.length, true);
  let end = HEADER_LENGTH;
  for (const section of [json, ...arrays]) {
    file.set(section, end);
    end += section.length;
  }
  view.setUint32(end, crc32(file.subarray(0, end)), true);
  return file;
}

/** The magic, the version, the length and the checksum lie in the same places in every version. */
function checkEnvelope(file: Uint8Array, view: DataView): void {
  const start = String.fromCharCode(...file.subarray(0, 2 * MAGIC.length));
  if (!start.replaceAll('\0', '').includes(NAME)) throw new InputError('this is not a snapshot');
  if (file.length < HEADER_LENGTH + CHECKSUM_LENGTH) throw damaged('it is cut short');
  if (!start.startsWith(MAGIC)) throw damaged('its header is changed, as by copying it as text');
  const length = view.getUint32(Offset.length, true);
  if (length !== file.length) throw damaged(`it has ${file.length} bytes, but was saved with ${length}`);
  const end = length - CHECKSUM_LENGTH;
  if (view.getUint32(end, true) !== crc32(file.subarray(0, end))) throw damaged('its checksum is wrong');
  const version = view.getUint32(Offset.version, true);
  if (version > FORMAT_VERSION) {
    throw new InputError(
      `the snapshot has format version ${version}, and this release reads up to ${FORMAT_VERSION}; update tlcs900`,
    );
  }
}

/** The format version of a file that `unpack` has accepted. */
export const versionOf = (file: Uint8Array): number =>
  new DataView(file.buffer, file.byteOffset).getUint32(Offset.version, true);

export function unpack(file: Uint8Array): unknown {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  checkEnvelope(file, view);
  const jsonEnd = HEADER_LENGTH + view.getUint32(Offset.jsonLength, true);
  // Copy the bytes, because the caller may reuse its buffer.
  const arrays = new Uint8Array(file.subarray(jsonEnd, -CHECKSUM_LENGTH));
  try {
    return JSON.parse(new TextDecoder().decode(file.subarray(HEADER_LENGTH, jsonEnd)), (_key, value: unknown) => {
      if (!isRecord(value) || !(BYTES in value)) return value;
      const [offset, length] = value[BYTES] as number[];
      return new Uint8Array(arrays.buffer, offset, length);
    });
  } catch {
    throw damaged('its content cannot be read');
  }
}

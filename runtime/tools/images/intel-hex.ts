// The Intel HEX image format. records.ts does the work that it shares with S-records.
import { hex } from '../../../common/hex.js';
import type { Image } from '../../memory/image.js';
import { INTEL_HEX } from './record-syntax.js';
import type { RecordContent } from './records.js';
import { bigEndian, formatRecord, recordCodec, recordPieces, RecordReader, toBigEndian } from './records.js';

const Type = { data: 0, end: 1, segment: 2, segmentedStart: 3, linearBase: 4, linearStart: 5 } as const;

const DATA_LENGTHS: Readonly<Record<number, number>> = {
  [Type.end]: 0,
  [Type.segment]: 2,
  [Type.segmentedStart]: 4,
  [Type.linearBase]: 2,
  [Type.linearStart]: 4,
};

/** The range of a record's 16-bit address field. */
const WINDOW = 0x10000;
const PARAGRAPH = 16;

function readIntelHex(text: string, file: string, addressBits: number): RecordContent {
  const reader = new RecordReader(file, INTEL_HEX, addressBits);
  let base = 0;
  let segmented = false;
  let entry: number | undefined;

  reader.read(text, (bytes) => {
    const [offset, type, data] = [bigEndian(bytes.subarray(0, 2)), bytes[2], bytes.subarray(3)];
    if (type > Type.linearStart) reader.fail('bad-type', `record type ${hex(type)} is unknown; types are 00 to 05`, 7);
    if (type !== Type.data && data.length !== DATA_LENGTHS[type]) {
      reader.fail('bad-length', `record type ${hex(type)} holds ${DATA_LENGTHS[type]} bytes, not ${data.length}`, 1);
    }

    switch (type) {
      case Type.data: {
        // After a segment record, the offset wraps at 64 KB. After a linear base record, it does not wrap.
        const room = segmented ? WINDOW - offset : data.length;
        reader.add(base + offset, data.subarray(0, room));
        reader.add(base, data.subarray(room));
        // Old files have no type 01 record, and end with an empty data record.
        reader.ended = data.length === 0 && (offset === 0 || reader.ended);
        break;
      }
      case Type.end:
        if (offset !== 0) entry ??= offset;
        // A second file may be appended, so start again from the initial state.
        [base, segmented, reader.ended] = [0, false, true];
        break;
      case Type.segment:
      case Type.linearBase:
        segmented = type === Type.segment;
        base = bigEndian(data) * (segmented ? PARAGRAPH : WINDOW);
        break;
      case Type.segmentedStart:
        entry = bigEndian(data.subarray(0, 2)) * PARAGRAPH + bigEndian(data.subarray(2));
        break;
      case Type.linearStart:
        entry = reader.checkAddress(bigEndian(data));
    }
  });

  if (!reader.ended) reader.fail('cut-off', 'the file is cut off: no end-of-file record (:00000001FF) follows');
  return { data: reader.data, entry };
}

function writeIntelHex(image: Image): string {
  const lines: string[] = [];
  const emit = (type: number, data: Iterable<number>, offset = 0): void => {
    lines.push(formatRecord(INTEL_HEX, INTEL_HEX.mark, [...toBigEndian(offset, 2), type, ...data]));
  };
  let base = 0;
  for (const { address, bytes } of recordPieces(image)) {
    const offset = address % WINDOW;
    if (address - offset !== base) {
      base = address - offset;
      emit(Type.linearBase, toBigEndian(base / WINDOW, 2));
    }
    emit(Type.data, bytes, offset);
  }
  if (image.entry !== undefined) emit(Type.linearStart, toBigEndian(image.entry, 4));
  emit(Type.end, []);
  return lines.join('');
}

export const intelHex = recordCodec(/\.(hex|ihex|ihx|h16|h20)$/i, readIntelHex, writeIntelHex);

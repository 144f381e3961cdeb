// The Motorola S-record image format. records.ts does the work that it shares with Intel HEX.
import type { Image } from '../../memory/image.js';
import { S_RECORD } from './record-syntax.js';
import type { RecordContent } from './records.js';
import { bigEndian, formatRecord, recordCodec, recordPieces, RecordReader, toBigEndian } from './records.js';

interface RecordType {
  readonly role: 'header' | 'data' | 'count' | 'end';
  readonly addressBytes: number;
}

const TYPES: Readonly<Record<string, RecordType>> = {
  S0: { role: 'header', addressBytes: 2 },
  S1: { role: 'data', addressBytes: 2 },
  S2: { role: 'data', addressBytes: 3 },
  S3: { role: 'data', addressBytes: 4 },
  S5: { role: 'count', addressBytes: 2 },
  S6: { role: 'count', addressBytes: 3 },
  S7: { role: 'end', addressBytes: 4 },
  S8: { role: 'end', addressBytes: 3 },
  S9: { role: 'end', addressBytes: 2 },
};

// Records may come in any order and files may be joined, so a count record may also refer to the whole file.
const DATA_RECORD = /S[1-3][\da-f]{8}/gi;

function countDataRecords(text: string): number {
  let count = 0;
  for (const records = text.matchAll(DATA_RECORD); !records.next().done;) count++;
  return count;
}

function readSRecords(text: string, file: string, addressBits: number): RecordContent {
  const reader: RecordReader = new RecordReader(file, S_RECORD, addressBits);
  let entry: number | undefined;
  let [sinceHeader, sinceCount] = [0, 0];
  let inFile: number | undefined;
  let [headers, endings] = [0, 0];

  function checkCount(stated: number, bytes: number): void {
    const fits = (count: number): boolean => count % 256 ** bytes === stated;
    if (fits(sinceHeader) || fits(sinceCount) || fits((inFile ??= countDataRecords(text)))) return;
    reader.fail('bad-count', `this record counts ${stated} data records, but there are ${sinceHeader}`);
  }

  reader.read(text, (bytes, prefix) => {
    const name = prefix.toUpperCase();
    if (!(name in TYPES)) reader.fail('bad-type', `record type ${name} is unknown; types are S0 to S9, without S4`, 1);
    const { role, addressBytes } = TYPES[name];
    if (bytes.length < addressBytes) reader.fail('bad-length', `an ${name} record is too short for its address`, 2);
    // The checksum does not cover the type, so only the length reveals a data record whose type digit is damaged.
    if (bytes.length > (role === 'count' ? 4 : addressBytes) && (role === 'count' || role === 'end')) {
      reader.fail('bad-length', `an ${name} record holds no data, but this one does`, 2);
    }
    const address = bigEndian(role === 'count' ? bytes : bytes.subarray(0, addressBytes));

    if (role === 'header') {
      headers++;
      sinceHeader = sinceCount = 0;
    } else if (role === 'data') {
      reader.add(address, bytes.subarray(addressBytes));
      sinceHeader++;
      sinceCount++;
    } else {
      if (role === 'count') checkCount(address, bytes.length);
      // Tools write zero when there is no start address.
      else if (address !== 0) entry = reader.checkAddress(address);
      if (!reader.ended) endings++;
      sinceCount = 0;
    }
    reader.ended = role === 'count' || role === 'end';
  });

  if (!reader.ended && endings < Math.max(1, headers)) {
    reader.fail('cut-off', 'the file is cut off: no end record (S7, S8 or S9) or count (S5 or S6) follows');
  }
  return { data: reader.data, entry };
}

/** Writes records with 24-bit addresses, as in a `.s24` file. */
function writeSRecords(image: Image): string {
  const record = (name: string, address: number, data: Iterable<number> = []): string =>
    formatRecord(S_RECORD, name, [...toBigEndian(address, TYPES[name].addressBytes), ...data]);
  const data = Array.from(recordPieces(image), ({ address, bytes }) => record('S2', address, bytes));
  return record('S0', 0) + data.join('') + record('S8', image.entry ?? 0);
}

export const sRecords = recordCodec(/\.(s24|s19|s28|s37|s32|srec|mot)$/i, readSRecords, writeSRecords);

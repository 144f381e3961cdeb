// Decodes a user's text file, whatever its encoding and line ends: UTF-8, UTF-16 or a legacy code page.

const SNIFFED_BYTES = 4096;

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // There is no byte-order mark. Our formats are mostly ASCII, so in UTF-16 every second byte is zero.
  const sample = bytes.subarray(0, SNIFFED_BYTES);
  if (!sample.includes(0)) return undefined;
  const zerosAt = (parity: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) <= sample.length / 4 || Math.min(even, odd) > sample.length / 16) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** A large text is processed in slices, since one pass over all of it would take many times its size in memory. */
const SLICE_LENGTH = 1 << 14;

/** Decodes each byte as one character. This is the fallback when the code page is not known. */
export function latin1(bytes: Uint8Array): string {
  const slices: string[] = [];
  for (let start = 0; start < bytes.length; start += SLICE_LENGTH) {
    slices.push(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, start + SLICE_LENGTH)) as string);
  }
  return slices.join('');
}

/**
 * Decodes as Shift JIS if the text looks Japanese, and otherwise as Latin-1. Western text is seldom valid Shift JIS,
 * and almost never also has a lead byte from 0x81 to 0x9F with a backslash or a run of Japanese characters.
 */
function guessJapanese(bytes: Uint8Array): string {
  const kept = latin1(bytes);
  try {
    const text = new TextDecoder('shift_jis', { fatal: true }).decode(bytes);
    return /[\x81-\x9f]\\/.test(kept) || (/[\x81-\x9f]/.test(kept) && /[\u3000-\u9fff]{2}/.test(text)) ? text : kept;
  } catch {
    return kept;
  }
}

function decodeBytes(bytes: Uint8Array, decodeLegacy: typeof latin1): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return decodeLegacy(bytes);
  }
}

/** Converts line ends to LF. Any CRs directly before an LF are dropped, and every other CR becomes an LF. */
function withLineFeeds(text: string): string {
  if (!text.includes('\r')) return text;
  const slices: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = start + SLICE_LENGTH;
    while (text[end - 1] === '\r') end++;
    const slice = text.slice(start, end).replace(/(?<!\r)\r+\n/g, '\n');
    slices.push(slice.replace(/\r+/g, (returns) => '\n'.repeat(returns.length)));
  }
  return slices.join('');
}

function decode(content: Uint8Array | string, decodeLegacy: typeof latin1): string {
  const text = typeof content === 'string' ? content : decodeBytes(content, decodeLegacy);
  const end = text.indexOf('\x1a');
  // eslint-disable-next-line no-control-regex
  const padding = end >= 0 && !/[^\s\0\x1a]/.test(text.slice(end));
  return withLineFeeds((padding ? text.slice(0, end) : text).replace(/^(\uFEFF|\xEF\xBB\xBF)/, ''));
}

/** Decodes a text file. The result has `\n` line ends, no byte-order mark and no closing Ctrl-Z. */
export const decodeText = (content: Uint8Array | string): string => decode(content, latin1);

/**
 * Like `decodeText`, but also detects Shift JIS. There the second byte of a character can be 0x5C, which a JSON parser
 * would take for a backslash.
 */
export const decodeJson = (content: Uint8Array | string): string => decode(content, guessJapanese);

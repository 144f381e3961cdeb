// Recognises files that users pass by mistake in place of an image, such as ELF files and archives, and says what to do
// instead.
/* eslint-disable no-control-regex -- signatures are bytes */
import { latin1 } from '../../../common/decode-text.js';
import { littleEndian } from './image-bytes.js';

export interface NonImageKind {
  /** The kind's name in a message, such as `an ELF file`. */
  readonly title: string;
  readonly advice: string;
  /** Firmware may store such a file unchanged in ROM, so it is accepted as a raw image if it has a base address. */
  readonly mayBeData?: boolean;
  /**
   * An archive usually contains the dump. It is accepted as raw only with both a base address and a raw image's name.
   */
  readonly isArchive?: boolean;
}

const HEAD_LENGTH = 1024;
const WANTED = 'give the Intel HEX, S-record or binary file of the firmware';

/** A code file of Macroassembler AS has a magic word, records, and the name of the program that wrote it. */
function isAsCodeFile(head: string, bytes: Uint8Array): boolean {
  if (!head.startsWith('\x89\x14')) return false;
  const [END, ENTRY, DATA, LAST_DATA] = [0x00, 0x80, 0x81, 0x84];
  let at = 2;
  while (at < bytes.length && bytes[at] !== END && bytes[at] <= LAST_DATA) {
    const afterAddress = at + (bytes[at] >= DATA ? 8 : 5);
    if (bytes[at] === ENTRY) at = afterAddress;
    else at = afterAddress + 2 + littleEndian(bytes.subarray(afterAddress, afterAddress + 2));
  }
  const isWhole = bytes[at] === END && /^[ -~]{2,255}$/.test(latin1(bytes.subarray(at + 1, at + HEAD_LENGTH)));
  // An instruction can also start with the magic word, so an incomplete file must have a record for this CPU family.
  return isWhole || /^..[\x81-\x84]R[\x01\x02]\x01/s.test(head);
}

/**
 * An IEEE-695 file starts with the processor's name and the module's name, each after its length, and the word size.
 */
function ieee695Processor(head: string): string | undefined {
  const processorEnd = 2 + head.charCodeAt(1);
  const processor = head.slice(2, processorEnd);
  const moduleEnd = processorEnd + 1 + head.charCodeAt(processorEnd);
  const isEvident = head[moduleEnd] === '\xec' || /^(T900|LIBRARY$)/.test(processor);
  return head[0] === '\xe0' && /^\w[ -~]{2,31}$/.test(processor) && isEvident ? processor : undefined;
}

type Signature = RegExp | ((head: string, bytes: Uint8Array) => boolean);

const archive = (title: string): NonImageKind => ({ title, advice: 'unpack it first', isArchive: true });
const data = (title: string): NonImageKind => ({ title, advice: WANTED, mayBeData: true });

const BINARY_KINDS: readonly (readonly [Signature, NonImageKind])[] = [
  [/^\x7fELF[\x01\x02]/, { title: 'an ELF file', advice: 'convert it with objcopy -O ihex' }],
  [isAsCodeFile, { title: 'a code file (.p) of Macroassembler AS', advice: "convert it with AS's p2hex" }],
  [
    (head) => ieee695Processor(head) === 'LIBRARY',
    { title: 'an IEEE-695 library', advice: 'link it into a program with tulink, and convert that with tuconv' },
  ],
  [
    (head) => ieee695Processor(head) !== undefined,
    { title: 'an IEEE-695 object file', advice: 'link a .rel file with tulink, and convert the .abs file with tuconv' },
  ],
  [
    /^!<(arch|thin)>\r?\n/,
    { title: 'an ar archive of object files', advice: 'link it into a program, and convert that to Intel HEX' },
  ],
  [/^BC\xc0\xde/, { title: 'LLVM bitcode', advice: 'compile and link it, and convert the result to Intel HEX' }],
  [/^(L\x01|d\x86).{14}\0\0..\.[a-z]{3}/s, { title: 'a COFF object file for a PC', advice: WANTED }],
  [/^MZ.[\0\x01].{20}[\x1c-\x40]\0.\0/s, { title: 'a DOS or Windows program', advice: WANTED }],
  [/^[\xce\xcf]\xfa\xed\xfe/, { title: 'a macOS program', advice: WANTED }],
  [/^\x89TLCS900\r?\n/, { title: 'a snapshot', advice: 'continue it with --resume' }],
  [/^PK(\x03\x04|\x05\x06\0\0|\x07\x08PK)/, archive('a ZIP archive')],
  [/^\x1f\x8b\x08[\0-\x1f]/, archive('a gzip file')],
  [/^BZh[1-9]1AY&SY/, archive('a bzip2 file')],
  [/^\xfd7zXZ\0/, archive('an xz file')],
  [/^\(\xb5\/\xfd/, archive('a Zstandard file')],
  [/^7z\xbc\xaf'\x1c/, archive('a 7-Zip archive')],
  [/^Rar!\x1a\x07/, archive('a RAR archive')],
  [/^MSCF\0\0\0\0/, archive('a cabinet archive')],
  [/^..-lh[\dd]-/s, archive('an LHA archive')],
  [/^.{257}ustar[\0 ]/s, archive('a tar archive')],
  [/^%PDF-\d/, data('a PDF document')],
  [/^\xd0\xcf\x11\xe0\xa1\xb1/, data('an Office document or a Windows installer')],
  [/^(\x89PNG\r\n|GIF8[79]a|\xff\xd8\xff[\xe0-\xef]..[A-Z]\w{3}|BM.{4}\0{4}..\0\0[\f(l|]\0\0\0)/s, data('a picture')],
  [/^RIFF.{4}(WAVE|AVI )/s, data('a sound or video file')],
];

export function binaryKindOf(bytes: Uint8Array): NonImageKind | undefined {
  const head = latin1(bytes.subarray(0, HEAD_LENGTH));
  return BINARY_KINDS.find(([test]) => (test instanceof RegExp ? test.test(head) : test(head, bytes)))?.[1];
}

const convert = (title: string): NonImageKind => ({ title, advice: 'convert it to Intel HEX, as srec_cat can' });

const LISTING = { title: 'a listing', advice: `${WANTED}, or its source` };
const MAP = { title: 'a map file', advice: `it holds no code; ${WANTED}` };
const LINKER_SCRIPT = { title: 'a linker script', advice: `it holds no code; ${WANTED}` };
const C_SOURCE = { title: 'C source', advice: 'compile and link it, and convert the result to Intel HEX' };
const ASSEMBLY = { title: 'assembly source', advice: 'assemble it first, as tlcs900 asm does' };

const TEXT_KINDS: readonly (readonly [RegExp, NonImageKind])[] = [
  [/^version https:\/\/git-lfs/, { title: 'a Git LFS pointer', advice: 'fetch the file itself with git lfs pull' }],
  [/^\s*<(!doctype html|html)/i, { title: 'a web page', advice: 'download the raw file instead', mayBeData: true }],
  [
    /^\s*\{\s*"formatVersion": ?\d+,\s*"(labels|constants|lines)"/,
    { title: 'a symbol file', advice: 'give it with --symbols, beside the image' },
  ],
  [
    /^\s*\{\s*"/,
    { title: 'JSON', advice: 'a chip file goes with --chip, and a board file with --board', mayBeData: true },
  ],
  [/^[ \f]*(AS V\d.* - |line +addr +bytes +states)|^Disassembly of section /m, LISTING],
  [/^(Symbols in Segment |Linker script and memory map| *Symbol table for | *VMA +LMA +Size |=== \w+ symbols)/m, MAP],
  [/^(;[\da-f]{10,}\n)+(;[\da-f]*)?\s*$/i, convert('a MOS Technology hex file')],
  [/^\s*[/%][\da-f]{8,}\n/i, convert('a Tektronix hex file')],
  [/^\s*@[\da-f]{4,8}\s+[\da-f]{2,8}\s/i, convert('a TI-TXT or Verilog memory file')],
  [/^([\da-f]{6}:[\da-f]{4}\n){2}/i, convert('an Atmel generic hex file')],
  [
    /^\s*[\da-f]{4,8}:?( {1,2}([\da-f]{2}){1,2}){8}/i,
    { title: 'a hex dump', advice: 'turn it back into bytes, as xxd -r does' },
  ],
];

const TEXT_NAMES: readonly (readonly [RegExp, NonImageKind])[] = [
  [/\.(lst|lis|prn)$/i, LISTING],
  [/\.(map|sym)$/i, MAP],
  [/\.(lcf|lds?)$/i, LINKER_SCRIPT],
  [/\.(c|h|cpp)$/i, C_SOURCE],
  [/\.(asm|s|src|inc|mac)$/i, ASSEMBLY],
];
const SOURCE_LINE = /^(\w+:?)?[ \t]+(org|equ|cpu|maxmode|section)[ \t]+[\w$]+[ \t]*(;|$)/im;

/** Recognises a text file by its content. `text` is the start of the file. */
export const textKindOf = (text: string): NonImageKind | undefined =>
  TEXT_KINDS.find(([signature]) => signature.test(text))?.[1];

/** Recognises a text file by its extension or by an assembler directive. A real text image may match these too. */
export const likelyTextKindOf = (text: string, name: string): NonImageKind | undefined =>
  TEXT_NAMES.find(([extension]) => extension.test(name))?.[1] ?? (SOURCE_LINE.test(text) ? ASSEMBLY : undefined);

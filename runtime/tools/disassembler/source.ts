// The output of `tlcs900 disasm --source`: source that assembles back to the same bytes. Each instruction is assembled
// again to check this.
import type { Instruction } from '../../../generated/cpu/index.js';
import { unlessIndex } from '../../../common/arguments/checks.js';
import type { Operand } from '../../../generated/support/instruction.js';
import { hex } from '../../../common/hex.js';
import type { Image } from '../../memory/image.js';
import { assembleInstruction } from '../assembler/assemble-instruction.js';
import { hexDigits } from '../../../common/hex-text.js';
import { endOf } from '../images/image-bytes.js';
import { AddressNames } from './address-names.js';
import { checkDisassembleImage } from './arguments.js';
import { dataText, withComment } from './data-text.js';
import { formatInstruction } from './instruction-text.js';
import { type Item, ProgramMap } from './program-map.js';
import { SourceNames } from './source-names.js';
import type { DisassemblyOptions } from './types.js';

const INDENT = ' '.repeat(8);
const COMMENT_COLUMN = 48;

/** Indents a statement, and pads its mnemonic to a fixed width. */
const statement = (text: string): string => INDENT + text.replace(/^\S+ /, (mnemonic) => mnemonic.padEnd(8));

/** All subsets of the operands, smallest first. */
const choicesAmong = (operands: readonly Operand[]): Operand[][] =>
  operands
    .reduce<Operand[][]>((choices, operand) => [...choices, ...choices.map((choice) => [...choice, operand])], [[]])
    .sort((a, b) => a.length - b.length);

/** The text with the fewest forced widths that assembles to exactly these bytes, if there is one. */
function exactText(
  instruction: Instruction,
  bytes: Uint8Array,
  map: ProgramMap,
  names: SourceNames,
): string | undefined {
  const { cpu } = map.chip;
  const needed = instruction.operands.filter((operand) => names.needsWidth(operand));
  for (const choice of choicesAmong(instruction.operands)) {
    const text = formatInstruction(instruction, {
      cpu,
      forced: [...needed, ...choice],
      names: (value, operand) => names.inOperand(value, operand, instruction),
    });
    const again = assembleInstruction(text, instruction.address, cpu, (name) => names.valueOf(name));
    if (again?.length === bytes.length && again.every((byte, index) => byte === bytes[index])) return text;
  }
  return undefined;
}

/** Yields the source lines. An instruction that would assemble to another encoding is written as data. */
export function* sourceLines(map: ProgramMap): Generator<string> {
  const { chip, image } = map;
  const notes = new AddressNames(map);
  const names = new SourceNames(map, notes);

  function describe(item: Item): [text: string, notes: string[]] {
    if (item.kind === 'vector') {
      const label = names.labels.get(item.vector.value);
      return [label === undefined ? dataText(item) : `DL ${label}`, [`${item.vector.name} vector`]];
    }
    if (item.kind !== 'instruction') return [dataText(item), []];
    const { instruction, bytes } = item;
    const text = exactText(instruction, bytes, map, names);
    const touched = notes.touchedBy(instruction);
    if (text === undefined) return [dataText(item), [formatInstruction(instruction, { cpu: chip.cpu }), ...touched]];
    const words = text.split(/[^\w.$]+/);
    return [text, touched.filter((name) => !words.includes(name))];
  }

  yield `; For the ${chip.name}, whose register names tlcs900 predefines.`;
  let next: number | undefined;
  for (const item of map.items()) {
    const { address } = item;
    if (address !== next) yield* ['', statement(`ORG ${hex(address, 6)}`)];
    next = endOf(item);
    const label = names.labels.get(address);
    if (label !== undefined) yield `${label}:`;
    // A label may point inside an item: at a jump into an instruction, or at the second half of a word.
    for (let inside = address + 1; inside < next; inside++) {
      const inner = names.labels.get(inside);
      if (inner !== undefined) yield `${inner}: LABEL $+${inside - address}`;
    }
    const [text, comments] = describe(item);
    yield withComment(statement(text), [hexDigits(address, 6), ...comments], COMMENT_COLUMN);
  }
  if (image.entry !== undefined) yield* ['', statement(`END ${names.labels.get(image.entry) ?? hex(image.entry, 6)}`)];
}

/** Follows the code from the vectors, and returns source that `assemble` turns into the same bytes. */
export function disassembleImage(image: Image, options: DisassemblyOptions = {}): string {
  checkDisassembleImage(image, unlessIndex(options, arguments.length));
  const { follow = true } = options;
  return `${[...sourceLines(new ProgramMap(image, { ...options, follow }))].join('\n')}\n`;
}

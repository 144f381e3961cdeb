// Prepares the data for templates/c.hbs and asm.hbs. The C header and the assembler include define the same symbols.
import type { Chip, Field, Interrupt, Memory, Register } from '../model.js';
import { maskOf } from '../support/fields.js';
import { hex } from '../../common/hex.js';
import { aboutField, aboutRegister, aboutValue, identifierOf, sentences, vectorAddress } from '../doc-text.js';

const C_KEYWORDS =
  `auto bool break case char const continue default defined do double else enum extern false float for goto
  if inline int linux long NULL register restrict return short signed sizeof static struct switch true typedef union unix
  unsigned void volatile while`.split(/\s+/);

const ASM_KEYWORDS = 'ELSE ELSEIF END ENDIF ENDM EQU F IF IFDEF IFNDEF INCLUDE MACRO ORG PC SET SR'.split(' ');

/** A symbol's definition. `value` is in the notation of the output's language. */
interface Constant {
  readonly name: string;
  readonly value: string;
  readonly note?: string;
}

interface Language {
  readonly reserved: readonly string[];
  /** Normalises a name, so that two names which the language treats as the same are equal. */
  fold(name: string): string;
  /** Converts a number from C's notation to the language's. */
  numeral(cNumeral: string): string;
}

class Symbols {
  private readonly taken: Set<string>;

  constructor(private readonly language: Language) {
    this.taken = new Set(language.reserved.map(language.fold));
  }

  /** Joins the parts into a name, and appends underscores until no keyword or earlier symbol has that name. */
  uniqueName(...parts: string[]): string {
    let name = parts.join('_');
    while (this.taken.has(this.language.fold(name))) name += '_';
    this.taken.add(this.language.fold(name));
    return name;
  }

  define(parts: string[], value: string, note?: string): Constant {
    return { name: this.uniqueName(...parts), value: this.language.numeral(value), note };
  }
}

function fieldConstants(symbols: Symbols, register: Register, field: Field): Constant[] {
  const stem = [register.name, field.name];
  return [
    symbols.define([...stem, 'MASK'], hex(maskOf(field)), aboutField(field)),
    symbols.define([...stem, 'SHIFT'], `${field.shift}`),
    ...(field.values ?? []).map((value) =>
      symbols.define([...stem, value.name], hex(value.code << field.shift), aboutValue(value)),
    ),
  ];
}

function interruptConstants(symbols: Symbols, chip: Chip, interrupt: Interrupt): Constant[] {
  const { name, aliases = [], description, clearCode, dmaStartVector } = interrupt;
  const code = (suffix: string, value?: number): Constant[] =>
    value === undefined ? [] : [symbols.define([name, suffix], hex(value))];
  return [
    symbols.define([name, 'VECTOR'], vectorAddress(chip, interrupt), sentences(description)),
    ...aliases.map((alias) => symbols.define([alias, 'VECTOR'], vectorAddress(chip, interrupt))),
    ...code('CLEAR_CODE', clearCode),
    ...code('DMA_CODE', dmaStartVector),
  ];
}

function memoryConstants(symbols: Symbols, { name, description, start, size }: Memory): Constant[] {
  const stem = name.replace(/(?<=[a-z])(?=[A-Z])/g, '_').toUpperCase();
  return [
    symbols.define([stem, 'START'], hex(start, 6), sentences(description)),
    symbols.define([stem, 'SIZE'], hex(size, 4)),
  ];
}

function symbolsView(chip: Chip, language: Language): object {
  const symbols = new Symbols(language);
  // Name the registers first, so that they keep their own names if another symbol clashes.
  const names = new Map(chip.registers.map((register) => [register, symbols.uniqueName(register.name)]));
  const registerView = (register: Register): object => ({
    name: names.get(register),
    about: sentences(
      `${register.name}${register.access === 'none' ? '' : `, ${register.access}`}`,
      aboutRegister(register),
    ),
    addressName: symbols.uniqueName(register.name, 'ADDR'),
    address: language.numeral(hex(register.address, 4)),
    readOnly: register.access === 'read-only',
    constants: register.fields.flatMap((field) => fieldConstants(symbols, register, field)),
  });
  return {
    name: chip.name,
    about: sentences(chip.description),
    byteType: symbols.uniqueName(identifierOf(chip).toLowerCase(), 'sfr'),
    guard: symbols.uniqueName(identifierOf(chip).toUpperCase(), 'H'),
    peripherals: chip.peripherals
      .filter(({ registers }) => registers.length > 0)
      .map(({ name, description, registers }) => ({
        about: sentences(name, description),
        registers: registers.map(registerView),
      })),
    tables: [
      { title: 'Memory', constants: chip.memory.flatMap((memory) => memoryConstants(symbols, memory)) },
      { title: 'Interrupts', constants: chip.interrupts.flatMap((line) => interruptConstants(symbols, chip, line)) },
    ],
  };
}

export const cView = (chip: Chip): object =>
  symbolsView(chip, { reserved: C_KEYWORDS, fold: (name) => name, numeral: (text) => text });

export function asmView(chip: Chip): object {
  const { registers, controlRegisters, conditions } = chip.cpu.description;
  const operands = [...registers, ...controlRegisters, ...conditions].map(({ name }) => name);
  return symbolsView(chip, {
    reserved: [...ASM_KEYWORDS, ...operands, ...conditions.flatMap(({ aliases }) => aliases)],
    fold: (name) => name.toUpperCase(),
    // `0FFH` is the only notation for hex that every assembler for this chip family accepts.
    numeral: (text) => text.replace(/^0x(\w+)$/, '$1H').replace(/^(?=[A-F])/, '0'),
  });
}

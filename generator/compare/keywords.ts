// Recognises the words in a name that tell whether its number is an address (`ADDR`, `SFR`) or not (`MASK`, `BIT`).

const NON_ADDRESS_KEYWORD = new RegExp(
  `^(${[
    'T?BITS?|B[MP]|MASKS?|MSK|POS|SHIFT|SHFT|WIDTH|FIELDS?|FLAGS?',
    'RESET|RST|INIT|DEFAULT|DEF|VAL|VALUES?|CODE|SHADOW|MIRROR',
    'INT|IRQN?|INTNO|NO|NUM|COUNT|INTERRUPTS?|VECT?|VECTORS?|LEVEL',
    'BEGIN|FIRST|LAST|MIN|MAX|LEN|LENGTH|STACK|MEMORY|T?OFF|OFS|OFFSET|CONSTANTS',
    '\\w*(RAM|ROM|MEM|AREA|START|END|SIZE|TOP|BOTTOM|BASE|LIMIT|MASK)\\d*',
  ].join('|')})$`,
);

const ADDRESS_KEYWORD = /^(T?ADD?R|ADDRESS|SFR|REG|IO|R)$/;

/** Splits a name at underscores and at camel case, and returns the words in upper case. */
export const wordsOf = (name: string): string[] =>
  name
    .split(/[\W_]+|(?<=[a-z])(?=[A-Z])/)
    .filter(Boolean)
    .map((word) => word.toUpperCase());

/** Whether the name has a word that marks a mask, a value, an interrupt or the bound of a memory. */
export const hasNonAddressKeyword = (name: string): boolean =>
  wordsOf(name).some((word) => NON_ADDRESS_KEYWORD.test(word));

export const isAddressKeyword = (word: string): boolean => ADDRESS_KEYWORD.test(word);

// The data sheets' "Table of SFRs" of the TMP91FY42 and the TMP91C815, in test/data/CHIP/registers.tsv. A model
// transcribed the tables without sight of the spec, misprints included. Each of these columns runs from bit 7 to bit 0:
//
// - `symbols`: `-` is a bit without a name, and `AL/SBIM1` has one name for reads and one for writes.
// - `access`: `R`, `W`, `RW`, or `W*` for a bit that is written and reads as 1.
// - `reset`: `x` is undefined. A port's value is that of its output latch.
// - `always_write`: the value that the remarks demand.
//
// `.` is a bit that does not exist or has no such remark, and `?` is a cell that the sheet leaves empty.

const BITS = [7, 6, 5, 4, 3, 2, 1, 0];
const ACCESS = { 'read-write': 'RW', 'read-only': 'R', 'write-only': 'W' };
const RMW = { prohibited: 'prohibited', 'unsafe-if-input': 'with-pull-up' };

/** The cells of a row, bit by bit. */
export function bitsOf(row) {
  const [symbols, access] = [row.symbols.split(' '), row.access.split(' ')];
  return BITS.map((bit, column) => ({
    bit,
    symbol: symbols[column],
    access: access[column],
    reset: row.reset[column],
    always_write: row.always_write[column],
  }));
}

/** Fields whose name is not the stem of the sheets' bit symbols, each with those stems. */
const STEMS = [
  [/^V\d+_\d+$/, 'V'],
  [/^(ADR\d)[LH]$/, '$1'],
  [/^DATA$/, '(RB|TB|DB)'],
];

/** The sheets number the bits of a field, as in GEAR2 and GEAR1, and print a range of address lines as V14~V9. */
function isNamedBy(symbol, { name, width }) {
  const stem = STEMS.reduce((text, [ours, printed]) => text.replace(ours, printed), name);
  const numbered = new RegExp(`^${stem}\\d+(~.*)?$`);
  const isName = (printed) => printed === name || ((width > 1 || stem !== name) && numbered.test(printed));
  return symbol === '-' || symbol.split('/').some(isName);
}

/** Two fields at one bit, one for reads and one for writes, make a bit with both. */
function accessOf(fields) {
  const modes = new Set(fields.map(({ access }) => ACCESS[access]));
  return modes.size > 1 ? 'RW' : [...modes][0];
}

/** What the registers at one address say of a bit, in the table's notation. Where they agree, it is the printed cell. */
function describeBit(registers, printed) {
  const { bit } = printed;
  const covers = ({ shift, width }) => bit >= shift && bit < shift + width;
  const all = registers.flatMap((register) => register.fields.filter(covers));
  if (all.length === 0) return { symbol: '.', access: '.', reset: '.', always_write: '.' };

  // A bit may have other fields in another mode. Of a field for reads and one for writes, the reset value is the first's.
  const named = all.filter((field) => isNamedBy(printed.symbol, field));
  const fields = named.length > 0 ? named : all;
  const field = fields.find(({ access }) => access === 'read-only') ?? fields[0];
  const bitOf = (value) => String((value >> (bit - field.shift)) & 1);
  const { reset, undefinedMask } = registers.find((register) => register.fields.includes(field));
  const readsAsOnes = field.readsAs === 2 ** field.width - 1;
  const always_write = field.mustWrite === undefined ? '.' : bitOf(field.mustWrite);
  // The sheets strike out some bits that must be written as 0, or that have a fixed value when read.
  if (printed.symbol === '.' && (always_write !== '.' || field.readsAs !== undefined))
    return { ...printed, always_write };
  return {
    symbol: named.length > 0 || printed.always_write !== '.' ? printed.symbol : field.name,
    access: readsAsOnes && printed.access === 'W*' ? 'W*' : accessOf(fields),
    reset: (undefinedMask >> bit) & 1 ? 'x' : bitOf(field.readsAs ?? reset >> field.shift),
    always_write: printed.access === 'R' ? printed.always_write : always_write,
  };
}

/** Where the chip's registers differ from a row: one line for each fact, with the printed value and ours. */
function differencesInRow(row, chip) {
  const registers = chip.registers.filter(({ address }) => address === Number(row.address));
  const register = row.mode === '-' ? row.name : `${row.name} (${row.mode})`;
  const found = [];
  const compare = (fact, printed, ours) => printed !== ours && found.push({ register, fact, printed, ours });

  const names = registers.map(({ name }) => name);
  compare('name', row.name.split('/').sort().join('/'), names.sort().join('/'));
  if (registers.length === 0) return found;

  // Read-modify-write cannot work on a register that cannot be read, whether or not the sheet says so.
  const rmw = row.access.includes('R') ? row.rmw : 'prohibited';
  compare('rmw', rmw, registers.map(({ readModifyWrite }) => RMW[readModifyWrite]).find(Boolean) ?? 'allowed');

  const printed = bitsOf(row);
  // The bits that SIO mode does not use have the fields of I2C mode.
  const isUnused = ({ symbol }) => row.mode === 'SIO' && '.-'.includes(symbol);
  const ours = printed.map((cells) => (isUnused(cells) ? cells : describeBit(registers, cells)));
  for (const fact of ['symbol', 'access', 'reset', 'always_write']) {
    // A bit that only one side has counts once, as a difference in its symbol.
    const isCompared = (cells, column) =>
      cells[fact] !== '?' && (fact === 'symbol' || (cells.symbol === '.') === (ours[column].symbol === '.'));
    const columns = [...printed.keys()].filter(
      (column) => isCompared(printed[column], column) && printed[column][fact] !== ours[column][fact],
    );
    const textOf = (side) => columns.map((column) => `${BITS[column]}=${side[column][fact]}`).join(' ');
    compare(fact, textOf(printed), textOf(ours));
  }
  return found;
}

/** Where a chip's registers differ from the table. A register that the table lacks comes last. */
export function differencesFrom(rows, chip) {
  const addresses = new Set(rows.map(({ address }) => Number(address)));
  const unlisted = chip.registers.filter(({ address }) => !addresses.has(address));
  return [
    ...rows.flatMap((row) => differencesInRow(row, chip)),
    ...unlisted.map(({ name }) => ({ register: name, fact: 'name', printed: '.', ours: name })),
  ];
}

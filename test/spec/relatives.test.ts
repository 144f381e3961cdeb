// Compares the TMP91FY42 and the TMP91C815 with a second reading of their data sheets; see sfr-table.ts.
import { describe, expect, it } from 'vitest';
import { analyse } from '../../generator/analyse.js';
import { validate } from '../../generator/index.js';
import { provenanceOf } from '../../generator/provenance.js';
import { readChipTable, RELATIVES } from '../reference-data.js';
import { CHIPS } from '../runtime/firmware.js';
import { bitsOf, differencesFrom } from './sfr-table.js';

describe.each(RELATIVES)('the spec of the %s', (name) => {
  const { chip } = analyse(name);
  const rows = readChipTable(name, 'registers');
  /** Where the sheet contradicts its own table of SFRs. `page` is the page that the spec follows. */
  const contradictions = readChipTable(name, 'contradictions');

  /** What another page says of a bit, if it contradicts the table. */
  function overruled(row, fact, bit) {
    const found = contradictions.find((each) => each.register.split(' ')[0] === row.name && each.fact === fact);
    return new RegExp(`${bit}=(\\S+)`).exec(found?.ours ?? '')?.[1];
  }

  it('causes no error or warning, and no advice but on blocks that have one register', () => {
    expect(validate({ spec: name, advice: true, disable: ['single-register'] })).toMatchObject({
      ok: true,
      diagnostics: [],
    });
  });

  it("gives a page of the chip's own data sheet for every fact that the sheet states", () => {
    const { sibling, other } = provenanceOf(chip);
    const isExcused = ({ subject, fact, source }) =>
      subject === 'CPU' ||
      // The bus of the internal memories is in the CPU's manual.
      (fact === 'bus' && source === 'sibling:900L1-CPU') ||
      // The table of what ends a HALT leaves out the interrupts that only a running CPU causes.
      (fact === 'halt' && /^(SWI.|INTUNDEF|INTTC.|INTP.)$/.test(subject)) ||
      // A block's behaviour may need a number that the sheet does not give.
      (fact === 'value' && source === 'inferred');
    expect([...sibling, ...other].filter((fact) => !isExcused(fact))).toEqual([]);
  });

  it('differs from the table of SFRs only where another page of the sheet does', () => {
    expect(differencesFrom(rows, chip)).toEqual(
      contradictions.map(({ register, fact, printed, ours }) => ({ register, fact, printed, ours })),
    );
  });

  it('gives a machine that reads the reset values of the table', () => {
    const mcu = new CHIPS[name]();
    const isDirection = (row) => /^P.CR$/.test(row.name);
    // A port reads as its latch only while it is an output.
    for (const row of rows.filter(isDirection)) mcu.sfr[row.name].write(0xff);

    for (const row of rows.filter(({ mode, access }) => mode !== 'SIO' && access.includes('R'))) {
      const value = mcu.sfr[row.name.split('/')[0]].readByte();
      for (const { bit, symbol, ...printed } of bitsOf(row)) {
        const [access, expected] = ['access', 'reset'].map((fact) => overruled(row, fact, bit) ?? printed[fact]);
        if (access === 'W' || !'01'.includes(expected)) continue;
        expect((value >> bit) & 1, `${row.name}.${symbol}`).toBe(Number(expected));
      }
    }
  });

  it('has the interrupts of the vector table, each with its flag and level in the table of SFRs', () => {
    const expected = readChipTable(name, 'interrupts').map((row) => {
      const hasFlag = ({ symbol }) => symbol === row.request_flag;
      const register = row.maskable === 'yes' ? rows.find((each) => bitsOf(each).some(hasFlag)) : undefined;
      const [address, bit] = register ? [Number(register.address), bitsOf(register).find(hasFlag).bit] : [];
      return {
        names: row.source,
        vector: Number(row.vector),
        dmaStartVector: row.dma_start_vector === '-' ? undefined : Number(row.dma_start_vector),
        flag: register && { address, shift: bit, width: 1 },
        level: register && { address, shift: bit - 3, width: 3 },
      };
    });
    const names = ({ name, aliases = [] }) => [name, ...aliases].join('/');
    expect(chip.interrupts.map((interrupt) => ({ ...interrupt, names: names(interrupt) }))).toMatchObject(expected);
  });
});

import { describe, expect, it } from 'vitest';
import { analyse } from '../../generator/analyse.js';
import { validate } from '../../generator/index.js';
import { readTable } from '../reference-data.js';

const { chip } = analyse();
const ACCESS = { RW: 'read-write', R: 'read-only', W: 'write-only', none: 'none' };
const byName = (items) => Object.fromEntries(items.map((item) => [item.name, item]));
const registers = byName(chip.registers);

/** The reference table's labels. A fact that it has as inferred or recalled may have a sibling's data sheet instead. */
const orBetter = (sources) =>
  Object.fromEntries(
    Object.entries<string>(sources).map(([fact, label]) => [
      fact,
      ['inferred', 'recalled'].includes(label) ? expect.stringMatching(`^(${label}|sibling:\\w+)$`) : label,
    ]),
  );

describe('the spec of the TMP91C829', () => {
  it('causes no error, warning or advice', () => {
    expect(validate({ advice: true })).toMatchObject({ ok: true, diagnostics: [] });
  });

  it('gives a source for every fact', () => {
    const facts = Object.values(validate().provenance).flat();
    expect(facts.filter(({ source }) => source === 'unstated')).toEqual([]);
  });

  it('has the registers of the reference table, each with its sources', () => {
    const rows = readTable('chip/registers.tsv');
    expect(Object.keys(registers)).toEqual(rows.map(({ name }) => name));
    for (const row of rows) {
      expect(registers[row.name], row.name).toMatchObject({
        address: Number(row.address),
        access: ACCESS[row.access],
        reset: Number(row.reset),
        undefinedMask: Number(row.undefined_mask),
        readModifyWrite: { yes: 'prohibited', 'if-input': 'unsafe-if-input' }[row.rmw_prohibited],
        sources: orBetter({
          address: row.address_evidence,
          reset: row.reset_evidence,
          readModifyWrite: row.rmw_evidence,
        }),
      });
    }
  });

  it('has the fields of the reference table, each with its access rules and sources', () => {
    const rows = readTable('chip/fields.tsv');
    expect(chip.registers.flatMap(({ fields }) => fields)).toHaveLength(rows.length);
    for (const row of rows) {
      const fixed = /always write (\d)/.exec(row.side_effects)?.[1];
      expect(byName(registers[row.register].fields)[row.field], `${row.register}.${row.field}`).toMatchObject({
        shift: Number(row.lsb),
        width: row.msb - row.lsb + 1,
        access: ACCESS[row.access],
        undefinedAfterReset: row.reset === 'undefined',
        mustWrite: fixed && Number(fixed),
        selfClearing: row.side_effects.includes('clears itself') || undefined,
        clearedOnRead: /clear on read|reading the L/.test(row.side_effects) || undefined,
        sources: orBetter({
          position: row.position_evidence,
          meaning: row.meaning_evidence,
          reset: row.reset_evidence,
        }),
      });
    }
  });

  it('allows read-modify-write of no register that has a write-only bit', () => {
    const unsafe = chip.registers.filter(({ fields }) => fields.some(({ access }) => access === 'write-only'));
    expect(unsafe.filter(({ readModifyWrite }) => readModifyWrite !== 'prohibited')).toEqual([]);
  });

  it('guards with the protect key what the manual says it guards', () => {
    const guarded = chip.registers.filter((register) => register.protected).map(({ name }) => name);
    expect(guarded).toEqual(Object.keys(registers).filter((name) => /^(B.*CS|MSAR.|MAMR.|SYSCR.|EMCCR0)$/.test(name)));
  });

  it('has the interrupts of the reference table', () => {
    const rows = readTable('chip/interrupts.tsv');
    const code = (text) => (text === '-' ? undefined : Number(text));
    const modes = (text) => (['-', 'none'].includes(text) ? [] : text.split(','));
    expect(chip.interrupts.map(({ name, aliases = [] }) => [name, ...aliases].join('/'))).toEqual(
      rows.map(({ source }) => source),
    );
    rows.forEach((row, index) => {
      const address = registers[row.level_register]?.address;
      const shift = row.nibble === 'high' ? 4 : 0;
      expect(chip.interrupts[index], row.source).toMatchObject({
        origin: row.kind,
        vector: Number(row.vector),
        clearCode: code(row.intclr_code),
        dmaStartVector: code(row.dma_start_vector),
        level: address && { address, shift, width: 3 },
        flag: address && { address, shift: shift + 3, width: 1 },
        releasesHalt: modes(row.releases_halt),
        releasesHaltWhenMasked: modes(row.releases_halt_when_masked),
        sources: orBetter({ vector: row.vector_evidence, level: row.nibble_evidence, halt: row.halt_evidence }),
      });
    });
  });

  it('has the 53 port pins of the reference table, each function under its conditions', () => {
    const pins = byName(chip.pins.filter(({ data }) => data));
    const rows = readTable('chip/pins.tsv').filter(({ pin }) => /^P.\d$/.test(pin));
    expect(Object.keys(pins)).toHaveLength(53);
    expect(Object.values(pins).flatMap(({ functions }) => functions)).toHaveLength(
      rows.filter((row) => !row.function.startsWith('port')).length,
    );
    for (const row of rows) {
      const pin = pins[row.pin];
      const sources = orBetter({ function: row.function_evidence, setting: row.setting_evidence });
      if (row.function.startsWith('port')) {
        expect(pin.direction.name ?? pin.direction, row.pin).toBe(
          row.PnCR === '-' ? row.direction : row.PnCR.slice(0, -2),
        );
        expect(pin.pullUp === 'latch', row.pin).toBe(
          rows.some((other) => other.pin === row.pin && other.function.includes('pull-up')),
        );
        expect(pin.sources, row.pin).toEqual(sources);
        continue;
      }
      const found = pin.functions.find(
        ({ signal, direction }) => signal === row.function && direction === row.direction,
      );
      // The table has the manual's set-up. In the circuit, only an interrupt's or BUSRQ's function bit gates an input.
      const bits = row.direction === 'in' ? [row.PnFC].filter((text) => text.endsWith('=1')) : [row.PnCR, row.PnFC];
      const conditions = [...bits, ...row.other_condition.split(', ')].filter((text) =>
        /^(P\w+\.|AM)\w+=\d$/.test(text),
      );
      expect(
        found.when.map(({ field, pin, value }) => `${field?.name ?? pin}=${value}`),
        row.function,
      ).toEqual(conditions);
      expect(found.sources, row.function).toEqual(sources);
    }
  });
});

import { describe, expect, it } from 'vitest';
import { WatchdogStub } from '../../generated/index.js';
import { validate } from '../../generator/index.js';
import { Machine } from '../../runtime/index.js';
import { chipText, derive, registersOf, thirdSerialChannel } from './specs.js';

const named = (items, name) => items.find((item) => item.name === name);

describe('a derived chip', () => {
  it('changes what it names and inherits the rest', () => {
    const chip = derive({
      memory: { ram: { size: '0x4000' } },
      registers: { INTES0: { address: '0x98' }, SYSCR1: { reset: '0x00' } },
    }).chip();
    expect(chip.name).toBe('MyChip');
    expect(chip.memory.ram).toMatchObject({ start: 0x1000, size: 0x4000 });
    expect(registersOf(chip)).toMatchObject({
      INTES0: { address: 0x98 },
      INTES1: { address: 0x9d },
      SYSCR1: { reset: 0 },
    });
    expect(named(chip.interrupts, 'INTTX0').level).toMatchObject({ address: 0x98, shift: 4 });
  });

  it('moves a bit of one instance by its own name, and of all instances through the kind', () => {
    const registers = registersOf(
      derive({
        kinds: { Timer8: { registers: { 'TA{x}{y}RUN': { fields: { 'TA{x}RUN': { bits: '4' } } } } } },
        registers: { TA45RUN: { fields: { TA4RUN: { bits: '5' } } } },
      }).chip(),
    );
    expect(['TA01RUN', 'TA23RUN', 'TA45RUN'].map((name) => registers[name].fields.TAxRUN.shift)).toEqual([4, 4, 5]);
  });

  it('moves any peripheral by its base', () => {
    const chip = derive({ peripherals: { SIO1: { base: '0x0220' }, WDT: { base: '0x0310' } } }).chip();
    expect(registersOf(chip)).toMatchObject({
      BR1CR: { address: 0x223 },
      WDMOD: { address: 0x310 },
      WDCR: { address: 0x311 },
    });
  });

  it('adds an instance, with names of its own', () => {
    const chip = derive(thirdSerialChannel).chip();
    expect(named(chip.peripherals, 'SIO2')).toMatchObject({
      registers: { SCnMOD0: { name: 'SC2MOD0', address: 0x212 } },
      interrupts: { INTRXn: 'INTRX2' },
      signals: { TXDn: 'TXD2', TA0TRG: 'TA0TRG' },
      runsInIdle: { name: 'SC2MOD1.I2S2', address: 0x215, shift: 7 },
    });
    expect(named(chip.interrupts, 'INTTX2')).toMatchObject({ vector: 0x98, clearCode: 0x26, dmaStartVector: 0x26 });
  });

  it('removes an instance, a pin and a memory with null', () => {
    const chip = derive({
      peripherals: { SIO1: null, BOOTROM: null },
      pins: { PZ3: null },
      memory: { bootRom: null },
    }).chip();
    expect(registersOf(chip).SC1BUF).toBeUndefined();
    expect(named(chip.pins, 'PZ3')).toBeUndefined();
    expect(Object.keys(chip.memory)).toEqual(['registers', 'ram']);
  });

  it('removes a row of pins by a placeholder, so that new pins of the same names inherit nothing', () => {
    const { pins } = derive({
      pins: { 'PZ{n}': { repeat: { n: '2..3' }, data: 'PZ{n}', direction: 'in' }, 'PZ{b}': null, 'EMU{n}': null },
    }).chip();
    expect(pins.filter(({ name }) => /^(PZ|EMU)/.test(name)).map(({ name }) => name)).toEqual(['PZ2', 'PZ3']);
    expect(JSON.stringify(named(pins, 'PZ2'))).not.toMatch(/HWR|latch/);
    expect(derive({ pins: { 'PQ{b}': null } }).diagnostics()).toMatchObject([{ code: 'unknown-name' }]);
  });

  it('extends another derived chip, whose paths count from its own folder', () => {
    const files = {
      'family/base.json': chipText({
        kinds: { Latch: 'kinds\\latch.json' },
        registers: { SC1CR: { address: '0x220' } },
      }),
      'family/kinds/latch.json': JSON.stringify({
        formatVersion: 1,
        registers: { LATCH: { offset: 1, reset: 7, fields: { ALL: { bits: '7:0' } } } },
      }),
    };
    const changes = { extends: 'family/base.json', peripherals: { SIO1: null, L: { kind: 'Latch', base: '0x400' } } };
    expect(registersOf(derive(changes, files).chip()).LATCH).toMatchObject({ address: 0x401, reset: 7 });
  });

  it('is told where it removed something that is still in use, and by what', () => {
    expect(derive({ registers: { INTES1: null } }).diagnostics()).toMatchObject([
      { file: expect.stringMatching(/my-chip/), line: 5, related: [{ message: 'IRX1M is used here' }, {}, {}, {}] },
    ]);
  });

  it('may have a program ROM, which the boot ROM covers only in multi boot mode', () => {
    const chip = derive({ memory: { rom: { kind: 'rom', start: '0xFF0000', size: '0x10000' } } }).chip();
    const bytesSeen = ({ boot }) => {
      const mcu = new Machine(chip);
      for (const address of [0xff0000, 0xfffff0]) mcu.writeMemory(address, [0x5a]);
      if (boot) mcu.pins.BOOT.drive(0);
      mcu.reset();
      return [0xff0000, 0xfffff0].map((address) => mcu.readMemory(address, 1)[0] === 0x5a);
    };
    expect(bytesSeen({ boot: false })).toEqual([true, true]);
    expect(bytesSeen({ boot: true })).toEqual([true, false]);
  });

  it('refuses behaviour for a kind that it lacks', () => {
    const peripherals = { WatchDog: WatchdogStub };
    expect(() => new Machine(derive({}).chip(), { peripherals })).toThrow('did you mean Watchdog?');
  });

  it("does not pass its own facts off as the manual's", () => {
    const sourcesIn = (changes) => {
      const facts = Object.values(validate({ spec: derive(changes).spec }).provenance).flat();
      const own = facts.filter(({ subject }) => subject === 'TA0REG');
      return ['address', 'reset'].map((name) => own.find(({ fact }) => fact === name).source);
    };
    const moved = { TA0REG: { address: '0x101' } };
    expect(sourcesIn({ registers: moved })).toEqual(['unstated', 'manual:p95']);
    expect(sourcesIn({ peripherals: { TMRA01: { base: '0x120' } } })).toEqual(['unstated', 'manual:p95']);
    expect(sourcesIn({ source: 'measured', registers: moved })).toEqual(['measured', 'manual:p95']);
    const labelled = { TA0REG: { ...moved.TA0REG, source: { address: 'measured' } } };
    expect(sourcesIn({ registers: labelled })).toEqual(['measured', 'manual:p95']);
  });
});

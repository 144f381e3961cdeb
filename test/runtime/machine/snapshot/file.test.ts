import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { chip } from '../../../../generated/chip.js';
import { InputError, Machine, Tmp91c829 } from '../../../../runtime/index.js';
import { FORMAT_VERSION, pack, unpack } from '../../../../runtime/machine/snapshot/container.js';
import { Watchdog } from '../../../../runtime/peripherals/watchdog.js';
import { picker } from '../../../seeded.js';
import { busyMachine, busyRelative, expectSameSnapshot, SNAPSHOTS } from '../../busy-machine.js';
import { boot, CHIPS, ENGINES } from '../../firmware.js';

/** Where each committed snapshot of `busyMachine` was cut. */
const CUT = '5ms';

function busySnapshot() {
  const mcu = busyMachine();
  mcu.run(CUT);
  return mcu.save();
}

/** zlib's CRC-32, which a gzip file ends with. */
const checksumOf = (bytes) => gzipSync(bytes).subarray(-8, -4);

const resuming = (resume, options) => () => new Tmp91c829({ ...options, resume });

function altered(alter) {
  const content = unpack(busySnapshot());
  alter(content);
  return pack(content);
}

/** The path of every value, with the places in arrays left out. */
function namesIn(value, path = '') {
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => namesIn(item, `${path}[]`)))];
  if (value?.constructor !== Object) return [path];
  return Object.entries(value).flatMap(([key, item]) => namesIn(item, `${path}.${key}`));
}

// Never replace one of these files once it is released: add a version, and convert the older ones as they are read.
describe('the committed snapshots', () => {
  const versions = Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1);
  const committed = (version) => readFileSync(new URL(`version-${version}.snap`, SNAPSHOTS));

  /** The release that wrote version 1 read P95 and P96 as their latches, and the firmware's sum holds those reads. */
  function runAsVersion1(mcu) {
    const { registerSpace } = mcu.system;
    const read = registerSpace.read.bind(registerSpace);
    registerSpace.read = (address) => read(address) | (address === mcu.sfr.P9.address ? 0x60 : 0);
    mcu.run(CUT);
    delete registerSpace.read;
  }

  it('are one for each version of the format', () => {
    const files = readdirSync(SNAPSHOTS).filter((name) => /^version-.*\.snap$/.test(name));
    expect(files.sort()).toEqual(versions.map((version) => `version-${version}.snap`).sort());
  });

  it.each(versions.flatMap((version) => ENGINES.map((engine) => [version, engine])))(
    'go on as the unbroken run does: version %i on the %s',
    (version, engine) => {
      const [resumed, unbroken] = [new Tmp91c829({ engine, resume: committed(version) }), busyMachine()];
      if (version === 1) runAsVersion1(unbroken);
      else unbroken.run(CUT);
      const [expected, actual] = [unbroken, resumed].map((mcu) => {
        mcu.run('15ms');
        const memory = Buffer.from(mcu.readMemory('sum', 0x400)).toString('hex');
        return [mcu.cycles, mcu.instructions, mcu.cpu.getState(), mcu.serial0.output, mcu.serial1.output, memory];
      });
      expect(actual).toEqual(expected);
      expect(resumed.serial0.outputBytes.length).toBeGreaterThan(20);
    },
  );

  it('show that what is saved has not changed without a new version', () => {
    expect(namesIn(unpack(busySnapshot()))).toEqual(namesIn(unpack(committed(FORMAT_VERSION))));
  });
});

// Each was cut in a word on the I2C bus, while the flash was being programmed or the DFM was locking up.
describe.each([
  ['tmp91fy42', '3520us'],
  ['tmp91c815', '4020us'],
])('the committed snapshot of the %s', (name, cut) => {
  const committed = (version) => readFileSync(new URL(`${name}-version-${version}.snap`, SNAPSHOTS));

  function machineAtCut() {
    const mcu = busyRelative(name);
    mcu.run(cut);
    return mcu;
  }

  it.each(ENGINES)('goes on as the unbroken run does, on the %s', (engine) => {
    const resumed = new CHIPS[name]({ engine, resume: committed(2) });
    expect(resumed.sfr.SBI0SR.read().BB).toBe(true);
    const [expected, actual] = [machineAtCut(), resumed].map((mcu) => {
      mcu.run('15ms');
      return [mcu.cycles, mcu.instructions, mcu.cpu.getState(), mcu.serial1.outputBytes, mcu.readMemory('sum', 8)];
    });
    expect(actual).toEqual(expected);
    expect(resumed.serial1.outputBytes.length).toBeGreaterThan(4);
    expect(resumed.diagnostics).toEqual([]);
  });

  it('shows that what is saved has not changed without a new version', () => {
    expect(namesIn(unpack(machineAtCut().save()))).toEqual(namesIn(unpack(committed(FORMAT_VERSION))));
  });
});

describe('a snapshot file', () => {
  it('starts with its name, version and length, and ends with a CRC-32', () => {
    const file = Buffer.from(busySnapshot());
    expect(file.toString('latin1', 0, 12)).toBe('\x89TLCS900\r\n\x1a\n');
    expect([file.readUInt32LE(12), file.readUInt32LE(16)]).toEqual([FORMAT_VERSION, file.length]);
    expect(JSON.parse(file.toString('utf8', 24, 24 + file.readUInt32LE(20))).chip).toBe('TMP91C829');
    expect(file.subarray(-4)).toEqual(checksumOf(file.subarray(0, -4)));
  });

  it('holds only the memory that is in use', () => {
    const mcu = boot('  ld (400000h),1\n  halt');
    mcu.run();
    mcu.readMemory(0x800000, 0x10000);
    expect(mcu.save().length).toBeLessThan(32_000);
  });

  it('is refused if any bit is wrong, or it is cut short or has grown', () => {
    const file = busySnapshot();
    const mcu = busyMachine();
    const pick = picker(1);
    for (const index of [...Array(24).keys(), ...Array.from({ length: 40 }, () => pick(file.length))]) {
      const flipped = file.slice();
      flipped[index] ^= 1 << pick(8);
      for (const bad of [flipped, file.subarray(0, index)]) {
        expect(() => mcu.restore(bad)).toThrow(/^(the snapshot is damaged|this is not a snapshot)/);
      }
    }
    expect(resuming(Buffer.concat([file, Buffer.of(0)]))).toThrow(/damaged: it has \d+ bytes, but was saved with/);
  });

  it('says so if it has been copied as text', () => {
    const text = Buffer.from(busySnapshot()).toString('latin1');
    for (const copy of [
      Buffer.from(text.replaceAll('\r\n', '\n'), 'latin1'),
      Buffer.from(text),
      Buffer.from(text, 'utf16le'),
    ]) {
      expect(resuming(copy)).toThrow('as by copying it as text');
    }
  });

  it('is refused if it is of a newer version', () => {
    const file = Buffer.from(busySnapshot());
    file.writeUInt32LE(FORMAT_VERSION + 1, 12);
    file.set(checksumOf(file.subarray(0, -4)), file.length - 4);
    expect(resuming(file)).toThrow(`has format version ${FORMAT_VERSION + 1}, and this release reads up to`);
  });

  it("is refused if it is another chip's, even one of the same name", () => {
    const larger = { ...chip, memory: { ...chip.memory, ram: { ...chip.memory.ram, size: 0x4000 } } };
    const without = { ...chip, peripherals: chip.peripherals.filter(({ name }) => name !== 'TMRA45') };
    const from = (other) => resuming(new Machine(other).save());
    expect(from({ ...chip, name: 'MyChip' })).toThrow('of the chip "MyChip", and this is the TMP91C829');
    expect(from(larger)).toThrow('its ram has 16384 bytes, not 8192');
    expect(from(without)).toThrow(/differs from this one: it lacks the register TA4/);
  });

  it('is refused by a machine with another clock or board', () => {
    expect(resuming(busySnapshot(), { clock: '10MHz' })).toThrow('a clock of 20000000 Hz');
    expect(() => new Tmp91c829({ clock: '20MHz' }).restore(busySnapshot())).toThrow('on a board with other memory');
  });

  it.each([
    ['no state', (content) => delete content.state],
    ['a time that is text', ({ state }) => (state.cycle = '5')],
    ['a clock that has no period', ({ state }) => (state.clocks.CPU.period = 0)],
    ['data outside its memory', ({ state }) => (state.memories.ram.blocks[0].offset = 0x10000)],
    ['an unknown event', ({ state }) => (state.events.other = 1)],
    ["a peripheral's state that is empty", ({ state }) => (state.parts.SIO1 = {})],
    ['symbols that are no list', ({ images }) => (images[0].symbols = 5)],
  ])('with a good checksum but %s is refused, and the machine stays as it was', (_, alter) => {
    const mcu = busyMachine();
    mcu.run('1ms');
    const before = mcu.save();
    expect(() => mcu.restore(altered(alter))).toThrow(InputError);
    expectSameSnapshot(mcu.save(), before);
  });

  it('cannot be taken by a listener in the middle of a run', () => {
    const mcu = busyMachine();
    mcu.serial0.onByte(() => mcu.save());
    expect(() => mcu.run('5ms')).toThrow('between runs');
  });

  it("is not made of a user's state that it would lose", () => {
    class Keeping extends Watchdog {
      state = { clearedAt: 0, seen: new Map() };
    }
    expect(() => new Tmp91c829({ peripherals: { Watchdog: Keeping } }).save()).toThrow(/state of WDT .* a Map/);
  });
});

import { describe, expect, it } from 'vitest';
import { assemble, Debugger, InputError, Machine, PeripheralStub, Tmp91fy42 } from '../../../../runtime/index.js';
import { derive } from '../../../generator/specs.js';
import { expectSameSnapshot } from '../../busy-machine.js';
import { boot, ENGINES, sourceOf } from '../../firmware.js';
import { bytesAt, codesOf, runCycles } from '../../probes.js';
import { linesOf, reportsOf } from '../rules.js';
import { command, ERASE_CHIP, eraseSector, ID_ENTRY, ID_EXIT, program, protect, WAIT } from './commands.js';

const BASE = 0xfc0000;
/** The clock is 20 MHz. */
const CYCLES_PER_MICROSECOND = 20;

/** Firmware that runs `code` in RAM, and then halts. `inFlash` is more code, in the flash. */
const inRam = (code, inFlash = '') =>
  `BASE equ ${BASE}\n${linesOf(`jp 1000h | ${inFlash} | org 1000h | ${code} | done: halt`)}`;

describe.each(ENGINES)('the flash (%s)', (engine) => {
  const start = (code, { inFlash, ...options } = {}) =>
    boot(inRam(code, inFlash), { chip: 'tmp91fy42', clock: '20MHz', engine, ...options });

  function run(code, options) {
    const mcu = start(code, options);
    mcu.run({ time: '2s', stopWhenHalted: true });
    return mcu;
  }

  const wordAt = (mcu, offset) => new Uint16Array(mcu.readMemory(BASE + offset, 2).buffer)[0];
  const readByCpu = (mcu, offset) => mcu.system.bus.read(BASE + offset, 2);

  it('reads 0xFF where no image has filled it, and ignores a stray write', () => {
    const mcu = run('ld (BASE+2),0 | ld wa,(BASE+2)');
    expect([mcu.cpu.get('WA'), reportsOf(mcu)]).toEqual([0xffff, [expect.stringMatching(/^rom-write: 0xFC0002/)]]);
  });

  it('programs a word, whose bits can only go from 1 to 0', () => {
    const mcu = run(`${program(6, 0x0f76)} | ${WAIT} | ld bc,(BASE+6) | ${program(6, 0xf5f0)} | ${WAIT}`);
    expect([mcu.cpu.get('BC'), wordAt(mcu, 4), wordAt(mcu, 6), wordAt(mcu, 8)]).toEqual([0xf76, 0xffff, 0x570, 0xffff]);
    expect(mcu.diagnostics).toEqual([]);
  });

  it('decodes 12 address bits and the low byte of a command cycle', () => {
    const mcu = run(`ldw (BASE+0AAAAh),12AAh | ldw (BASE+25554h),55h | ldw (BASE+3FAAAh),0A0h | ldw (BASE),1234h`);
    expect([wordAt(mcu, 0), mcu.diagnostics]).toEqual([0x1234, []]);
  });

  it('erases the 4 KB sector that holds the address', () => {
    const mcu = start(eraseSector(0x2346));
    mcu.writeMemory(BASE + 0x1fff, new Uint8Array(0x1002));
    mcu.run();
    expect([bytesAt(mcu, BASE + 0x1fff, 0x1002), mcu.diagnostics]).toEqual([[0, ...Array(0x1000).fill(0xff), 0], []]);
  });

  it('erases the whole chip', () => {
    const mcu = start(ERASE_CHIP);
    mcu.writeMemory(BASE, [0]);
    mcu.run();
    expect([mcu.readMemory(BASE, 0x40000).every((byte) => byte === 0xff), mcu.diagnostics]).toEqual([true, []]);
  });

  it.each([
    ['programming a 0 in D7', 60, program(0, 0x1234), 0x80, 0x1234],
    ['programming a 1 in D7', 60, program(0, 0x12b4), 0, 0x12b4],
    ['a sector erase', 75_000, eraseSector(0), 0, 0xffff],
    ['a chip erase', 300_000, ERASE_CHIP, 0, 0xffff],
    ['setting protection', 60, protect(0), 0, 0xffff],
  ])('gives the sequence flags during %s, for %i us (p275-277)', (_, microseconds, code, d7, result) => {
    const mcu = start(code);
    let lastWrite;
    while (mcu.cpu.pc !== mcu.addressOf('done')) [lastWrite] = [mcu.cycles, mcu.step()];
    runCycles(mcu, lastWrite + microseconds * CYCLES_PER_MICROSECOND - 2 - mcu.cycles);
    expect([0, 0, 0].map((offset) => readByCpu(mcu, offset) & 0xc0)).toEqual([d7 | 0x40, d7, d7 | 0x40]);
    runCycles(mcu, 2);
    expect([readByCpu(mcu, 0), readByCpu(mcu, 0), mcu.diagnostics]).toEqual([result, result, []]);
  });

  it.each([
    ['one cycle', ID_EXIT],
    ['three cycles', command(0xf0)],
  ])('gives its IDs in product ID mode, and leaves it with %s (p283)', (_, exit) => {
    const reads = 'ld a,(BASE) | ld w,(BASE+2) | ld c,(BASE+4) | ld b,(BASE+77Eh)';
    const mcu = run(`${ID_ENTRY} | ${reads} | ${exit} | ld hl,(BASE)`);
    expect([['WA', 'BC', 'HL'].map((name) => mcu.cpu.get(name)), mcu.diagnostics]).toEqual([
      [0x4298, 0xff3f, 0xffff],
      [],
    ]);
  });

  const READ_PROTECTION = `${ID_ENTRY} | ld wa,(BASE+77Eh) | ${ID_EXIT}`;

  it.each([
    [[0xf0], 0xf0],
    [[0x0f], 0x0f],
    [[0xf0, 0x0f], 0],
    [[0], 0],
  ])('shows the protect codes %j as %i, and still lets the CPU read and program', (codes, status) => {
    const protection = codes.map((code) => `${protect(code)} | ${WAIT}`).join('|');
    const mcu = run(`${protection} | ${eraseSector(0)} | ${WAIT} | ${program(0, 5)} | ${WAIT} | ${READ_PROTECTION}`);
    expect([mcu.cpu.get('A'), wordAt(mcu, 0), wordAt(mcu, 0x77e), mcu.diagnostics]).toEqual([status, 5, 0xffff, []]);
  });

  it('loses its protection in a chip erase', () => {
    const mcu = run(`${protect(0)} | ${WAIT} | ${ERASE_CHIP} | ld bc,0 | djnz bc,$ | ${WAIT} | ${READ_PROTECTION}`);
    expect([mcu.cpu.get('A'), mcu.diagnostics]).toEqual([0xff, []]);
  });

  it('runs the new code, and reads the new data, after hot code has been reprogrammed', () => {
    const loop = 'ld bc,3000 | call routine | add hl,(BASE+2000h) | djnz bc,$-9';
    // The routine becomes INC 2,WA and RET.
    const change = [eraseSector(0x1000), program(0x1000, 0x62d8), program(0x1002, 0x0e), program(0x2000, 1)];
    const mcu = run(`ld wa,0 | ld hl,3000 | ${loop} | ${change.join(`| ${WAIT} |`)} | ${WAIT} | ${loop}`, {
      inFlash: 'org BASE+1000h | routine: inc 1,wa | ret',
    });
    expect([mcu.cpu.get('WA'), mcu.cpu.get('HL'), mcu.diagnostics]).toEqual([9000, 3000, []]);
  });

  it('stays plain memory however often it is programmed', () => {
    const mcu = run(`jp main | write: ${command(0xa0)} | ld (xix+),bc | ${WAIT} | ret`, {
      inFlash: 'main: lda xix,BASE | ld bc,300 | call write | djnz bc,$-3 | halt',
    });
    expect([wordAt(mcu, 0), wordAt(mcu, 598), mcu.diagnostics]).toEqual([300, 1, []]);
    expect(mcu.system.bus.pageCache.hasBankedPages).toBe(false);
  });

  it('finishes an operation in STOP mode', () => {
    const mcu = run(`ld (SYSCR2),24h | ${program(0, 7)}`);
    expect([mcu.system.standby.state.mode, wordAt(mcu, 0), mcu.diagnostics]).toEqual(['STOP', 7, []]);
  });

  it('is left partly erased by a reset, and can be read at once', () => {
    const mcu = start(eraseSector(0));
    mcu.writeMemory(BASE, new Uint8Array(0x1000));
    mcu.run('30ms');
    mcu.reset();
    expect([wordAt(mcu, 0), wordAt(mcu, 0xffe), mcu.cpu.pc]).toEqual([0xffff, 0, 0xff0000]);
    expect(reportsOf(mcu)).toEqual([
      expect.stringMatching(/^forbidden-timing: the chip was reset .* erasing a sector/),
    ]);
  });

  it('leaves product ID mode at a reset', () => {
    const mcu = run(ID_ENTRY);
    mcu.reset();
    expect([readByCpu(mcu, 0), mcu.cpu.pc, mcu.diagnostics]).toEqual([0xffff, 0xff0000, []]);
  });

  it.each([
    [
      'a wrong address',
      'ld (BASE+0AAAh),0AAh | ld (BASE+555h),55h',
      /^forbidden-setting: cycle 2 .* 0x55 at .* 0x554$/,
    ],
    ['an unknown command', command(0x33), /^forbidden-setting: cycle 3 of a flash command wrote 0x33/],
    ['a write while it is busy', `${program(0, 1)} | ld (BASE),0F0h`, /^forbidden-timing: .* programming a word/],
    ['a single byte', `${command(0xa0)} | ld (BASE+1),0`, /^forbidden-setting: a single byte .* 0xFC0001/],
    ['an unknown protect code', protect(0x12), /^reserved-value: .* 0x12/],
    ['a command in ID mode', `${ID_ENTRY} | ${program(0, 1)}`, /^forbidden-setting: the flash ignored/],
    ['a read of data in ID mode', `${ID_ENTRY} | ld a,(BASE+6)`, /^forbidden-setting: 0xFC0006 was read in product ID/],
  ])('reports %s', (_, code, report) => {
    expect(reportsOf(run(code))).toEqual([expect.stringMatching(report)]);
  });

  it.each([
    ['code', 'jp main', `main: ${program(0, 1)} | halt`, /code from 0xFF.* programming a word; run from RAM/],
    ['code in ID mode', `${ID_ENTRY} | jp main`, 'main: halt', /code from 0xFF.* in product ID mode/],
    ["a trap's vector", `${program(0, 1)} | swi 1`, '', /a vector from 0xFFFF04/],
    ["an interrupt's vector", `${eraseSector(0)} | ld (WDMOD),80h | jr $`, '', /a vector from 0xFFFF24/],
  ])('reports a fetch of %s while it cannot be read', (_, code, inFlash, message) => {
    const mcu = start(code, { inFlash, strict: true, silence: ['watchdog-overflow'] });
    mcu.run('10ms');
    expect(mcu.diagnostics[0]).toMatchObject({ code: 'forbidden-timing', message: expect.stringMatching(message) });
  });

  it('lets firmware poll a vector that it programs, and abandon a sequence with 0xF0', () => {
    const poll = 'cpw (0FFFF80h),1234h | jr nz,$-7';
    const mcu = run(`${command(0x80)} | ${ID_EXIT} | ${program(0x3ff80, 0x1234)} | ${poll}`);
    expect([mcu.cpu.halted, mcu.diagnostics]).toEqual([true, []]);
  });

  it('reports the 101st erase of a sector (p296)', () => {
    const mcu = start(`again: ${eraseSector(0)} | halt`);
    const erase = () => [mcu.cpu.set('PC', mcu.addressOf('again')), mcu.run()];
    for (let count = 0; count < 100; count++) erase();
    expect(codesOf(mcu)).toEqual([]);
    erase();
    expect(reportsOf(mcu)).toEqual([expect.stringMatching(/^forbidden-setting: .* 0xFC0000 .* more than 100 times/)]);
  });

  const SESSION = `${protect(0xf0)} | ${WAIT} | ${program(2, 0x5678)} | ${WAIT} | ${READ_PROTECTION}`;

  it('resumes from a snapshot within a sequence, an operation or ID mode', () => {
    const whole = run(SESSION);
    const mcu = start(SESSION);
    const copy = new Tmp91fy42({ clock: '20MHz', engine });
    for (let steps = 0; !mcu.cpu.halted; mcu.step(), steps++) {
      if (steps > 4 && steps % 40 > 0 && mcu.cycles < whole.cycles - 60) continue;
      copy.restore(mcu.save());
      copy.run();
      expect([copy.cpu.get('A'), wordAt(copy, 2), copy.cycles]).toEqual([0xf0, 0x5678, whole.cycles]);
    }
  });

  it('is unprogrammed again when the debugger steps back', () => {
    const mcu = start(SESSION);
    const debug = new Debugger(mcu);
    debug.continue('100us');
    const busy = mcu.save();
    const { instructions } = mcu;
    debug.continue();
    expect(wordAt(mcu, 2)).toBe(0x5678);
    debug.stepBack(mcu.instructions - instructions);
    expectSameSnapshot(mcu.save(), busy);
    expect([wordAt(mcu, 2), readByCpu(mcu, 2) & 0xff80]).toEqual([0xffff, 0x80]);
  });
});

describe('flash on a derived chip', () => {
  const memory = { flash: { kind: 'rom', start: '0xFF0000', size: '0x10000' } };

  function machineOf(chip, code, options) {
    const mcu = new Machine(chip, options);
    mcu.load(assemble(sourceOf(inRam(code).replace(`${BASE}`, '0FF0000h')), { chip }));
    return mcu;
  }

  it('can be added to the TMP91C829', () => {
    const chip = derive({ memory, peripherals: { FLASH: { kind: 'Flash' } } }).chip();
    const mcu = machineOf(chip, program(0x8000, 0x1234));
    mcu.run();
    expect([bytesAt(mcu, 0xff8000, 2), mcu.diagnostics]).toEqual([[0x34, 0x12], []]);
  });

  it('can have unequal sectors and other times', () => {
    const chip = derive({
      extends: 'tmp91fy42',
      kinds: { Flash: { constants: { sectorStart0: { value: '0x3A000' } } } },
      peripherals: { FLASH: { constants: { sectorSize: 0x8000, sectorEraseTime: 1000 } } },
    }).chip();
    const mcu = machineOf(chip, eraseSector(0x9000));
    mcu.writeMemory(0xff7fff, new Uint8Array(0x2002));
    mcu.run();
    expect([bytesAt(mcu, 0xff7fff, 2), bytesAt(mcu, 0xff9fff, 2), mcu.diagnostics]).toEqual([[0, 0xff], [0xff, 0], []]);
    expect(mcu.seconds).toBeCloseTo(0.001, 3);
  });

  it.each([
    [{ FLASH: { kind: 'Flash' } }, 'FLASH has no memory to control'],
    [{ BOOTROM: { kind: 'SingleBoot' } }, 'BOOTROM cannot run without a peripheral of the kind Flash'],
  ])('is refused without what it needs', (peripherals, message) => {
    expect(derive({ peripherals }).diagnostics()).toContainEqual(
      expect.objectContaining({ severity: 'error', message }),
    );
  });

  describe("with a user's own controller", () => {
    let chip;
    const ownChip = () =>
      (chip ??= derive({
        memory,
        kinds: { Eeprom: { constants: {} } },
        peripherals: { FLASH: { kind: 'Eeprom' } },
      }).chip());

    it.each(ENGINES)('gives it each write cycle, and the reads that it asks for (%s)', (engine) => {
      const writes = [];
      class Eeprom extends PeripheralStub {
        rom = this.services.memory.controlRom('flash', this);
        onRestore = () => undefined;
        read(offset) {
          return offset & 0xff;
        }
        write(offset, size, value) {
          writes.push([offset, size, value]);
          this.rom.store(offset, [value & 0xff]);
          this.rom.interceptReads(value === 0x11);
        }
      }
      const code =
        'ld xwa,11223344h | ld (BASE+8001h),xwa | ld bc,(BASE+8002h) | ld (BASE+9000h),0 | ld de,(BASE+8001h)';
      const mcu = machineOf(ownChip(), code, { engine, peripherals: { Eeprom } });
      mcu.run();
      expect(writes).toEqual([
        [0x8001, 1, 0x44],
        [0x8002, 2, 0x2233],
        [0x8004, 1, 0x11],
        [0x9000, 1, 0],
      ]);
      expect([mcu.cpu.get('BC'), mcu.cpu.get('DE'), mcu.diagnostics]).toEqual([0x0302, 0x3344, []]);
    });

    const idle = { read: () => 0, write: () => undefined };

    it.each([
      [(service) => service.controlRom('ram', idle), /no internal ROM named ram/],
      [(service) => service.controlRom('flash', {}), /controller/],
      [(service) => service.controlRom('flash', idle).byteAt(0x10000), /byteAt: the offset/],
      [(service) => service.controlRom('flash', idle).store(0xffff, [1, 2]), /store: the offset/],
      [(service) => service.controlRom('flash', idle).store(0, 5), /store: the data/],
    ])('refuses a wrong argument', (use, message) => {
      class Eeprom extends PeripheralStub {
        used = use(this.services.memory);
      }
      const create = () => new Machine(ownChip(), { peripherals: { Eeprom } });
      expect(create).toThrow(InputError);
      expect(create).toThrow(message);
    });
  });
});

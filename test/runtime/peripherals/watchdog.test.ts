import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Tmp91c829 } from '../../../runtime/index.js';
import { pack, unpack, versionOf } from '../../../runtime/machine/snapshot/container.js';
import { SNAPSHOTS } from '../busy-machine.js';
import { boot, ENGINES } from '../firmware.js';
import { addressOf, bytesAt, codesOf, runCycles, runToState, step } from '../probes.js';

const overflows = (mcu) => mcu.diagnostics.find(({ code }) => code === 'watchdog-overflow')?.count ?? 0;

const HANDLER = '\nbitten: inc 1,xiy\n reti';

describe.each(ENGINES)('watchdog (%s)', (engine) => {
  const start = (code, options = {}) => boot(code + HANDLER, { engine, vectors: { 0x24: 'bitten' }, ...options });

  /** Cleared and enabled at the state that it gives, and then asleep, so that a run can end at any state. */
  function asleepWith(mode) {
    const mcu = start(` ld (WDCR),4eh\n ld (WDMOD),${mode}\nsleep: halt\n jr sleep`);
    return [mcu, mcu.states];
  }

  it('runs from reset, and overflows after 2^15 states, which is 29.13 ms at the reset gear', () => {
    const mcu = start(' ld xsp,3000h\n ld (WDMOD),84h\n halt', { bare: true });
    runToState(mcu, 2 ** 15 - 1);
    expect(overflows(mcu)).toBe(0);
    runToState(mcu, 2 ** 15);
    expect(overflows(mcu)).toBe(1);
    expect(mcu.seconds).toBeCloseTo(0.02913, 5);
  });

  it.each([
    [0, 15, 1.82],
    [1, 17, 7.282],
    [2, 19, 29.13],
    [3, 21, 116.5],
  ])('with WDTP = %i overflows after 2^%i states, or %f ms', (code, power, milliseconds) => {
    const [mcu, enabledAt] = asleepWith(0x84 | (code << 5));
    const before = mcu.seconds;
    runToState(mcu, enabledAt + 2 ** power - 1);
    expect(overflows(mcu)).toBe(0);
    runToState(mcu, enabledAt + 2 ** power);
    expect(overflows(mcu)).toBe(1);
    expect(Number(((mcu.seconds - before) * 1000).toPrecision(4))).toBe(milliseconds);
  });

  it('raises INTWD under DI, and again every period', () => {
    const [mcu, enabledAt] = asleepWith(0x84);
    runToState(mcu, enabledAt + 2 ** 15 + 18);
    expect(mcu.cpu.pc).toBe(addressOf(mcu, 'bitten'));
    runToState(mcu, enabledAt + 3 * 2 ** 15 - 1);
    expect(mcu.cpu.get('XIY')).toBe(2);
    runToState(mcu, enabledAt + 3 * 2 ** 15 + 20);
    expect(mcu.cpu.get('XIY')).toBe(3);
  });

  it('starts over when 0x4E is written', () => {
    const [mcu, enabledAt] = asleepWith(0x84);
    runToState(mcu, enabledAt + 30000);
    mcu.sfr.WDCR.write(0x4e);
    runToState(mcu, enabledAt + 30000 + 2 ** 15 - 1);
    expect(overflows(mcu)).toBe(0);
    runCycles(mcu, 2);
    expect(overflows(mcu)).toBe(1);
  });

  it('overflows one period after a clear that came just before an overflow', () => {
    const [mcu, enabledAt] = asleepWith(0x84);
    runToState(mcu, enabledAt + 2 ** 15 - 1);
    mcu.sfr.WDCR.write(0x4e);
    runToState(mcu, enabledAt + 2 ** 16 - 2);
    expect(overflows(mcu)).toBe(0);
    runCycles(mcu, 2);
    expect(overflows(mcu)).toBe(1);
  });

  it('never bites a loop that clears it', () => {
    const mcu = start(' ld (WDMOD),80h\nloop: ld (WDCR),4eh\n ld bc,1000\nwait: djnz bc,wait\n jr loop');
    mcu.run('10ms');
    expect(mcu.diagnostics).toEqual([]);
  });

  it('keeps its count when the period changes', () => {
    const [mcu, enabledAt] = asleepWith(0xa4);
    runToState(mcu, enabledAt + 40000);
    mcu.sfr.WDMOD.write(0x84);
    runToState(mcu, enabledAt + 2 ** 16 - 1);
    expect(overflows(mcu)).toBe(0);
    runCycles(mcu, 2);
    expect(overflows(mcu)).toBe(1);
  });

  it.each([
    ['WDTE = 0 alone', ' ld (WDMOD),0', 1],
    ['0xB1 alone', ' ld (WDCR),0b1h', 1],
    ['0xB1 and then WDTE = 0', ' ld (WDCR),0b1h\n ld (WDMOD),0', 1],
    ['WDTE = 0 and then 0xB1', ' ld (WDMOD),0\n ld (WDCR),0b1h', 0],
    ['both steps and then 0x4E', ' ld (WDMOD),0\n ld (WDCR),0b1h\n ld (WDCR),4eh', 0],
    ['both steps and then WDTE = 1', ' ld (WDMOD),0\n ld (WDCR),0b1h\n ld (WDMOD),80h', 1],
  ])('is disabled only in two steps: %s', (_, code, expected) => {
    const mcu = start(` ld (WDMOD),80h\n${code}\nloop: jr loop`);
    mcu.run('2ms');
    expect(overflows(mcu)).toBe(expected);
  });

  it.each([
    ['counts on', [], 2 ** 15],
    ['can be cleared', [0x4e], 20000 + 2 ** 15],
  ])('%s while it is disabled', (_, codes, states) => {
    const [mcu, clearedAt] = asleepWith(0x84);
    runToState(mcu, clearedAt + 10000);
    mcu.sfr.WDMOD.write(0x04);
    mcu.sfr.WDCR.write(0xb1);
    runToState(mcu, clearedAt + 20000);
    for (const code of codes) mcu.sfr.WDCR.write(code);
    runToState(mcu, clearedAt + 30000);
    mcu.sfr.WDMOD.write(0x84);
    runToState(mcu, clearedAt + states - 1);
    expect(overflows(mcu)).toBe(0);
    runCycles(mcu, 2);
    expect(overflows(mcu)).toBe(1);
  });

  it('names the missing step when it overflows with WDTE = 0', () => {
    const mcu = start(' ld (WDMOD),80h\n ld (WDCR),0b1h\n ld (WDMOD),0\nloop: jr loop');
    mcu.run('2ms');
    expect(mcu.diagnostics[0].message).toContain('disable code to WDCR after clearing WDTE');
  });

  it('reports a code that is no command', () => {
    const mcu = start(' ld (WDCR),12h\n halt');
    mcu.run();
    expect(codesOf(mcu)).toEqual(['reserved-value']);
  });

  it('with RESCR resets the chip for 22 states, and keeps the RAM', () => {
    const mcu = start(' ld (WDCR),4eh\n ld (WDMOD),86h\n ld (1000h),5ah\n halt');
    const overflowAt = mcu.states + 2 ** 15;
    runToState(mcu, overflowAt - 1);
    expect([mcu.cpu.halted, mcu.sfr.SYSCR1.peek()]).toEqual([true, 0]);
    runToState(mcu, overflowAt);
    expect([mcu.cpu.pc, mcu.cpu.get('XSP'), mcu.sfr.SYSCR1.peek()]).toEqual([0xff0000, 0x100, 4]);
    expect([mcu.sfr.WDMOD.peek(), ...bytesAt(mcu, 0x1000, 1)]).toEqual([0x80, 0x5a]);
    runToState(mcu, overflowAt + 22);
    expect(mcu.cpu.pc).toBe(0xff0000);
    runToState(mcu, overflowAt + 23);
    expect(mcu.cpu.get('XSP')).toBe(0x3000);
    expect(mcu.cpu.get('XIY')).toBe(0);
  });

  it('resets a busy CPU again and again, and time never runs backwards', () => {
    const mcu = start(' inc 1,xix\n ld (WDMOD),82h\nloop: jr loop');
    for (let slice = 0; slice < 200; slice++) {
      const before = mcu.cycles;
      mcu.run('30us');
      expect(mcu.cycles).toBeGreaterThan(before);
    }
    expect(mcu.cpu.get('XIX')).toBe(4);
  });

  it.each([
    ['IDLE2 without I2WDT', 0x2c, 0x80],
    ['IDLE1', 0x28, 0x84],
    ['STOP', 0x24, 0x84],
  ])('stands still in %s', (_, standby, mode) => {
    const mcu = start(` ld (SYSCR2),${standby}\n ld (WDMOD),${mode}\n halt`);
    expect(mcu.run()).toBe('halted');
    mcu.run('10ms');
    expect(mcu.diagnostics).toEqual([]);
  });

  it('keeps a halted run going while it runs', () => {
    const [mcu] = asleepWith(0x84);
    step(mcu, 3);
    expect(step(mcu)).toBeGreaterThan(2 ** 15 - 20);
    expect(mcu.cpu.get('XIY')).toBe(1);
  });
});

describe('a watchdog in a snapshot of version 1', () => {
  const VERSION_OFFSET = 12;

  /** The committed snapshot with the watchdog disabled. */
  function disabledInVersion1() {
    const content = unpack(readFileSync(new URL('version-1.snap', SNAPSHOTS)));
    const { registers, events } = content.state;
    registers.WDMOD = 0;
    delete events['WDT.overflow'];
    const file = pack(content);
    file[VERSION_OFFSET] = 1;
    // A gzip file ends with the same CRC-32, and then a length.
    file.set(gzipSync(file.subarray(0, -4)).subarray(-8, -4), file.length - 4);
    expect(versionOf(file)).toBe(1);
    return file;
  }

  it('has a whole period ahead if it was disabled, as that version promised', () => {
    const mcu = new Tmp91c829({ resume: disabledInVersion1() });
    // The firmware would clear it, so DI and a jump to itself take its place.
    mcu.writeMemory(0x2800, Uint8Array.of(0x06, 0x07, 0x68, 0xfe));
    mcu.cpu.set('PC', 0x2800);
    const enabledAt = mcu.states;
    mcu.sfr.WDMOD.write(0x80);
    runToState(mcu, enabledAt + 2 ** 15 - 50);
    expect(overflows(mcu)).toBe(0);
    runToState(mcu, enabledAt + 2 ** 15 + 50);
    expect(overflows(mcu)).toBe(1);
  });
});

import { describe, expect, it } from 'vitest';
import { Tmp91c829 } from '../../../runtime/index.js';
import { readTable } from '../../reference-data.js';
import { boot, ENGINES } from '../firmware.js';

const rows = readTable('chip/pins.tsv').filter(({ pin }) => /^P\w\d$/.test(pin));
const fields = readTable('chip/fields.tsv');
const resets = new Map(readTable('chip/registers.tsv').map(({ name, reset }) => [name, Number(reset)]));

const portOf = (pin) => pin.slice(0, 2);
const bitOf = (pin) => Number(pin[2]);

/** Instructions that change these `REGISTER.FIELD=VALUE`s from their reset values. */
function settings(...texts) {
  const bytes = new Map();
  for (const [, register, field, value] of texts.join().matchAll(/(\w+)\.(\w+)=(\d)/g)) {
    const mask = 1 << fields.find((row) => row.register === register && row.field === field).lsb;
    const byte = bytes.get(register) ?? resets.get(register);
    bytes.set(register, value === '1' ? byte | mask : byte & ~mask);
  }
  return Array.from(bytes, ([register, byte]) => ` ld (${register}),${byte}`).join('\n');
}

function levelsOf(pin) {
  const levels = [];
  pin.watch((level) => levels.push(level));
  return levels;
}

it('has 53 port pins', () => {
  expect(Object.keys(new Tmp91c829().pins).filter((name) => /^P\w\d$/.test(name))).toHaveLength(53);
});

it('starts with P62 low, the rest of port 6 high, and only the pulled-up inputs not floating', () => {
  const { pins } = new Tmp91c829();
  expect([pins.P60, pins.P61, pins.P62, pins.P63].map(({ level }) => level)).toEqual([1, 1, 0, 1]);
  for (const row of rows.filter((each) => each.after_reset === 'yes' && each.function.startsWith('port input'))) {
    expect(pins[row.pin].floating, row.pin).toBe(!row.function.includes('pull-up'));
  }
});

describe.each(ENGINES)('ports on the %s', (engine) => {
  // With AM0 low, port 1 is a port.
  const start = (code, options) => boot(code, { engine, pins: { AM0: 0 }, ...options });

  it('puts the latch on every output pin, and reads the latch back whatever is outside', () => {
    for (const { pin, PnCR, PnFC } of rows.filter((row) => row.function === 'port output')) {
      for (const level of [0, 1]) {
        const mcu = start(`${settings(`${portOf(pin)}.${pin}=${level}`, PnCR, PnFC)}\n ld a,(${portOf(pin)})\n halt`);
        mcu.pins[pin].drive(1 - level);
        mcu.run();
        expect([mcu.pins[pin].level, (mcu.cpu.get('A') >> bitOf(pin)) & 1], pin).toEqual([level, level]);
        expect(mcu.diagnostics).toEqual([]);
      }
    }
  });

  it('reads the pin on every input, and the pull-up only where the latch switches one on', () => {
    for (const row of rows.filter((each) => each.function.startsWith('port input'))) {
      const { pin, latch, PnCR, PnFC } = row;
      const read = ` ld a,(${portOf(pin)})\n`;
      const setUp = settings(`${portOf(pin)}.${pin}=${latch}`, PnCR, PnFC);
      const mcu = start(`${setUp}\n nop\nfirst:${read.repeat(3)}`);
      mcu.runUntilSymbol('first');
      const levels = [undefined, 0, 1].map((level) => {
        if (level !== undefined) mcu.pins[pin].drive(level);
        mcu.run({ instructions: 1 });
        return (mcu.cpu.get('A') >> bitOf(pin)) & 1;
      });
      expect(levels, pin).toEqual([Number(row.function.includes('pull-up')), 0, 1]);
    }
  });

  it('connects each output function with the bits that the manual gives', () => {
    for (const row of rows.filter((each) => each.direction === 'out' && each.function !== 'port output')) {
      const { pin, PnCR, PnFC } = row;
      const mcu = start(`${settings(PnCR, PnFC)}\n halt`);
      mcu.run();
      const levels = levelsOf(mcu.pins[pin]);
      const signal = mcu.system.wires.get(row.function);
      const idle = signal.level;
      signal.set(1 - idle);
      signal.set(idle);
      expect(levels, `${pin} ${row.function}`).toEqual([1 - idle, idle]);
    }
  });

  it('connects each input function with the bits that the manual gives', () => {
    for (const row of rows.filter((each) => each.direction === 'in' && !each.function.startsWith('port'))) {
      const mcu = start(`${settings(row.PnCR, row.PnFC)}\n halt`);
      mcu.run();
      const levels = [1, 0, 1].map((level) => {
        mcu.pins[row.pin].drive(level);
        return mcu.system.wires.get(row.function).level;
      });
      expect(levels, `${row.pin} ${row.function}`).toEqual([1, 0, 1]);
    }
  });

  it('keeps a write to an input in the latch, for when the pin becomes an output', () => {
    const mcu = start(' ld (P7),2\n ld a,(P7)\n ld (P7CR),3\n halt');
    mcu.run();
    expect([mcu.cpu.get('A'), mcu.pins.P70.level, mcu.pins.P71.level]).toEqual([0, 0, 1]);
  });

  it('reads the level of the function that drives a pin, but the latch on a port that has only outputs', () => {
    for (const row of rows.filter((each) => each.direction === 'out' && each.function !== 'port output')) {
      const { pin, PnCR, PnFC } = row;
      const idle = start('').system.wires.get(row.function).level;
      const latch = `${portOf(pin)}.${pin}=${1 - idle}`;
      const mcu = start(`${settings(latch, PnCR, PnFC)}\n ld a,(${portOf(pin)})\n halt`);
      mcu.run();
      expect((mcu.cpu.get('A') >> bitOf(pin)) & 1, pin).toBe(PnCR === '-' ? 1 - idle : idle);
    }
  });

  it("shows a hot polling loop each edge of a timer's output that nobody watches", () => {
    // TA1OUT inverts every 250 * 64 states, so it has fallen 10 times after 19 inversions.
    const timer = ' ld (TA01MOD),8\n ld (TA1REG),250\n ld (TA1FFCR),7\n ld (P7CR),2\n ld (P7FC),2\n ld b,10';
    const poll = 'low: bit 1,(P7)\n jr z,low\nhigh: bit 1,(P7)\n jr nz,high\n djnz b,low';
    const mcu = start(`${timer}\ngo: ld (TA01RUN),6\n${poll}\n ld (TA01RUN),0\n halt`);
    mcu.runUntilSymbol('go');
    const begun = mcu.states;
    expect(mcu.run({ instructions: 100000 })).toBe('halted');
    expect(Math.floor((mcu.states - begun - 19 * 250 * 64) / 50)).toBe(0);
  });

  it('finds no fault with a read-modify-write that copies the level of TXD to its latch', () => {
    const mcu = start(' ld (P8),0feh\n ld (P8CR),9\n ld (P8FC),1\n res 3,(P8)\n halt');
    mcu.run();
    expect(mcu.diagnostics).toEqual([]);
  });

  it("gives each input function the port's own output", () => {
    for (const row of rows.filter((each) => each.direction === 'in' && !each.function.startsWith('port'))) {
      if (row.PnCR === '-') continue;
      const mcu = start(`${settings(row.PnCR.replace('=0', '=1'), row.PnFC)}\n halt`);
      mcu.run();
      const levels = [0, 1, 0].map((level) => {
        mcu.sfr[portOf(row.pin)].write(level << bitOf(row.pin));
        return mcu.system.wires.get(row.function).level;
      });
      expect(levels, `${row.pin} ${row.function}`).toEqual([0, 1, 0]);
    }
  });

  it('lets firmware clock a timer and raise an interrupt by toggling their pin', () => {
    const pulse = ' ld (P7),1\n ld (P7),0\n';
    const setUp = ' ld (P7),0\n ld (P7CR),1\n ld (P7FC),1\n ld (TA0REG),3\n ld (TA01RUN),5';
    const mcu = start(`${setUp}\n${pulse.repeat(2)}third:${pulse} nop\nend: halt`);
    const flagsAt = (label) => (mcu.runUntilSymbol(label), [mcu.sfr.INTE12.read().I1C, mcu.sfr.INTETA01.read().ITA0C]);
    expect([flagsAt('third'), flagsAt('end')]).toEqual([
      [true, false],
      [true, true],
    ]);
  });

  it('raises INT2 at the edges of TA3OUT, which shares its pin', () => {
    const timer = ' ld (TA23MOD),4\n ld (TA3REG),250\n ld (TA3FFCR),0bh\n ld (TA23RUN),6';
    const mcu = start(` ld (P7CR),4\n ld (P7FC),44h\n ld (INTCLR),0ch\n${timer}\nspin: jr spin`);
    const flags = ['50us', '20us'].map((time) => (mcu.run(time), mcu.sfr.INTE12.read().I2C));
    expect(flags).toEqual([false, true]);
  });

  it('makes no event for SCLK just because CTS shares its pin', () => {
    const mcu = start(' ld (P8CR),5\n ld (P8FC),5\n ld (SC0BUF),0\nspin: jr spin');
    mcu.run({ instructions: 4 });
    expect(mcu.system.wires.get('SCLK0').watched).toBe(false);
  });

  it('keeps an output at 1 pulled up while STOP has switched it off', () => {
    for (const { pin } of rows.filter((row) => row.function === 'port input, pull-up')) {
      for (const latch of [0, 1]) {
        const port = portOf(pin);
        const mcu = start(`${settings(`${port}.${pin}=${latch}`, `${port}CR.${pin}C=1`)}\n ld (SYSCR2),14h\n halt`);
        mcu.run();
        expect([mcu.pins[pin].level, mcu.pins[pin].floating], pin).toEqual([latch, latch === 0]);
      }
    }
  });

  it.each([
    ['in STOP', ' ld (P8CR),1\n ld (SYSCR2),14h'],
    ['as an input', ''],
  ])('switches the pull-up by an idle TXD0 and not by its latch, %s', (_, code) => {
    const mcu = start(` ld (P8),0\n ld (P8FC),1\n${code}\n halt`);
    mcu.run();
    expect(mcu.pins.P80.level).toBe(1);
  });

  it('gives port 1 to the data bus while AM0 is high', () => {
    const mcu = boot(' ld (P1),1\n ld (P1CR),1\n halt', { engine });
    mcu.run();
    expect(mcu.pins.P10.floating).toBe(true);
    mcu.pins.AM0.drive(0);
    expect(mcu.pins.P10.level).toBe(1);
  });

  it.each([
    ['P80', 0x01],
    ['P84', 0x10],
  ])('lets %s only pull low, against its pull-up, when it is open drain', (name, mask) => {
    const mcu = start(` ld (ODE),${mask}\n ld (P8CR),${mask}\n ld (P8),0\n halt`);
    const pin = mcu.pins[name];
    mcu.run({ instructions: 2 });
    expect([pin.level, pin.floating]).toEqual([1, false]);
    pin.drive(0);
    expect(pin.level).toBe(0);
    pin.drive(1);
    expect(pin.level).toBe(1);
    mcu.run();
    expect(pin.level).toBe(0);
  });

  it('reports a read-modify-write that switches off a pull-up, and no other', () => {
    const mcu = start(' ld (P8CR),1\n res 0,(P8)\nagain: set 0,(P8)\n halt');
    mcu.runUntilSymbol('again');
    expect(mcu.diagnostics).toEqual([]);
    mcu.pins.P83.drive(0);
    mcu.run();
    mcu.pins.P83.release();
    expect(mcu.pins.P83.floating).toBe(true);
    expect(mcu.diagnostics.map(({ code }) => code)).toEqual(['read-modify-write']);
  });

  it('starts no frame when the pull-up of an unconnected RXD is switched off', () => {
    const mcu = start(' ld (BR0CR),2\n ld (SC0MOD0),29h\n ld (P8),0\nspin: jr spin');
    mcu.run('1ms');
    expect(mcu.sfr.INTES0.read().IRX0C).toBe(false);
  });

  it('changes a pin as the instruction that writes it starts, however hot the loop', () => {
    // CHG #3,(#8) takes 7 + 1 states, and a JR that is taken 5.
    const mcu = start(' ld (P7CR),1\nspin: chg 0,(P7)\n jr spin', { pins: {} });
    mcu.run({ instructions: 1 });
    const first = mcu.cycles;
    const cycles = [];
    mcu.pins.P70.watch(() => cycles.push(mcu.cycles));
    mcu.run({ instructions: 2000 });
    expect(cycles).toEqual(Array.from({ length: 1000 }, (_, index) => first + index * 26));
  });

  it('shows a drive to a hot polling loop at the first read that starts at or after it', () => {
    const endOf = (at) => {
      // BIT #3,(#8) takes 6 + 1 states, so a turn takes 12 states, which are 1 us at 24 MHz.
      const mcu = start('poll: bit 0,(P7)\n jr z,poll\n halt', { clock: '24MHz', pins: {} });
      mcu.pins.P70.drive(1, { after: at });
      mcu.run();
      return mcu.states;
    };
    expect(endOf('1000us') - endOf('999050ns')).toBe(0);
    expect(endOf('1000050ns') - endOf('1000us')).toBe(12);
  });

  it('makes no event for the bits of a frame until somebody watches TXD', () => {
    const mcu = start(' ld (P8CR),1\n ld (P8FC),1\n ld (BR0CR),8\n ld (SC0MOD0),9\n ld (SC0BUF),0\nspin: jr spin');
    const { scheduler, wires } = mcu.system;
    mcu.run({ instructions: 5 });
    mcu.run('30us');
    const unwatched = scheduler.nextDue();
    expect(mcu.pins.P80.level).toBe(0);
    const stop = mcu.pins.P80.watch(() => undefined);
    expect(scheduler.nextDue()).toBeLessThan(unwatched);
    stop();
    expect([wires.get('TXD0').watched, scheduler.nextDue()]).toEqual([false, unwatched]);
  });

  describe('interrupt pins', () => {
    const requested = (code, act) => {
      const mcu = start(`${code}\nspin: jr spin`, { pins: { P70: 1 } });
      mcu.run('10us');
      act?.(mcu.pins.P70);
      return mcu.sfr.INTE12.read().I1C;
    };
    const pulse = (pin) => [0, 1].forEach((level) => pin.drive(level));

    it('need their function bit', () => {
      expect([requested('', pulse), requested(' ld (P7FC),1', pulse)]).toEqual([false, true]);
    });

    it('see no edge in being connected', () => {
      expect([requested(' ld (P7FC),1'), requested(' ld (IIMC0),10h\n ld (P7FC),1')]).toEqual([false, false]);
    });

    it('follow a level from when they are connected until they are not', () => {
      const connected = ' ld (IIMC0),8\n ld (P7FC),1';
      expect([requested(connected), requested(`${connected}\n ld (P7FC),0`)]).toEqual([true, false]);
    });
  });

  it('takes NMI at a falling edge, but not for a pin that is low from power-on', () => {
    const code = ' halt\n halt\nnmi: ld a,1\n halt';
    const options = { vectors: { 0x20: 'nmi' } };
    const edge = start(code, options);
    edge.pins.NMI.drive(0, { at: '5ms' });
    const low = start(code, { ...options, pins: { NMI: 0 } });
    for (const mcu of [edge, low]) expect(mcu.run()).toBe('halted');
    expect([edge.cpu.get('A'), low.cpu.get('A')]).toEqual([1, 0]);
    expect(edge.seconds).toBeCloseTo(0.005, 5);
  });

  it('makes the ports inputs while RESET is low, and starts again when it is let go', () => {
    const mcu = start(' inc 1,(2000h)\n ld (P7CR),1\n halt');
    mcu.pins.RESET.drive(0, { at: '1ms' });
    mcu.pins.RESET.release({ at: '2ms' });
    mcu.run('1500us');
    expect([mcu.pins.P70.floating, ...mcu.readMemory(0x2000, 1)]).toEqual([true, 1]);
    mcu.run();
    expect([mcu.pins.P70.level, ...mcu.readMemory(0x2000, 1)]).toEqual([1, 2]);
  });

  it.each([
    ['lets go of the outputs in STOP with DRVE 0', 0x14, [0, 1]],
    ['holds the outputs in STOP with DRVE 1', 0x15, []],
    ['holds the outputs in IDLE1', 0x18, []],
  ])('%s', (_title, SYSCR2, changes) => {
    const mcu = start(` ld (P7CR),1\n ld (SYSCR2),${SYSCR2}\n halt\nnmi: jr nmi`, { vectors: { 0x20: 'nmi' } });
    mcu.run({ instructions: 2 });
    const levels = levelsOf(mcu.pins.P70);
    mcu.run('1ms');
    expect([mcu.pins.P60.floating, mcu.pins.P80.level]).toEqual([changes.length > 0, 1]);
    mcu.pins.NMI.drive(0);
    mcu.run('1ms');
    expect(levels).toEqual(changes);
  });
});

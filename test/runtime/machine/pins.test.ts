import { describe, expect, it } from 'vitest';
import { runTogether, Tmp91c829 } from '../../../runtime/index.js';
import { boot, ENGINES } from '../firmware.js';

function changesOf(pin) {
  const changes = [];
  pin.watch((level, seconds) => changes.push([level, Math.round(seconds * 1e6)]));
  return changes;
}

describe('a pin', () => {
  it('takes drives in order of time, and those for one time in the order given', () => {
    const mcu = boot(' halt');
    const { P70 } = mcu.pins;
    const changes = changesOf(P70);
    P70.release({ at: '3ms' });
    P70.drive(0, { at: '2ms' });
    P70.drive(true, { at: '2ms' });
    P70.drive(1, { at: '1ms' });
    expect(mcu.run()).toBe('halted');
    expect(changes).toEqual([
      [1, 1000],
      [0, 2000],
      [1, 2000],
      [0, 3000],
    ]);
  });

  it('counts `after` from now, and takes a time that has passed as now', () => {
    const mcu = new Tmp91c829({ pins: { RESET: 0 }, clock: '32MHz' });
    mcu.run('1ms');
    const changes = changesOf(mcu.pins.P70);
    mcu.pins.P70.drive(1, { at: '500us' });
    mcu.pins.P70.drive(0, { after: '500us' });
    mcu.run('1ms');
    expect(changes).toEqual([
      [1, 1000],
      [0, 1500],
    ]);
  });

  it('plays a long waveform', () => {
    const mcu = boot(' halt');
    let edges = 0;
    mcu.pins.P70.watch(() => edges++);
    for (let index = 1; index <= 50_000; index++) mcu.pins.P70.drive(index % 2, { after: `${index}us` });
    mcu.run();
    expect(edges).toBe(50_000);
  });

  it('shows a listener all the bits of the write that it hears of', () => {
    const mcu = boot(' ld (P7CR),3\n halt');
    const seen = [];
    mcu.pins.P70.watch(() => seen.push(mcu.pins.P71.level));
    mcu.run();
    expect(seen).toEqual([1]);
  });

  it('lets a listener drive pins and remove itself', () => {
    const mcu = boot(' ld (P7CR),1\n ld a,(P7)\n ld (P7),0\n halt');
    const stop = mcu.pins.P70.watch((level) => {
      mcu.pins.P71.drive(level);
      stop();
    });
    mcu.run();
    expect([mcu.cpu.get('A'), mcu.pins.P71.level]).toEqual([3, 1]);
  });

  it('refuses a bad level, time or name, and says why', () => {
    const { P70 } = new Tmp91c829().pins;
    expect(() => P70.drive(5)).toThrow('the level of P70 is 0 or 1, so it cannot be 5');
    expect(() => P70.drive(1, '2ms')).toThrow("either { at: '2ms' } or { after: '2ms' }");
    expect(() => P70.drive(1, { at: 2 })).toThrow("'2' is not a duration");
    expect(() => P70.connect('P71')).toThrow('only to a pin');
    expect(() => new Tmp91c829({ pins: { NIM: 0 } })).toThrow('no pin "NIM"; did you mean NMI?');
  });
});

describe('multi boot mode', () => {
  const rom = (mcu) => [0x01f800, 0xfff800].map((address) => mcu.readMemory(address, 1)[0] === 0xff);

  it('moves the boot ROM over the vectors, and leaves external memory in its place', () => {
    expect(rom(new Tmp91c829())).toEqual([true, false]);
    expect(rom(new Tmp91c829({ boot: true }))).toEqual([false, true]);
  });

  it('is chosen by BOOT at a reset, and at no other time', () => {
    const mcu = boot(' ld a,7\n halt');
    mcu.pins.BOOT.drive(0);
    expect(rom(mcu)).toEqual([true, false]);
    mcu.reset();
    mcu.pins.BOOT.release();
    mcu.run();
    expect([...rom(mcu), mcu.cpu.get('A')]).toEqual([false, true, 0]);
    mcu.reset();
    mcu.run();
    expect(mcu.cpu.get('A')).toBe(7);
  });
});

describe.each(ENGINES)('connected pins on the %s', (engine) => {
  it('join two pins of one chip, until the wire is taken away', () => {
    const mcu = boot(' ld (P7CR),1\n ld a,(P7)\n halt', { engine });
    const disconnect = mcu.pins.P70.connect(mcu.pins.P71);
    mcu.run();
    expect(mcu.cpu.get('A')).toBe(3);
    disconnect();
    expect(mcu.pins.P71.floating).toBe(true);
  });

  it('reach a machine with another clock at the same chip time', () => {
    const sender = boot(' ld (P7CR),1\nspin: ld b,0\nwait: djnz b,wait\n chg 0,(P7)\n jr spin', { engine, bare: true });
    const receiver = boot('spin: jr spin', { engine, clock: '14.7456MHz', bare: true });
    sender.pins.P70.connect(receiver.pins.P70);
    const [sent, received] = [sender, receiver].map(({ pins }) => changesOf(pins.P70));
    for (const mcu of [sender, receiver]) mcu.run('10ms');
    expect(sent.length).toBeGreaterThan(3);
    expect(received).toEqual(sent);
  });

  it('make a wired AND of two open-drain outputs', () => {
    const [a, b] = [0, 1].map(() => boot(' ld (ODE),1\n ld (P8CR),1\n halt', { engine }));
    a.pins.P80.connect(b.pins.P80);
    b.pins.P80.connect(a.pins.P80);
    const line = (latchA, latchB) => {
      a.sfr.P8.write(latchA);
      b.sfr.P8.write(latchB);
      runTogether([a, b], '10us');
      return [a, b].map(({ pins }) => (pins.P80.floating ? 'z' : pins.P80.level)).join('');
    };
    expect([line(0, 1), line(0, 0), line(1, 0), line(1, 1)]).toEqual(['00', '00', '00', '11']);
  });

  it('carry a serial conversation both ways between machines that run together', () => {
    // 115200 bps is 14.7456 MHz / 64 / 2, and 22.1184 MHz / 64 / 3.
    const uart = (divisor) => ` ld (P8CR),1\n ld (P8FC),1\n ld (BR0CR),${divisor}\n ld (SC0MOD0),29h\n`;
    const answer = 'wait: bit 3,(INTES0)\n jr z,wait\n ld a,(SC0BUF)\n inc 1,a\n ld (SC0BUF),a\n jr wait';
    const a = boot(`${uart(2)} ld (SC0BUF),'a'\n${answer}`, { engine, clock: '14.7456MHz' });
    const b = boot(`${uart(3)}${answer}`, { engine, clock: '22.1184MHz' });
    a.pins.P80.connect(b.pins.P81);
    b.pins.P80.connect(a.pins.P81);
    expect(runTogether([a, b], '1ms')).toBe('time');
    expect([a.serial0.output.slice(0, 4), b.serial0.output.slice(0, 4)]).toEqual(['aceg', 'bdfh']);
  });
});

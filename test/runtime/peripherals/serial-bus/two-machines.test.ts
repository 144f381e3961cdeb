import { describe, expect, it } from 'vitest';
import { runTogether } from '../../../../runtime/index.js';
import { ENGINES } from '../../firmware.js';
import { codesOf } from '../../probes.js';
import {
  AS_SLAVE,
  bench,
  edgesOf,
  gapsOf,
  i2c,
  logOf,
  receive,
  RELEASE,
  send,
  sio,
  SLAVE_HANDLER,
  start,
  STOP,
} from './bench.js';
import { attachSlave, monitor } from './devices.js';

function join(...machines) {
  for (const from of machines) {
    for (const to of machines.filter((other) => other !== from)) {
      for (const line of ['SDA', 'SCL']) from.pins[line].connect(to.pins[line]);
    }
  }
  return machines;
}

/** Gives the other machines 40 us to set themselves up. */
const DELAY = 'ld b,80 | djnz b,$';

describe.each(ENGINES)('machines on one serial bus (%s)', (engine) => {
  const [fy42, c815] = ['tmp91fy42', 'tmp91c815'].map((chip) => ({ chip, engine }));
  const slaveOf = (settings, options) =>
    bench(c815, `${i2c(settings)} | ${AS_SLAVE}`, { handler: SLAVE_HANDLER, ...options });

  function pair(sck, slaveClock = '16MHz') {
    const talk = `${start(0x22)} | ${send(0x5a)} | ${RELEASE} | ${start(0x23)} | ${receive(2, sck)} | ${STOP} | halt`;
    const [master, slave] = join(
      bench(fy42, `${i2c({ sck })} | ${DELAY} | ${talk}`),
      slaveOf({ sck }, { clock: slaveClock }),
    );
    const views = [master, slave].map(monitor);
    function expectConversation() {
      for (const traffic of views) expect(traffic()).toBe('S 22+ 5a+ S 23+ c1+ c2- P');
      expect(logOf(master)).toEqual([0xe0, 0xe0, 0xa0, 0xc1, 0xc2]);
      expect(logOf(slave)).toEqual([0x24, 0x22, 0x20, 0x5a, 0x64, 0x60, 0x61]);
      expect([master, slave].flatMap(codesOf)).toEqual([]);
    }
    return { master, slave, expectConversation };
  }

  it.each([
    [0, '16MHz', '1us'],
    [0, '9.8304MHz', '1ms'],
    [3, '27MHz', '100us'],
  ])('talk as master and slave with SCK = %i, a slave at %s and a step of %s', (sck, clock, step) => {
    const { master, slave, expectConversation } = pair(sck, clock);
    expect(runTogether([master, slave], '1.2ms', { step })).toBe('time');
    expectConversation();
    for (const { seconds } of [master, slave]) expect(seconds).toBeCloseTo(1.2e-3, 3);
  });

  it('see each edge at the same cycle, in either order', () => {
    const [first, second] = [false, true].map((reversed) => {
      const { master, slave } = pair(0);
      runTogether([master, slave], '30us');
      const edges = [master, slave].map((mcu) => ({ start: mcu.horizon, cycles: edgesOf(mcu, 'SCL') }));
      runTogether(reversed ? [slave, master] : [master, slave], '400us');
      return edges.map(({ start, cycles }) => cycles.map((cycle) => cycle - start));
    });
    expect(first[0].length).toBeGreaterThan(20);
    expect([first[1], ...second]).toEqual([first[0], first[0], first[0]]);
  });

  it('talk after one of them has run alone, and in short runs', () => {
    const { master, slave, expectConversation } = pair(3);
    slave.run('5ms');
    for (let run = 0; run < 170; run++) runTogether([slave, master], '7us');
    expectConversation();
  });

  it.each(['master', 'slave'])('talk during a wait of the %s', (name) => {
    const { master, slave, expectConversation } = pair(0);
    if (name === 'master') master.runUntil(() => master.cpu.halted, { with: [slave] });
    else slave.runUntil(() => master.cpu.halted, { with: [master], every: '10us' });
    runTogether([master, slave], '10us');
    expectConversation();
  });

  it('stop together at a diagnostic under strict', () => {
    const [master, slave] = join(bench(fy42, `${DELAY} | ld a,(I2C0AR)`, { strict: true }), slaveOf());
    const before = [master.cycles, slave.cycles];
    expect(runTogether([slave, master], '1ms')).toBe('diagnostic');
    expect(master.seconds).toBeLessThan(150e-6);
    expect(Math.abs(master.cycles - before[0] - (slave.cycles - before[1]))).toBeLessThan(20);
  });

  it('keep a line low for as long as any of three machines pulls it', () => {
    const code = `${i2c()} | ${DELAY} | ${start(0x00)} | ${send(0x06)} | ${STOP}`;
    const machines = join(bench(fy42, code), slaveOf({ sck: 0 }), slaveOf({ sck: 6, address: 0x12 }));
    const [traffic, edges] = [monitor(machines[0]), edgesOf(machines[0], 'SCL')];
    runTogether(machines, '700us');
    expect(traffic()).toBe('S 00+ 06+ P');
    expect(gapsOf(edges.slice(1)).filter((gap) => gap > 1024)).toHaveLength(2);
    for (const slave of machines.slice(1)) expect(logOf(slave)).toEqual([0x26, 0x00, 0x22, 0x06]);
  });

  it('keep a pull-up that the test drives, on a line whose pins are plain ports', () => {
    const [a, b] = join(bench(fy42, 'OPEN_DRAIN | ld (PORTCR),6'), bench(fy42, 'nop', { pins: { SDA: 1 } }));
    const levels = [0, 6].map((latches) => {
      a.sfr.P6.write(latches);
      runTogether([a, b], '10us');
      return b.pins.SDA.level;
    });
    expect([levels, b.pins.SCL.floating]).toEqual([[0, 1], true]);
  });

  it('give the pull-ups of an interface to a machine that uses plain port pins', () => {
    const [reader, slave] = join(bench(fy42, `${DELAY} | ld a,(PORT)`), slaveOf());
    runTogether([reader, slave], '100us');
    expect(reader.cpu.get('A') & 6).toBe(6);
    const resumed = bench(fy42, 'nop');
    resumed.restore(reader.save());
    expect(resumed.pins.SDA.level).toBe(1);
  });

  it("share a device that the test attaches to one machine's pins", () => {
    const code = `${i2c()} | ${DELAY} | ${start(0xa1)} | ${receive(1)} | ${STOP}`;
    const [master, other] = join(bench(fy42, code), slaveOf());
    attachSlave(other, 0x50, { replies: [0x69], stretch: '30us' });
    runTogether([master, other], '600us');
    expect(logOf(master)).toEqual([0xa0, 0x69]);
  });

  it('let no level from a machine that ran ahead replace a newer one', () => {
    const [behind, ahead] = join(bench(fy42, 'nop'), bench(fy42, 'nop'));
    ahead.run('100us');
    ahead.pins.SDA.drive(1);
    runTogether([behind, ahead], '10us');
    ahead.pins.SDA.drive(0);
    runTogether([behind, ahead], '200us');
    expect(behind.pins.SDA.level).toBe(0);
  });

  /** Two masters that start at the same moment. The second has the slave address 0x11. */
  function contest(first, second, ...others) {
    const machines = join(
      bench(fy42, `${i2c({ address: 0x33 })} | ${DELAY} | ${first}`),
      bench(fy42, `${i2c({ sck: 2 })} | ${DELAY} | ${second}`),
      ...others,
    );
    const [traffic, edges] = [monitor(machines[0]), edgesOf(machines[0], 'SCL')];
    runTogether(machines, '700us');
    return { traffic: traffic(), logs: machines.map(logOf), gaps: gapsOf(edges.slice(1)) };
  }

  it('synchronise their clocks, and the loser of an address is interrupted at the end of the word', () => {
    const { traffic, logs, gaps } = contest(`${start(0xa0)} | ${STOP}`, `${start(0xa4)} | call data`);
    expect([traffic, logs]).toEqual(['S a0- P', [[0xe1], [0x29, 0xa0]]]);
    // The longer low time and the shorter high time, until the sixth bit decides.
    expect(gaps.slice(0, 12)).toEqual([...Array(5).fill([128, 72]).flat(), 128, 136]);
  });

  it('let the loser be the slave that the winner addresses', () => {
    const loser = `${start(0x40)} | call data | call wait | call status | call data`;
    const { traffic, logs } = contest(`${start(0x22)} | ${send(0x99)} | ${STOP}`, loser);
    expect([traffic, logs[1]]).toEqual(['S 22+ 99+ P', [0x2c, 0x22, 0x20, 0x99]]);
  });

  it('go on arbitrating in the data after the same address', () => {
    const [winner, loser] = [`${start(0x24)} | ${send(0x0e)} | ${STOP}`, `${start(0x24)} | ${send(0x0f)} | call data`];
    const { traffic, logs } = contest(winner, loser, slaveOf({ address: 0x12 }));
    expect([traffic, logs[0], logs[1]]).toEqual(['S 24+ 0e+ P', [0xe0, 0xe0], [0xe0, 0x28, 0x0e]]);
  });

  it('make a master lose that starts while the bus is busy', () => {
    const late = `${DELAY} | ld (SBI0DBR),2 | ld (SBI0CR2),0f8h | call wait | call status | call data`;
    const { traffic, logs } = contest(`${start(0xa0)} | ${STOP}`, late);
    expect([traffic, logs[1]]).toEqual(['S a0- P', [0x29, 0xa0]]);
  });

  it('exchange a word in SIO mode at the fastest clock', () => {
    const exchange = (control, word, delay) =>
      `${sio(control)} | ${delay} | ld (SBI0DBR),${word} | ld (SBI0CR1),${0x80 | control} | ld (SBI0CR1),${control} | call done | call data`;
    const [a, b] = [bench(fy42, exchange(0x20, 0x35, DELAY)), bench(c815, exchange(0x27, 0xc9, 'nop'))];
    a.pins.SCK.connect(b.pins.SCK);
    a.pins.SO.connect(b.pins.SI);
    b.pins.SO.connect(a.pins.SI);
    runTogether([a, b], '100us');
    expect([logOf(a), logOf(b), codesOf(b)]).toEqual([[0xc9], [0x35], []]);
  });
});

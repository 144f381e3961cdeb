// With the TMP91C815's DFM at 4 MHz, a state is half an oscillator cycle, and half a period of SCOUT is a quarter.
import { describe, expect, it } from 'vitest';
import { Debugger, recordTrace, recordWaveform, runTogether } from '../../../runtime/index.js';
import { boot, ENGINES } from '../firmware.js';
import { TO_DFM } from '../peripherals/clock-generator/programs.js';

const STATE_NS = 125;
const LOOP = ' ld (B2CS),83h\nloop: push a\n pop a\n inc 1,(1000h)\n jr loop';

const gapsOf = (times) => times.slice(1).map((time, index) => time - times[index]);

describe.each(ENGINES)('the tools with a multiplied clock (%s)', (engine) => {
  function start(code, clock = '4MHz') {
    return boot(`${TO_DFM} ld (SYSCR1),0\n${code}`, { chip: 'tmp91c815', engine, clock });
  }

  function looping(setUp = '') {
    const mcu = start(setUp + LOOP);
    mcu.runUntilSymbol('loop');
    return mcu;
  }

  it('trace each instruction at the time of its first state', () => {
    const mcu = looping();
    const lines = [];
    recordTrace(mcu, (line) => lines.push(line));
    const states = Array.from({ length: 9 }, () => (mcu.step(), mcu.states));
    const times = lines.map((line) => Math.round(parseFloat(line) * 1e9));
    expect(gapsOf(states).some((gap) => gap % 2 === 1)).toBe(true);
    expect(gapsOf(times.slice(1))).toEqual(gapsOf(states.slice(0, -1)).map((gap) => gap * STATE_NS));
  });

  it('record each edge of SCOUT', () => {
    const mcu = looping(' set 6,(SYSCR2)\n ld (PDFC),20h\n');
    let vcd = '';
    const end = recordWaveform(mcu, (text) => (vcd += text), { pins: ['SCOUT'] });
    mcu.run('10us');
    end();
    const times = Array.from(vcd.matchAll(/^#(\d+)/gm), ([, time]) => Number(time));
    expect(new Set(gapsOf(times.slice(0, 160)))).toEqual(new Set([62, 63]));
  });

  it('step back to times between two cycles, and print them', () => {
    const debug = new Debugger(looping());
    const now = () => debug.execute('print cycles').trim();
    const forwards = Array.from({ length: 12 }, () => [now(), debug.step()][0]);
    const backwards = forwards.map(() => (debug.stepBack(), now()));
    expect(backwards.reverse()).toEqual(forwards);
    expect(forwards).toContainEqual(expect.stringMatching(/^cycles = \d+\.5$/));
  });

  it('run two machines whose oscillators differ, with a UART between them', () => {
    const uart = (divisor) => ` ld (PCFC),1\n ld (PCCR),1\n ld (BR0CR),${divisor}\n ld (SC0MOD0),29h\n`;
    const sender = start(`${uart(8)} ld bc,999\nwait: djnz bc,wait\n ld (SC0BUF),5ah\n jr $`);
    const receiver = start(`${uart(10)} jr $`, '5MHz');
    sender.pins.TXD0.connect(receiver.pins.RXD0);
    runTogether([sender, receiver], '6ms');
    expect([receiver.sfr.SC0BUF.peek(), receiver.diagnostics]).toEqual([0x5a, []]);
  });
});

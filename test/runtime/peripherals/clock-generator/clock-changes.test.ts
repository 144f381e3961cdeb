// Firmware that keeps changing its clock must give the same results however it is run.
import { describe, expect, it } from 'vitest';
import { Debugger, Tmp91c815 } from '../../../../runtime/index.js';
import { picker } from '../../../seeded.js';
import { expectSameSnapshot } from '../../busy-machine.js';
import { boot, ENGINES } from '../../firmware.js';
import { FROM_DFM, messagesOf, TO_DFM, TO_NORMAL, TO_SLOW } from './programs.js';

const work = (label, rounds) => `
        ld      (SC0BUF),55h
        ld      bc,${rounds}
${label}: add   xiy,xix
        djnz    bc,${label}
        halt
`;

/** A timer interrupts and the UART sends, through the DFM, NORMAL mode and SLOW mode. One round takes about 0.1 s. */
const FIRMWARE = `
        ld      (PCCR),1
        ld      (PCFC),1
        ld      (PDFC),20h
        ld      (SC0MOD0),0ah
        ld      (TA0REG),37
        ld      (TA01MOD),1
        ld      (TA01RUN),0dh
        ld      (INTETA01),3
        ei      0
again:  ${TO_DFM}${work('fast', 701)}${FROM_DFM}${work('normal', 90)}${TO_SLOW}${work('slow', 40)}${TO_NORMAL}
        set     6,(SYSCR0)
        jrl     again
tick:   inc     1,xix
        reti`;

const start = (engine) => boot(FIRMWARE, { chip: 'tmp91c815', engine, clock: '4.1MHz', vectors: { 0x4c: 'tick' } });

describe.each(ENGINES)('firmware that changes its clock (%s)', (engine) => {
  it('ends the same in one run of the interpreter, and in slices with snapshots between them', () => {
    const whole = start('interpreter');
    let sliced = start(engine);
    const pick = picker(3);
    const gears = new Set();
    let hasFraction = false;
    for (let slice = 0; slice < 150; slice++) {
      const cycles = 1 + pick(sliced.system.clocks.gear > 1 ? 60_000 : 4000);
      sliced.runCycles(cycles, Infinity, false);
      gears.add(Math.round(sliced.system.clocks.gear * 4) / 4);
      hasFraction ||= sliced.cycles % 1 !== 0;
      if (slice % 5 === 0) sliced = new Tmp91c815({ engine, resume: sliced.save() });
    }
    whole.runCycles(sliced.horizon - whole.horizon, Infinity, false);
    expectSameSnapshot(sliced.save(), whole.save());
    expect([gears, hasFraction, messagesOf(whole)]).toEqual([new Set([0.25, 1, 125]), true, []]);
  });

  it('steps back to the same states', () => {
    const mcu = start(engine);
    const debug = new Debugger(mcu);
    for (const time of ['1200us', '1ms', '9ms', '30ms', '40ms']) {
      debug.continue(time);
      debug.step();
      const states = Array.from({ length: 4 }, () => {
        const before = mcu.save();
        debug.step();
        return before;
      });
      for (const state of states.toReversed()) {
        debug.stepBack();
        expectSameSnapshot(mcu.save(), state);
      }
    }
  });
});

// A user's code runs in the middle of hot firmware. It must see, and leave behind, the same machine on both engines.
import { describe, expect, it } from 'vitest';
import { PeripheralStub, recordTrace } from '../../../runtime/index.js';
import { builtInPeripherals } from '../../../runtime/peripherals/index.js';
import { boot, ENGINES } from '../firmware.js';

/** An interrupt after every 2,040 clocks. */
const TIMER = 'ld (TA01MOD),1\n ld (TA0REG),255\n ld (INTETA01),4\n ld (TA01RUN),5';

const timerLine = ({ interrupts }) => interrupts.lines.find(({ description }) => description.name === 'INTTA0');

describe.each(ENGINES)('on the %s', (engine) => {
  it('a trace that a listener starts begins with the next instruction', () => {
    const mcu = boot('ld (P7CR),1\nloop: chg 0,(P7)\n inc 1,xwa\n jr loop', { engine });
    const lines = [];
    let edges = 0;
    mcu.pins.P70.watch(() => ++edges === 1000 && recordTrace(mcu, (line) => lines.push(line)));
    mcu.run({ instructions: 1 + 3 * 1100 });
    expect(lines[0]).toMatch(/inc/i);
  });

  it('a line is `entering` while the CPU acknowledges it', () => {
    const seen = [];
    class Watchdog extends PeripheralStub {
      line = timerLine(this.services);
      constructor(layout, services) {
        super(layout, services);
        this.line.onCleared(() => seen.push(services.interrupts.entering === this.line));
      }
      onWriteWDMOD() {
        if (this.services.interrupts.entering) seen.push(false);
      }
    }
    const code = `${TIMER}\n ei 0\nloop: jr loop\ntick: ld (WDMOD),0\n reti`;
    boot(code, { engine, vectors: { [0x4c]: 'tick' }, peripherals: { Watchdog } }).run('20ms');
    expect(new Set(seen)).toEqual(new Set([true]));
  });

  it("a bus master may take its level from its trigger's", () => {
    let transfers = 0;
    class Watchdog extends PeripheralStub {
      triggers = [timerLine(this.services)];
      constructor(layout, services) {
        super(layout, services);
        services.bus.addMaster(this);
      }
      onReset() {
        this.services.bus.requestsChanged();
      }
      requestedLevel() {
        const [{ requested, level }] = this.triggers;
        return requested ? level : undefined;
      }
      transfer() {
        this.triggers[0].acknowledge();
        return ++transfers;
      }
    }
    const wait = 'wait: bit 3,(INTETA01)\n jr z,wait\n ld (TA01RUN),0';
    const code = `ei 5\n ${TIMER}\n${wait}\n ld (INTETA01),6\nloop: jr loop`;
    boot(code, { engine, peripherals: { Watchdog } }).run('1ms');
    expect(transfers).toBe(1);
  });

  it('a hook that throws leaves no cached register behind', () => {
    let value = 1;
    class Watchdog extends PeripheralStub {
      peekWDMOD() {
        return value;
      }
      hooksFor(register) {
        return { ...super.hooksFor(register), steady: true };
      }
    }
    class ClockGenerator extends builtInPeripherals.ClockGenerator {
      hooksFor(register) {
        return register === 'SYSCR0' ? { peek: () => check(), steady: true } : super.hooksFor(register);
      }
    }
    let check = () => 0;
    const mcu = boot('loop: ld a,(WDMOD)\n or (1000h),a\n ld b,(SYSCR0)\n jr loop', {
      engine,
      peripherals: { Watchdog, ClockGenerator },
    });
    mcu.run({ instructions: 4000 });
    check = () => expect.unreachable();
    expect(() => mcu.run('1ms')).toThrow();
    [value, check] = [2, () => 0];
    mcu.cpu.set('PC', mcu.addressOf('loop'));
    mcu.writeMemory(0x1000, [0]);
    mcu.run('1ms');
    expect(mcu.readMemory(0x1000, 1)[0]).toBe(2);
  });
});

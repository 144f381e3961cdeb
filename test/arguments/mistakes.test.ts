// What a user is told after common mistakes in a call.
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { WatchdogStub } from '../../generated/index.js';
import { validate } from '../../generator/index.js';
import { assemble, InputError, readImage, Tmp91c829 } from '../../runtime/index.js';
import { boot } from '../runtime/firmware.js';

const START = 0x200000;

let warn;
beforeEach(() => void (warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined)));
afterEach(() => warn.mockRestore());

function expectRefusal(action, advice) {
  expect(action).toThrow(InputError);
  expect(action).toThrow(advice);
}

it.each([
  ['a number for a time', (mcu) => mcu.run(100), /'100' is not a duration.*\{ instructions: 100 \}/],
  ["an assignment to a register's name", (mcu) => (mcu.cpu.A = 5), "use set('A', value)"],
  ['the same in lower case', (mcu) => (mcu.cpu.xsp = 0x3000), "use set('XSP', value)"],
  ['Infinity for no limit', (mcu) => mcu.run(Infinity), 'give no argument'],
  ['a misspelt limit', (mcu) => mcu.run({ tmie: '1ms' }), 'did you mean time?'],
  ['a misspelt option', () => new Tmp91c829({ stirct: true }), 'did you mean strict?'],
  ['another word for an option', () => new Tmp91c829({ frequency: '20MHz' }), 'did you mean clock?'],
  ['an address for the base', () => readImage(Uint8Array.of(5), { address: 0x1000 }), 'did you mean base?'],
  ['megahertz without a unit', () => new Tmp91c829({ clock: 20 }), "write '20MHz'"],
  ['part of a code', () => new Tmp91c829({ silence: ['write-only'] }), 'did you mean write-only-read?'],
  ['a bare timeout', (mcu) => mcu.runUntilOutput('x', '5ms'), 'write { timeout: "5ms" }'],
  ['loading the path of an image', (mcu) => mcu.load('a.hex'), 'use readImage(readFileSync(path))'],
  ['loading the path of a source', (mcu) => mcu.load('a.asm'), 'use assemble(readFileSync(path))'],
  ['loading bytes', (mcu) => mcu.load(Buffer.of(1)), 'use readImage(bytes)'],
  ['loading a promise', (mcu) => mcu.load(Promise.resolve()), 'put await before it'],
  ['assembling a path', () => assemble('blink.asm'), 'use assemble(readFileSync(path))'],
  ['assembling a path with a space', () => assemble('C:\\My Files\\a.asm'), 'use assemble(readFileSync(path))'],
  ['reading a promise', () => readImage(Promise.resolve()), 'put await before it'],
  ['a pin for its name', (mcu) => mcu.measurePin(mcu.pins.P71), 'write "P71"'],
  ['an async condition', (mcu) => mcu.runUntil(async () => false), 'does not await'],
  ['a condition that gives a promise', (mcu) => mcu.runUntil(() => Promise.resolve(false)), 'does not await'],
  ['a lone byte', (mcu) => mcu.writeMemory(0x1100, 5), 'write [5]'],
  ['a word for a byte', (mcu) => mcu.writeMemory(0x1100, [0x1234]), 'must be a byte'],
  ['text for bytes', (mcu) => mcu.writeMemory(0x1100, 'hi'), 'TextEncoder'],
  ['a register for memory', (mcu) => mcu.writeMemory(0x13, [1]), 'registers are written through sfr'],
  ['reading a field by name', (mcu) => mcu.sfr.TA01RUN.read('TA0RUN'), 'use read().TA0RUN'],
  ['assigning to a level', (mcu) => (mcu.pins.P70.level = 1), 'use drive(level)'],
  ['assigning to a register', (mcu) => (mcu.sfr.TA0REG = 1), 'use TA0REG.write(value)'],
  ['assigning to a field', (mcu) => (mcu.sfr.TA01RUN.TA0RUN = true), 'modify({ TA0RUN: value })'],
  ['a path for the options', () => validate('my-chip.json'), 'write { spec: "my-chip.json" }'],
])('%s is refused, with advice', (_, action, advice) => {
  const mcu = boot(' halt');
  expectRefusal(() => action(mcu), advice);
});

describe('a machine with nothing to start at', () => {
  it('refuses a run without a limit, and names the cause when a wait fails', () => {
    const mcu = new Tmp91c829();
    expectRefusal(() => mcu.run(), 'no firmware is loaded');
    mcu.load(assemble(' org 0ff0000h\n halt'));
    expectRefusal(() => mcu.run(), /no reset vector at 0xFFFF00.*cpu\.set\('PC', 0xFF0000\)/);
    expect(() => mcu.runUntilOutput('x', { timeout: '10us' })).toThrow('no reset vector');
  });

  it('runs once it is told where to start', () => {
    const mcu = new Tmp91c829();
    mcu.load(assemble(' org 0ff0000h\n ld (WDMOD),0\n ld (WDCR),0b1h\n halt'));
    mcu.cpu.set('PC', 0xff0000);
    expect(mcu.run()).toBe('halted');
  });
});

describe('the names of pins', () => {
  it("include their functions', though a list has each pin once", () => {
    const { pins } = new Tmp91c829();
    expect(pins.INT1).toBe(pins.P70);
    expect(pins.TXD0).toBe(pins.P80);
    expect(new Set(Object.values(pins)).size).toBe(Object.keys(pins).length);
  });

  it('give undefined and one warning for a typo', () => {
    const { pins } = new Tmp91c829();
    expect([pins.P7O, pins.P7O, pins.then]).toEqual([undefined, undefined, undefined]);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('no pin P7O; did you mean P70?')]]);
  });
});

describe('a device', () => {
  const attach = (methods) => boot(` ld a,(${START})\n halt`).attach({ start: START, size: 1, ...methods });

  it('is refused if the bus would never call the method that was meant', () => {
    expectRefusal(() => attach({ read: () => 0, wrte: () => 0 }), 'did you mean write?');
    expectRefusal(() => attach({ onRead: () => 0 }), 'did you mean read?');
  });

  it('may have methods of its own', () => {
    attach({ write: () => 0, ready: () => 0, reload: () => 0, seek: () => 0 });
    expect(warn).not.toHaveBeenCalled();
    attach({ write: () => 0, readByte: () => 0 });
    expect(warn).toHaveBeenCalledOnce();
  });

  it('must answer with a number', () => {
    const mcu = boot(` ld a,(${START})\n halt`);
    mcu.attach({ name: 'keys', start: START, size: 1, read: () => Promise.resolve(1) });
    expect(() => mcu.run()).toThrow('a read of keys must give a byte, not a promise');
  });
});

it("warns of a register's name that is read as a member", () => {
  expect(new Tmp91c829().cpu.XHL).toBeUndefined();
  expect(warn.mock.calls).toEqual([[expect.stringContaining("use get('XHL')")]]);
});

describe("a peripheral of the user's", () => {
  it('gets the same clock, interrupt or signal each time that it asks', () => {
    let services;
    class Watchdog extends WatchdogStub {
      constructor(layout, given) {
        super(layout, (services = given));
      }
    }
    new Tmp91c829({ peripherals: { Watchdog } });
    const { clock, interrupt, signal } = services;
    expect(clock('system')).toBe(clock('system'));
    expect(interrupt('INTWD')).toBe(interrupt('INTWD'));
    expect(signal('NMI')).toBe(signal('NMI'));
  });

  it('must extend its stub', () => {
    class Watchdog {
      state = {};
    }
    expectRefusal(() => new Tmp91c829({ peripherals: { Watchdog } }), 'must extend WatchdogStub');
  });

  it.each([
    [(services) => services.clock('sytem'), 'did you mean system?'],
    [(services) => services.clock('system').createEvent(() => 0), 'the name must be text'],
    [
      (services) =>
        services
          .clock('system')
          .createEvent('due', () => 0)
          .scheduleIn('1ms'),
      'a number of ticks',
    ],
    [(services) => services.interrupt('INTWDT'), 'did you mean INTWD?'],
    [(services) => services.report('my-code', 'it broke'), 'the message'],
  ])('is told of a wrong call to the machine: %s', (use, advice) => {
    class Watchdog extends WatchdogStub {
      constructor(layout, services) {
        super(layout, services);
        use(services);
      }
    }
    expectRefusal(() => new Tmp91c829({ peripherals: { Watchdog } }), advice);
  });
});

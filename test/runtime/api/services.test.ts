// A user's peripheral gets the same services as a built-in one. These tests write one of each sort with the public API.
import { describe, expect, it, vi } from 'vitest';
import { assemble, InputError, Machine, PeripheralStub, Tmp91c829 } from '../../../runtime/index.js';
import { builtInPeripherals } from '../../../runtime/peripherals/index.js';
import { derive } from '../../generator/specs.js';
import { busyMachine, expectSameSnapshot } from '../busy-machine.js';
import { boot, ENGINES, sourceOf } from '../firmware.js';

const byte = (offset) => ({ offset, reset: '0x00', fields: { [`VALUE${offset}`]: { bits: '7:0' } } });

let chip;

/** The TMP91C829 with one more peripheral, which has two registers, an interrupt, a two-way pin and an analog pin. */
function extendedChip() {
  const signals = { XOUT: { direction: 'out' }, XIN: { direction: 'in' }, AN8: { direction: 'analog' } };
  const kind = { formatVersion: 1, signals, interrupts: { INTX: {} }, registers: { XCTRL: byte(0), XDATA: byte(1) } };
  const changes = {
    kinds: { Own: 'own.json' },
    peripherals: { OWN: { kind: 'Own', base: '0x0400' } },
    registers: {
      INTEX: {
        peripheral: 'INTC',
        address: '0x9E',
        reset: '0x00',
        fields: { IXC: { bits: '3', access: 'read-only' }, IXM: { bits: '2:0' } },
      },
    },
    interrupts: { INTX: { vector: '0x94', level: 'IXM', flag: 'IXC', releasesHalt: ['IDLE2', 'IDLE1'] } },
    pins: {
      PX0: { direction: 'inout', functions: { XOUT: { out: {} }, XIN: { in: {} } } },
      PX1: { direction: 'in', functions: { AN8: { analog: {} } } },
    },
  };
  return (chip ??= derive(changes, { 'own.json': JSON.stringify(kind) }).chip());
}

function machineWith(Own, code = '', { vectors, ...options } = {}) {
  const mcu = new Machine(extendedChip(), { peripherals: { Own }, ...options });
  mcu.load(assemble(sourceOf(code, { vectors }), { chip: extendedChip() }));
  return mcu;
}

/** The services that a user's peripheral has got, and its machine. */
function capture() {
  let services;
  class Own extends PeripheralStub {
    captured = (services = this.services);
  }
  return { mcu: machineWith(Own), services };
}

describe.each(ENGINES)('on the %s', (engine) => {
  it("every built-in peripheral works the same when it is given as a user's", () => {
    const [builtIn, own] = [{}, builtInPeripherals].map((peripherals) => {
      const mcu = busyMachine({ engine, peripherals });
      mcu.run('10ms');
      return mcu.save();
    });
    expectSameSnapshot(own, builtIn);
  });

  describe("a user's watchdog", () => {
    class Watchdog extends PeripheralStub {
      timeout = this.services.clock('system').createEvent('timeout', () => this.services.reset.request(40));
      onWriteXCTRL() {
        this.timeout.scheduleIn(1000);
      }
      onWriteXDATA() {
        this.services.reset.request();
      }
      onReset() {
        this.timeout.cancel();
      }
    }
    const COUNT_STARTS = ' incw 1,(1000h)\n';
    const starts = (mcu) => mcu.readMemory(0x1000, 1)[0];

    it('resets the chip at its timeout, and holds it for the states that it asks for', () => {
      const mcu = machineWith(Watchdog, `${COUNT_STARTS}arm: ld (XCTRL),1\n jr $`, { engine });
      mcu.runUntilSymbol('arm');
      const armedAt = mcu.states;
      mcu.runUntilSymbol('reset_');
      // The reset waits for the JR under way, which takes 5 states.
      expect(mcu.states - armedAt).toBeGreaterThanOrEqual(1000 + 40);
      expect(mcu.states - armedAt).toBeLessThanOrEqual(1000 + 40 + 5);
      expect(mcu.sfr.XCTRL.peek()).toBe(0);
      mcu.runUntilSymbol('arm');
      expect(starts(mcu)).toBe(2);
    });

    it('leaves firmware that feeds it alone', () => {
      const mcu = machineWith(Watchdog, `${COUNT_STARTS}feed: ld (XCTRL),1\n jr feed`, { engine });
      mcu.run('5ms');
      expect(starts(mcu)).toBe(1);
    });

    it('resets the chip from a write before the next instruction, in hot code too', () => {
      const code = ` ld bc,3000\nloop: ld xhl,1100h\n cp bc,1\n jr nz,go\n ld xhl,XDATA
go: ld (xhl),1\n incw 1,(1000h)\n djnz bc,loop\n halt`;
      const mcu = machineWith(Watchdog, code, { engine });
      mcu.step();
      mcu.runUntilSymbol('reset_');
      expect(Buffer.from(mcu.readMemory(0x1000, 2)).readUInt16LE()).toBe(2999);
    });
  });

  it("a user's port drives its pin as an output, and reads it as an input", () => {
    class Port extends PeripheralStub {
      onReset() {
        this.onWriteXCTRL();
      }
      onRestore() {
        this.onWriteXCTRL();
      }
      onWriteXCTRL() {
        this.services.pins.setFloating(['XOUT'], this.regs.XCTRL.byte === 0);
      }
      onWriteXDATA(level) {
        this.signals.XOUT.set(level);
      }
      peekXDATA() {
        return this.signals.XIN.level;
      }
    }
    const mcu = machineWith(Port, ' ld a,(XDATA)\n ld (XDATA),0\nout: ld (XCTRL),1\n halt', { engine });
    expect(mcu.pins.PX0.floating).toBe(true);
    mcu.pins.PX0.drive(1);
    mcu.runUntilSymbol('out');
    expect([mcu.cpu.get('A'), mcu.pins.PX0.level]).toEqual([1, 1]);
    const asInput = mcu.save();
    mcu.run();
    expect(mcu.pins.PX0.level).toBe(0);
    mcu.restore(asInput);
    expect(mcu.pins.PX0.level).toBe(1);
  });

  it("a user's converter samples and drives voltages", () => {
    class Converter extends PeripheralStub {
      onWriteXCTRL(code) {
        const { voltages } = this.services;
        voltages.set('AN8', (voltages.get('VREFH') * code) / 256);
      }
      peekXDATA() {
        const { voltages } = this.services;
        return Math.round((256 * voltages.get('AN8')) / voltages.get('VREFH'));
      }
    }
    const mcu = machineWith(Converter, ' ld a,(XDATA)\n ld (XCTRL),0c0h\n halt', { engine });
    mcu.analog.VREFH.set(4);
    mcu.analog.AN8.set(1);
    mcu.run();
    expect([mcu.cpu.get('A'), mcu.analog.AN8.volts]).toEqual([0x40, 3]);
  });

  describe("a user's bus master", () => {
    const ABOVE_ANY_MASK = 8;
    class Filler extends PeripheralStub {
      state = { left: 0 };
      constructor(layout, services) {
        super(layout, services);
        services.bus.addMaster(this);
      }
      requestedLevel() {
        return this.state.left > 0 ? ABOVE_ANY_MASK : undefined;
      }
      transfer() {
        this.services.bus.write(0x1100 + --this.state.left, 1, 0xaa);
        return 10;
      }
      onWriteXCTRL(count) {
        this.state.left = count;
        this.services.bus.requestsChanged();
      }
    }
    const fill = (count) => machineWith(Filler, ` ld (XCTRL),${count}\n ld a,(1100h)\n halt`, { engine });

    it('takes the bus before the next instruction, for the states that it says', () => {
      const [idle, busy] = [fill(0), fill(16)];
      for (const mcu of [idle, busy]) mcu.run();
      expect(busy.cpu.get('A')).toBe(0xaa);
      expect([...busy.readMemory(0x110f, 2)]).toEqual([0xaa, 0]);
      expect(busy.states - idle.states).toBe(16 * 10);
    });

    it('goes on from a snapshot that was taken in the middle of its work', () => {
      const whole = fill(200);
      whole.run('60us');
      expect(whole.readMemory(0x1100, 1)[0]).toBe(0);
      const resumed = new Machine(extendedChip(), { engine, peripherals: { Own: Filler }, resume: whole.save() });
      for (const mcu of [whole, resumed]) mcu.run();
      expectSameSnapshot(resumed.save(), whole.save());
    });
  });

  it("a hook's own bus accesses add nothing to the time of the instruction", () => {
    class Summer extends PeripheralStub {
      onWriteXCTRL() {
        const { bus } = this.services;
        bus.write(0x1104, 4, bus.read(0x1104, 4) + 1);
      }
    }
    const code = ' ld bc,3000\nloop: ld (XCTRL),1\n djnz bc,loop\n halt';
    const [plain, summing] = [PeripheralStub, Summer].map((Own) => machineWith(Own, code, { engine }));
    for (const mcu of [plain, summing]) mcu.run();
    expect(Buffer.from(summing.readMemory(0x1104, 4)).readUInt32LE()).toBe(3000);
    expect(summing.states).toBe(plain.states);
  });

  it("a user's MMU switches banks and detects writes, beside the built-in chip selects", () => {
    const banks = [0, 1].map((bank) => ({ bank }));
    const written = [];
    const isBanked = (address) => address >> 16 === 0x10;
    class Own extends PeripheralStub {
      setting = banks[0];
      constructor(layout, services) {
        super(layout, services);
        const routeOf = (at) =>
          isBanked(at) ? { address: (this.setting.bank << 16) | (at & 0xffff), ram: 'BANKS' } : undefined;
        services.memory.addMapper({ rams: { BANKS: 0x20000 }, routeOf });
        const covers = (at) => isBanked(at) && this.setting.bank === 1;
        services.memory.addWriteMonitor({ covers, onAreaWritten: (at) => written.push(at) });
      }
      onWriteXCTRL(value) {
        this.services.memory.remap((this.setting = banks[value & 1]));
      }
    }
    const loop = ' ld bc,1001\nloop: ld (XCTRL),c\n ld (MSAR0),c\n incw 1,(100000h)\n djnz bc,loop';
    const mcu = machineWith(Own, `${loop}\n ld wa,(100000h)\n ld (XCTRL),0\n ld de,(100000h)\n halt`, { engine });
    mcu.run();
    expect([mcu.cpu.get('WA'), mcu.cpu.get('DE'), written.length]).toEqual([501, 500, 1002]);
  });

  it("a user's bus controller sets the waits of external memory", () => {
    const statesOfRead = (waits) => {
      class ChipSelect extends PeripheralStub {
        onReset() {
          this.services.memory.setController({ areaAt: (at) => ({ width: 16, waits: at < 0x800000 ? waits : 0 }) });
          this.services.memory.remap();
        }
      }
      const mcu = boot(' ld wa,(100000h)', { engine, peripherals: { ChipSelect } });
      const before = mcu.states;
      mcu.step();
      return mcu.states - before;
    };
    expect(statesOfRead(3) - statesOfRead(0)).toBe(3);
  });

  it.each([
    ['names its settings', (setting) => setting],
    ['does not name its settings', () => undefined],
  ])("a user's bus controller that %s can switch between them often", (_, nameOf) => {
    const statesWith = (waits) => {
      const settings = [0, waits].map((each) => ({ width: 16, waits: each }));
      class ChipSelect extends PeripheralStub {
        onReset() {
          const { memory, sfr, registers } = this.services;
          const { address } = this.layout.registers.MSAR0;
          const present = () => settings[registers[address] & 1];
          memory.setController({ areaAt: (at) => (at < 0x800000 ? present() : settings[0]) });
          sfr.watch(address, () => memory.remap(nameOf(present())));
          memory.remap();
        }
      }
      const code = ' ld bc,1000\nloop: ld (MSAR0),c\n ld wa,(100000h)\n djnz bc,loop\n halt';
      const mcu = boot(code, { engine, peripherals: { ChipSelect } });
      mcu.run();
      return mcu.states;
    };
    expect(statesWith(3) - statesWith(0)).toBe(500 * 3);
  });

  it("a user's peripheral holds the CPU while time goes on", () => {
    class Stall extends PeripheralStub {
      end = this.services.clocks.states.createEvent('end', () => this.services.bus.holdCpu('STALL', false));
      onWriteXCTRL(states) {
        this.services.bus.holdCpu('STALL', true);
        this.end.scheduleIn(states);
      }
      onRestore() {
        this.services.bus.holdCpu('STALL', this.end.pending);
      }
      isBusy() {
        return this.end.pending;
      }
    }
    const mcu = machineWith(Stall, 'stall: ld (XCTRL),200\nafter: nop', { engine });
    mcu.runUntilSymbol('stall');
    const before = mcu.states;
    mcu.runUntilSymbol('after');
    expect(mcu.states - before).toBe(200);

    mcu.sfr.XCTRL.write(200);
    mcu.reset();
    const resetAt = mcu.states;
    mcu.step();
    expect(mcu.states - resetAt).toBeLessThan(200);
  });

  it("a user's real-time clock ends IDLE1, and can be saved between two cycles of its crystal", () => {
    class Rtc extends PeripheralStub {
      tick = this.services.clocks.createEvent('tick', () => this.interrupts.INTX.request());
      onWriteXCTRL() {
        this.tick.scheduleIn(this.services.clocks.hertz / 32768);
      }
      isBusy() {
        return this.tick.pending;
      }
    }
    const code = ' ld (INTEX),1\n ei 0\n ld (SYSCR2),29h\n ld (XCTRL),1\n halt\nwoken: nop';
    const mcu = machineWith(Rtc, code, { engine, vectors: { 0x94: 'woken' } });
    mcu.runUntil(() => mcu.cpu.halted);
    mcu.restore(mcu.save());
    mcu.runUntilSymbol('woken');
    expect(mcu.diagnostics).toEqual([]);
  });

  it("a user's peripheral hears of standby", () => {
    const heard = [];
    class Own extends PeripheralStub {
      onGated = this.services.clock('system').onGated((running) => heard.push([running, this.services.standby.mode]));
    }
    // HALTM is bits 3:2 of SYSCR2, and 10 is IDLE1.
    machineWith(Own, ' ld (SYSCR2),29h\n halt', { engine }).run();
    expect(heard).toEqual([[false, 'IDLE1']]);
  });
});

describe("a mistake in a user's peripheral is named", () => {
  it.each([
    [({ reset }) => reset.request('22'), /^OWN: reset.request: the duration must be a whole number/],
    [({ bus }) => bus.read(0x1000), /^OWN: bus.read: the size must be 1, 2 or 4/],
    [({ bus }) => bus.addMaster({ transfer: () => 1 }), /^OWN: bus.addMaster: the master.requestedLevel/],
    [({ bus }) => bus.holdCpu('MINE'), /^OWN: bus.holdCpu: the second argument must be true or false/],
    [({ voltages }) => voltages.get('AN9'), /^OWN: voltages.get: the name must be one of AN0/],
    [({ pins }) => pins.setFloating('XOUT', true), /write \["XOUT"\]/],
    [({ pins }) => pins.setFloating(['PX0'], true), /that pin has XOUT, XIN/],
    [
      ({ bus }) => bus.addMaster({ triggers: ['INTX'], requestedLevel() {}, transfer() {} }) ?? bus.requestsChanged(),
      /triggers\[0\] must be a line/,
    ],
    [
      ({ memory }) => memory.setController({ areaAt: () => undefined }) ?? memory.remap(),
      /the result of areaAt must be/,
    ],
    [({ memory }) => memory.addMapper({ routeOf() {}, rams: { A: 100 } }), /rams.A must be a size that is a multiple/],
    [
      ({ memory }) => memory.addMapper({ routeOf: (at) => ({ address: at + 1 }) }) ?? memory.remap(),
      /the result of routeOf.address must be an address with the same low byte/,
    ],
    [({ memory }) => memory.addWriteMonitor({ covers: () => true }), /the monitor.onAreaWritten/],
    [({ memory }) => memory.makeExternal(0x1000, 2), /^OWN: memory.makeExternal: the start/],
    [({ sfr }) => sfr.write(0x10000, 0), /^OWN: sfr.write: the address/],
    [({ standby }) => standby.configure({ mode: 'IDLE3' }), /mode must be one of IDLE2, IDLE1, STOP/],
    [({ clocks }) => clocks.setRates(0), /^OWN: clocks.setRates: the gear/],
    [({ interrupts }) => interrupts.lines[0].setLevel(8), /from 0 to 7/],
    [({ cpu }) => cpu.controlRegister('DMAC9'), /no control register DMAC9/],
  ])('%s', (call, message) => {
    const { services } = capture();
    expect(() => call(services)).toThrow(InputError);
    expect(() => call(services)).toThrow(message);
  });

  it('a misspelt hook, but not a helper with a similar name', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined);
    class Own extends PeripheralStub {
      onWriteXCTL() {}
      onWriteXDATA() {}
      peekFifo() {}
    }
    machineWith(Own);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/has onWriteXCTL, .* did you mean onWriteXCTRL/)]]);
    warn.mockRestore();
  });

  it('a reset that is requested during a reset', () => {
    class Watchdog extends PeripheralStub {
      onReset() {
        this.services.reset.request();
      }
    }
    expect(() => new Tmp91c829({ peripherals: { Watchdog } })).toThrow(/cannot be called during a reset/);
  });

  it('a search for other peripherals before they exist', () => {
    class Own extends PeripheralStub {
      timers = this.services.peripheralsOfKind('Timer8');
    }
    expect(() => machineWith(Own)).toThrow(/peripheralsOfKind cannot be called while constructing/);
  });

  it('an event that schedules itself with no delay', () => {
    const { mcu, services } = capture();
    const event = services.clock('system').createEvent('reload', () => event.scheduleIn(0));
    event.scheduleIn(10);
    expect(() => mcu.run('1ms')).toThrow(/the event OWN.reload is scheduled again and again with no delay/);
  });

  it('an HLE hook that takes over and does nothing', () => {
    const { mcu, services } = capture();
    services.cpu.addHleHook({ covers: (address) => address === mcu.addressOf('reset_'), takeOver: () => true });
    expect(() => mcu.run('1ms')).toThrow(/takeOver returns true, but neither/);
  });

  it('set-up that a resumed machine would not repeat', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined);
    const { mcu, services } = capture();
    mcu.step();
    expect(() => services.memory.setController({ areaAt: () => ({ width: 8, waits: 0 }) })).toThrow(
      /while constructing/,
    );
    services.clock('system').createEvent('late', () => undefined);
    services.pins.setFloating(['XOUT'], true);
    expect(warn.mock.calls.flat()).toEqual([
      expect.stringContaining('call createEvent while constructing'),
      expect.stringContaining('call it from onRestore too'),
    ]);
    warn.mockRestore();
  });

  it('an assignment to a whole register, or to a misspelt field', () => {
    const { regs } = new PeripheralStub(extendedChip().peripherals.at(-1), capture().services);
    expect(() => (regs.XCTRL = 5)).toThrow(/XCTRL/);
    expect(() => (regs.XCTRL.VALU = 5)).toThrow(/VALU/);
  });

  it('a CPU register that is read during an instruction', () => {
    class Own extends PeripheralStub {
      onWriteXCTRL() {
        this.services.cpu.get('XSP');
      }
    }
    expect(() => machineWith(Own, ' ld (XCTRL),1\n halt').run()).toThrow(/cpu.get cannot be called during an/);
  });

  it('a transfer that takes no time, which would never end', () => {
    const { mcu, services } = capture();
    services.bus.addMaster({ requestedLevel: () => 8, transfer: () => undefined });
    services.bus.requestsChanged();
    expect(() => mcu.run('1ms')).toThrow(/transfer\(\) must be a whole number of states from 1 up, not undefined/);
  });
});

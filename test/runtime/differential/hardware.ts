// What a user may add to a machine: a peripheral, a device on the bus, and a board with banked memory.
import { join } from 'node:path';

/** The TMP91C829 with the peripheral of gadget.json. */
export const CHIP_FILE = join(import.meta.dirname, 'chip.json');

export const GADGET_REGISTERS = ['GPLAIN', 'GMIX', 'GSUM', 'GNEXT', 'GTIME', 'GALARM', 'GCOUNT'];

export const gadgetClass = (PeripheralStub) =>
  class Gadget extends PeripheralStub {
    state = { alarms: 0 };
    clock = this.services.clock('system');
    alarm = this.clock.createEvent('alarm', () => {
      this.state.alarms++;
      this.regs.GSUM.DATA ^= 0x80;
      this.services.interrupt('INT5').request();
    });

    onWriteGMIX(value, previous) {
      this.regs.GSUM.DATA = (this.regs.GSUM.DATA * 3 + value + previous + this.clock.ticks) & 0xff;
    }

    onReadGNEXT() {
      this.regs.GNEXT.DATA = (this.regs.GNEXT.DATA + 1) & 0xff;
    }

    peekGTIME() {
      return this.clock.ticks & 0xff;
    }

    onWriteGALARM(value) {
      this.alarm.scheduleIn(1 + value);
    }

    peekGCOUNT() {
      return this.state.alarms & 0xff;
    }

    onReset() {
      this.alarm.cancel();
    }
  };

export const DEVICE = 0x500000;

/** Its bytes depend on the time of every access so far. A write to its last byte drives INT0's pin. */
export const createDevice = (mcu) => ({
  name: 'device',
  start: DEVICE,
  size: 4,
  state: { sum: 0 },
  read(offset) {
    return (this.state.sum = (this.state.sum * 5 + offset + mcu.states) & 0xff);
  },
  write(offset, byte) {
    this.state.sum = (this.state.sum + byte + mcu.states) & 0xff;
    if (offset === 3) mcu.pins.P56.drive(byte & 1);
  },
});

/** Where the images of the two banks of code are loaded, and the window in which either runs. */
export const BANKS = [0x200000, 0x300000];
export const WINDOW = 0x400000;
/** Data behind CS3. Port 2 can give its A16 and A17. */
export const PAGED = 0x100000;

export const BOARD = {
  memory: {
    flash: { kind: 'rom', size: '64KB', chipSelect: 'CS2' },
    first: { kind: 'ram', size: '32KB', chipSelect: 'CS0', start: BANKS[0] },
    second: { kind: 'rom', size: '32KB', chipSelect: 'CS1', start: BANKS[1] },
    paged: { kind: 'ram', size: '256KB', chipSelect: 'CS3' },
  },
};

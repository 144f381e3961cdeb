// Other devices on the I2C bus, which use nothing but the public pins.

const put = (pin, level) => (level ? pin.release() : pin.drive(0));

/** Returns a function that gives the traffic so far: `S`, `P`, and each byte in hex followed by `+` (ACK) or `-`. */
export function monitor({ pins: { SCL, SDA } }) {
  const items = [];
  let bits;
  SDA.watch((level) => {
    if (!SCL.level || (level && !bits)) return;
    items.push(level ? 'P' : 'S');
    bits = level ? undefined : [];
  });
  SCL.watch((level) => {
    if (!level || !bits || bits.push(SDA.level) < 9) return;
    items.push(parseInt(bits.slice(0, 8).join(''), 2).toString(16).padStart(2, '0') + (bits[8] ? '-' : '+'));
    bits = [];
  });
  return () => items.join(' ');
}

/** A slave that acknowledges everything after its address, and sends `replies`. It holds SCL low for `stretch` after each word. */
export function attachSlave({ pins: { SCL, SDA } }, address, { replies = [], stretch } = {}) {
  let role, pulses, word, reply;
  SDA.watch((level) => {
    if (SCL.level) [role, pulses, word] = [level ? undefined : 'address', 0, 0];
  });
  SCL.watch((level) => {
    if (!role) return;
    if (level) {
      if (++pulses <= 8) word = (word << 1) | SDA.level;
      else if (role === 'sending' && SDA.level) role = undefined;
      return;
    }
    if (pulses === 8) {
      if (role === 'address' && word >> 1 !== address) role = undefined;
      return put(SDA, !role || role === 'sending');
    }
    if (pulses === 9) {
      if (role === 'address') role = word & 1 ? 'sending' : 'receiving';
      [pulses, word, reply] = [0, 0, role === 'sending' ? replies.shift() : 0];
      if (stretch) {
        SCL.drive(0);
        SCL.release({ after: stretch });
      }
    }
    put(SDA, role !== 'sending' || (reply >> (7 - pulses)) & 1);
  });
}

/** A master at about 100 kHz, which runs the chip as it goes, and waits while the chip stretches the clock. */
export function masterOf(mcu) {
  const { SCL, SDA } = mcu.pins;
  function rise(level) {
    put(SDA, level);
    mcu.run('5us');
    SCL.release();
    mcu.runUntilPin('SCL', 1, { timeout: '5ms' });
    mcu.run('5us');
  }
  function pulse(level) {
    rise(level);
    const seen = SDA.level;
    SCL.drive(0);
    return seen;
  }
  const shift = (word, bits) => Array.from({ length: bits }, (_, bit) => pulse((word >> (bits - 1 - bit)) & 1));
  return {
    shift,
    start() {
      rise(1);
      SDA.drive(0);
      mcu.run('5us');
      SCL.drive(0);
    },
    stop() {
      rise(0);
      SDA.release();
      mcu.run('50us');
    },
    write: (...words) => words.forEach((word) => shift((word << 1) | 1, 9)),
    read: (isLast) => shift(isLast ? 0x1ff : 0x1fe, 9),
  };
}

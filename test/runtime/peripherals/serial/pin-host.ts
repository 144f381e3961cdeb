// A host for a boot loader, which knows the chip only by the times of the edges at its pins.
const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);

/** Sends 8-bit frames, runs the chip until it waits, and returns the bytes that it has answered. */
export function exchangeOnPins(mcu, rxd, txd, bytes, rate, stopBit = 1) {
  const levels = bytes.flatMap((byte) => [0, ...Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1), stopBit]);
  [...levels, 1].forEach((level, bit) => rxd.drive(level, { after: `${Math.round(((bit + 1) * 1e9) / rate)}ns` }));
  const edges = [];
  const leave = txd.watch((level, seconds) => edges.push({ level, seconds }));
  mcu.run();
  leave();

  const answer = [];
  let idleFrom = 0;
  for (const { level, seconds } of edges) {
    if (level === 1 || seconds < idleFrom) continue;
    const sample = (bit) => edges.findLast((edge) => edge.seconds <= seconds + (bit + 1.5) / rate).level;
    answer.push(sample(8) === 1 ? sumOf(Array.from({ length: 8 }, (_, bit) => sample(bit) << bit)) : 'framing error');
    idleFrom = seconds + 9.5 / rate;
  }
  return answer;
}

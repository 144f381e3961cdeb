import { boot, ENGINES } from '../../firmware.js';
import { isRequested, runToState } from '../../probes.js';

export const CHANNELS = ENGINES.flatMap((engine) => [0, 1].map((n) => ({ engine, n })));

/** SCnMOD0. The UART modes are on fSYS, where a bit is 16 states. */
export const [UART7, UART8, UART9] = [0x06, 0x0a, 0x0e];
export const [WU, RXE, CTSE, TB8] = [0x10, 0x20, 0x40, 0x80];
export const BIT = 16;
/** SCnCR. */
export const [ODD, EVEN] = [0x20, 0x60];

/** At the bench's clock a state is 100 ns. */
const CLOCK = '20MHz';
const inStates = (states) => `${states * 100}ns`;

/**
 * Runs firmware up to its HALT, or its label `go`. The channel has its TXD pin and runs on in IDLE2, so a run can end at
 * any state. In `code`, `#` is the channel's number.
 */
export function bench({ engine, n }, code, { outputs = 0x1, standby = 0x81, ...options } = {}) {
  const pins = outputs << (4 * n);
  const setUp = ` ld (P8CR),${pins}\n ld (P8FC),${pins}\n ld (SC#MOD1),${standby}`;
  const source = `${setUp}\n${code}\n${/^go:/m.test(code) ? '' : 'go:'} halt`.replaceAll('#', n);
  const mcu = boot(source, { engine, clock: CLOCK, ...options });
  const go = mcu.images[0].symbols.get('go').value;
  while (mcu.cpu.pc !== go) mcu.run({ instructions: 1 });
  if (!/^go:/m.test(code)) mcu.run({ instructions: 1 });

  const [TXD, RXD, SCLK, STS] = [0, 1, 2, 3].map((bit) => mcu.pins[`P8${4 * n + bit}`]);
  const [BUF, CR, MOD0, MOD1] = ['BUF', 'CR', 'MOD0', 'MOD1'].map((name) => mcu.sfr[`SC${n}${name}`]);
  return {
    ...{ mcu, TXD, RXD, SCLK, CTS: SCLK, STS, BUF, CR, MOD0, MOD1 },
    terminal: mcu.serial(n),
    sent: () => isRequested(mcu, `INTTX${n}`),
    received: () => isRequested(mcu, `INTRX${n}`),
    wait: (states) => runToState(mcu, mcu.states + states),
    /** Reads the flags, which clears them. */
    errors: () => Object.entries(CR.read()).flatMap(([name, set]) => (set && name.endsWith('ERR') ? [name] : [])),
  };
}

/** Collects the state and the new level of each change. */
export function record(mcu, pin) {
  const edges = [];
  pin.watch((level) => edges.push([mcu.states, level]));
  return edges;
}

/** Drives levels such as `'0 10100101 1'` on a pin, from now, and leaves the last one there. */
export function play(pin, levels, statesEach = BIT) {
  [...levels.replaceAll(' ', '')].forEach((level, index) =>
    pin.drive(Number(level), { after: inStates(index * statesEach) }),
  );
}

/** The edges that `play` would make on an idle line, with times counted from the first edge. */
export function edgesOf(levels, statesEach = BIT) {
  const bits = [...levels.replaceAll(' ', '')].map(Number);
  return bits.flatMap((level, index) => (level === (bits[index - 1] ?? 1) ? [] : [[index * statesEach, level]]));
}

export const fromFirst = (edges) => edges.map(([state, level]) => [state - edges[0][0], level]);

/** The results of `check` one state before `state`, and at `state`. */
export const around = (mcu, state, check) => [state - 1, state].map((each) => (runToState(mcu, each), check()));

/** Firmware that sends `count` bytes from XHL on. It sends each byte as soon as the transmit flag is set. */
export const sender = (count) => `
        ld      bc,${count}
next:   ld      a,(xhl+)
        ld      (SC#BUF),a
busy:   bit     7,(INTES#)
        jr      z,busy
        ld      (INTCLR),22h+2*#
        djnz    bc,next`;

/** Firmware that stores each byte, and then SCnCR, at XDE on. */
export const RECEIVER = `
        ld      xde,1000h
go:     bit     3,(INTES#)
        jr      z,go
        ld      a,(SC#BUF)
        ld      w,(SC#CR)
        ld      (xde+),wa
        jr      go`;

export function receivedBy({ mcu }) {
  const log = [...mcu.readMemory(0x1000, mcu.cpu.get('XDE') - 0x1000)];
  return { bytes: log.filter((_, index) => index % 2 === 0), flags: log.filter((_, index) => index % 2 === 1) };
}

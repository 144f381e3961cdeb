import { describe, expect, it } from 'vitest';
import { pulse, reportsOf, running } from '../rules.js';
import { CHANNELS } from './bench.js';

const SEND = 'ld (SC#BUF),55h';
const SENT = 'busy: bit 7,(INTES#) | jr z,busy';
/** On fSYS. */
const [UART8, UART9] = ['ld (SC#MOD0),0ah', 'ld (SC#MOD0),0eh'];
const FULL_DUPLEX = 'ld (BR#CR),4 | ld (SC#MOD1),41h | ld (SC#MOD0),20h';
const ON_FC16 = 'ld (SYSCR0),0a2h';

describe.each(CHANNELS)('what serial channel $n forbids ($engine)', ({ engine, n }) => {
  const clockPin = `P8${4 * n + 2}`;

  /** The channel has its TXD pin. `#` is its number. */
  function reportsAfter(code, prepare = () => {}) {
    const route = `ld (P8CR),${1 << (4 * n)} | ld (P8FC),${1 << (4 * n)}`;
    const mcu = running(`${route} | ${code}`.replaceAll('#', n), { engine, pins: { [clockPin]: 1 } });
    prepare(mcu);
    mcu.run('2ms');
    return reportsOf(mcu);
  }

  // Each row: the message, firmware that breaks the rule, and the nearest firmware that keeps it.
  it.each([
    [
      /BR.CK selects T0, which cannot be used unless SYSCR0.PRCK selects fFPH/,
      `ld (BR#CR),5 | ld (SC#MOD0),9 | ${ON_FC16} | ${SEND}`,
      `ld (BR#CR),15h | ld (SC#MOD0),9 | ${ON_FC16} | ${SEND}`,
    ],
    [/BR.CK selects T0/, `${ON_FC16} | ld (BR#CR),5 | ${SEND}`, `${ON_FC16} | ${UART8} | ${SEND}`],
    [
      /PE is 1, but only a UART with 7 or 8/,
      `ld (SC#CR),20h | ${UART9} | ${SEND}`,
      `ld (SC#CR),20h | ${UART8} | ${SEND}`,
    ],
    [/PE is 1, but only a UART with 7 or 8/, `ld (SC#CR),20h | ${SEND}`, `ld (SC#CR),40h | ${SEND}`],
    [
      /CR.PE changed while a byte was being sent/,
      `${UART8} | ${SEND} | ld (SC#CR),20h`,
      `${UART8} | ${SEND} | ${SENT} | ld (SC#CR),20h`,
    ],
    [
      /CR.EVEN changed while/,
      `${UART8} | ld (SC#CR),20h | ${SEND} | ld (SC#CR),60h`,
      `${UART8} | ${SEND} | ld (SC#CR),40h`,
    ],
    [
      /MOD0.TB8 changed while/,
      `${UART9} | ${SEND} | set 7,(SC#MOD0)`,
      `${UART9} | set 7,(SC#MOD0) | ${SEND} | ${SENT} | res 7,(SC#MOD0) | ${SEND}`,
    ],
    [/CR.OERR was tested alone/, 'again: bit 4,(SC#CR) | jr again', 'again: ld a,(SC#CR) | bit 4,a | jr again'],
    [/CR.FERR was tested alone/, 'ldcf 2,(SC#CR)', 'bit 7,(SC#CR)'],
    [
      /INTRX. is enabled in full duplex/,
      `${FULL_DUPLEX} | ld (INTES#),11h | ${SEND}`,
      `${FULL_DUPLEX} | ld (INTES#),10h | ${SEND}`,
    ],
    [
      /BUF was written in full duplex before its last byte was read/,
      `${FULL_DUPLEX} | ${SEND} | ${SENT} | ${SEND}`,
      `${FULL_DUPLEX} | ${SEND} | ${SENT} | ld a,(SC#BUF) | ${SEND}`,
    ],
  ])('reports %s', (message, wrong, right) => {
    const reports = reportsAfter(wrong);
    expect(reports).toEqual([expect.stringMatching(message)]);
    expect(reports).toEqual([expect.stringMatching(/^forbidden-setting/)]);
    expect(reportsAfter(right)).toEqual([]);
  });

  it.each([
    ['7 bits', `ld (SC#MOD0),5 | ld (SC#CR),60h | ld (BR#CR),25h | ${SEND}`],
    ['8 bits', 'ld (SC#MOD0),29h | ld (SC#CR),20h | ld (BR#CR),15h | ld a,(SC#CR) | and a,1ch | ld a,(SC#BUF)'],
    ['a master of 9 bits', `ld (SC#MOD0),0aeh | ${SEND} | ${SENT} | res 7,(SC#MOD0) | ${SEND}`],
    [
      'full duplex',
      `ld (INTES#),10h | or (SC#MOD1),0c0h | ld (BR#CR),33h | set 5,(SC#MOD0) | ${SEND} | ${SENT} | ld a,(SC#BUF) | ${SEND}`,
    ],
  ])("has nothing against the data sheets' set-up for %s", (_, code) => {
    expect(reportsAfter(code)).toEqual([]);
  });

  it("lets BRnADDE be set before K, as Toshiba's ROM monitor does", () => {
    expect(reportsAfter(`ld (SC#MOD0),29h | ld (BR#CR),47h | ld (BR#ADD),3 | ${SEND}`)).toEqual([]);
  });

  it("reports a slave's TXD that is not open-drain", () => {
    const call = (mcu) => mcu.serial(n).send([1], { ninthBit: true });
    const slave = 'ld (SC#MOD0),3eh';
    expect(reportsAfter(slave, call)).toEqual([
      expect.stringMatching(`TXD${n} must be open-drain; set ODE.ODE8${4 * n}`),
    ]);
    expect(reportsAfter(`ld (ODE),11h | ${slave}`, call)).toEqual([]);
  });

  it.each([
    ['the I/O interface', 'ld (SC#CR),1 | ld (SC#MOD0),20h', 800],
    ['the I/O interface at half speed', 'ld (SYSCR1),1 | ld (SC#CR),1 | ld (SC#MOD0),20h', 1600],
    ['a UART', `ld (SC#MOD0),0bh | ${SEND}`, 200],
  ])('holds SCLK as the clock of %s to its shortest period', (_, code, period) => {
    const reports = [period - 50, period].map((length) =>
      reportsAfter(code, (mcu) => pulse(mcu.pins[clockPin], 100, length - 100, 100)),
    );
    const message = `^forbidden-timing: SCLK${n} had a period of ${period - 50} ns, but needs ${period} ns`;
    expect(reports).toEqual([[expect.stringMatching(message)], []]);
  });
});

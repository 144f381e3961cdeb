// Firmware for the tests of the serial bus interface, written as the data sheets describe each step.
import { boot, ENGINES } from '../../firmware.js';
import { bytesAt } from '../../probes.js';
import { linesOf } from '../rules.js';

const CHIPS = {
  tmp91fy42: { port: 'P6', openDrain: 'ld (ODE),0ch', levels: 'INTES2RTC', vector: 0x94 },
  tmp91c815: { port: 'P7', openDrain: 'ld (P7ODE),6', levels: 'INTES2LCD', vector: 0x78 },
};

export const SETUPS = Object.keys(CHIPS).flatMap((chip) => ENGINES.map((engine) => ({ chip, engine })));

const LOG = 0x2000;

const ROUTINES = `
  wait: bit 4,(SBI0SR) | jr nz,wait | ret
  status: ld a,(SBI0SR) | ld (xix+),a | ret
  data: ld a,(SBI0DBR) | ld (xix+),a | ret
  free: bit 5,(SBI0SR) | jr nz,free | ret
  done: bit 3,(SBI0SR) | jr nz,done | ret`;

/**
 * A chip at 16 MHz that runs `code` and then spins. In the code, `PORT` is the interface's port, `OPEN_DRAIN` makes its
 * pins open drain, and `LEVELS` is the register with the level of INTSBI. `handler` handles that interrupt.
 */
export function bench({ chip, engine }, code, { handler = 'reti', ...options } = {}) {
  const { port, openDrain, levels, vector } = CHIPS[chip];
  const source = `ld xix,${LOG} | ${code} | end_: jr end_ | handler: ${handler} | ${ROUTINES}`
    .replaceAll('PORT', port)
    .replaceAll('OPEN_DRAIN', openDrain)
    .replaceAll('LEVELS', levels)
    .replaceAll('VECTOR', String(vector / 4));
  return boot(linesOf(source), { chip, engine, clock: '16MHz', vectors: { [vector]: 'handler' }, ...options });
}

/** The bytes that the routines `status` and `data` have stored. */
export const logOf = (mcu) => bytesAt(mcu, LOG, mcu.cpu.get('XIX') - LOG);

/** Sets up I2C mode as a slave receiver. The default clock is 60.6 kHz. */
export const i2c = ({ sck = 3, address = 0x11, als = 0 } = {}) => `OPEN_DRAIN | ld (PORTFC),6 | ld (PORTCR),6
  ld (SBI0BR1),80h | ld (SBI0CR1),${0x10 | sck} | ld (I2C0AR),${(address << 1) | als} | ld (SBI0CR2),18h`;

export const start = (word) => `call free | ld (SBI0DBR),${word} | ld (SBI0CR2),0f8h | call wait | call status`;
export const send = (word) => `ld (SBI0DBR),${word} | call wait | call status`;
export const STOP = 'ld (SBI0CR2),0d8h | call free';
export const RELEASE = `ld (SBI0CR2),18h | call free | bit 0,(SBI0SR) | jr z,$-4 | ld b,10 | djnz b,$`;

/** Receives words after the address, and ends with the one-bit word that tells the slave to stop. */
export const receive = (count, sck = 3) =>
  Array.from({ length: count }, (_, index) => {
    const read = index === 0 ? 'ld a,(SBI0DBR)' : 'call data';
    return `${index === count - 1 ? `ld (SBI0CR1),${sck} | ` : ''}${read} | call wait`;
  }).join(' | ') + ` | ld (SBI0CR1),${0x20 | sck} | call data | call wait | ld (SBI0CR1),${0x10 | sck}`;

/** A slave's handler. It logs the status and each word received, and sends 0xC1, 0xC2 and so on. */
export const SLAVE_HANDLER = `push wa | call status | bit 6,a | jr nz,sending | call data | pop wa | reti
  sending: bit 0,a | jr nz,refused | inc 1,e | ld (SBI0DBR),e | pop wa | reti
  refused: ld (SBI0CR2),58h | ld (SBI0CR2),18h | pop wa | reti`;
export const AS_SLAVE = 'ld e,0c0h | ld (SBI0BR0),40h | ld (LEVELS),4 | ei 0 | sleep: halt | jr sleep';

/** Selects SIO mode with this value of SBI0CR1. SCK is an input for the external clock. */
export const sio = (control) => `ld (PORTFC),7 | ld (PORTCR),${(control & 7) === 7 ? 2 : 3} | ld (SBI0BR1),80h
  ld (SBI0CR2),4 | ld (SBI0CR1),${0x40 | control}`;

/** The oscillator cycles at which a pin changes. */
export function edgesOf(mcu, name) {
  const edges = [];
  mcu.pins[name].watch(() => edges.push(mcu.cycles));
  return edges;
}

export const gapsOf = (edges) => edges.slice(1).map((edge, index) => edge - edges[index]);

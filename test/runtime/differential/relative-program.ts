// Random firmware for the TMP91FY42 and the TMP91C815, and the input that their blocks need from the host.
import { chooser } from '../../seeded.js';
import { readChipTable } from '../../reference-data.js';
import { FLASH_ROUTINE, flashRoutine, OWN_ADDRESS, RelativeStatements, WIRING, writes } from './relative-statements.js';
import { TICKS } from './statements.js';

/** At so slow a clock, a short run has many ticks of the low-speed oscillator. Neither is a multiple of the other. */
export const RELATIVE_CLOCK = '4MHz';

/** Connects the blocks to their pins, starts fs, and copies the flash routine to RAM. `ROUTINES` must follow. */
export const prologue = (chip) => `
        ${writes({ ...WIRING[chip].settings, SYSCR0: 0xe0, SYSCR2: 0x1c })}
        lda     xhl,flash_routine
        lda     xde,${FLASH_ROUTINE}
        ld      bc,flash_routine_end-flash_routine
        ldir`;

export const ROUTINES = `\nflash_routine:${flashRoutine}\nflash_routine_end:\n`;

/** Leaves the blocks running, and sleeps. Of the maskable interrupts, it takes only INTRTC. */
const sleepLoop = (writer) => `
        ${writes(Object.fromEntries(writer.named(/^INTE/).map((name) => [name, name.includes('RTC') ? 0x11 : 0])))}
        ld      (SYSCR2),${writer.of(['1ch', '1ch', '18h'])}
        ei      0
doze:   halt
        inc     1,xiz
        jr      doze`;

/**
 * Loops over statements of a few families. It mixes what it reads into IZ, and what each interrupt meets into RAM. With
 * `sleeps`, it goes through the loops only once.
 */
export function relativeProgram(chip, pick, { sleeps = false } = {}) {
  const writer = new RelativeStatements(chip, pick);
  const { of } = writer;
  const families = [...Array.from({ length: 2 + pick(4) }, () => of(writer.families)), 'anyRegister'];
  const some = (count, from) => Array.from({ length: count }, () => writer.any(from)).join('\n ');
  const level = () => of([0, 0, 1 + pick(6)]);
  const levels = writer.named(/^INTE/).map((name) => [name, 16 * level() + level()]);

  const loop = (_, index) => `
        ld      iy,${of([1, 3, 20])}
loop${index}:
        ${some(2 + pick(8), families)}
        sub     iy,1
        jrl     nz,loop${index}
        ${some(pick(3), writer.families)}`;

  const handlers = { 'RESET/SWI0': 'start', NMI: 'restart' };
  const vectors = readChipTable(chip, 'interrupts').map(({ source }) => handlers[source] ?? 'handler');
  return `
        org     0ff0000h
start:  ld      xsp,3000h
        ld      (WDMOD),0
        ld      (WDCR),0b1h
        ld      (SYSCR1),0
        ld      (B2CS),83h
        ${prologue(chip)}
        ${writes(Object.fromEntries(levels))}

; The host sends an NMI now and then, which frees a program that waits for ever.
restart:
        ld      xsp,3000h
        ld      (SYSCR0),0e0h
        ld      (SYSCR1),0
        ei      0
again:  ${Array.from({ length: 1 + pick(3) }, loop).join('\n')}
        ${sleeps ? sleepLoop(writer) : 'jrl again'}

handler:
        push    xwa
        ld      xwa,(xsp+4)
        add     (${TICKS + 4}),xwa
        rlcw    (${TICKS + 4})
        inc     1,(${TICKS})
        add     a,(SC0BUF)
        add     a,(SC1BUF)
        pop     xwa
        reti
${ROUTINES}
        org     0ffff00h
        dl      ${vectors.join(',')}`;
}

/** Sends a random address and a byte soon, as an I2C master that heeds nobody. It leaves both lines pulled up. */
export function sendOverI2c({ pins: { SDA, SCL } }, pick) {
  const of = chooser(pick);
  const bytes = [of([OWN_ADDRESS, OWN_ADDRESS, OWN_ADDRESS + 1, 0, pick(256)]), of([0xff, pick(256)])];
  const bits = bytes.flatMap((byte) => [...byte.toString(2).padStart(8, '0'), '1']).map(Number);
  const clocked = (bit) => [
    [SCL, 0],
    [SDA, bit],
    [SCL, 1],
  ];
  const [start, step] = [pick(2000), 10 + pick(40)];
  const edges = [[SDA, 1], [SCL, 1], [SDA, 0], ...[...bits, 0].flatMap(clocked), [SDA, 1]];
  edges.forEach(([pin, level], index) => pin.drive(level, { after: `${start + index * step}us` }));
}

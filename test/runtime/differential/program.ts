// Random firmware whose hot loops and interrupt handlers are dense with register accesses. It mixes what it reads, and
// the place and the flags that each interrupt meets, into XIZ and into RAM, so that no difference fades away.
import { BANKS, PAGED, WINDOW } from './hardware.js';
import { BUFFER, FAMILIES, HANDLER_FAMILIES, INTERRUPTS, PATCHED, Statements, TICKS } from './statements.js';

const HANDLERS = 3;
/** Stacks at an odd address, in banked memory, just above code, and just above the registers. */
const STACKS = [0x2f01, 0x2f01, PAGED + 0x800, WINDOW + 0x800, PATCHED + 32, 0x1018];
/** A long instruction at this offset in the window crosses a page. */
const STRADDLING = 0xffd;

/** Starts most peripherals, with short periods. */
function setUp(writer) {
  const { of, pick } = writer;
  const level = () => of([0, 0, 0, 1 + pick(6)]);
  const levels = ['INTE0AD', 'INTE12', 'INTE34', 'INTETA23', 'INTETB0', 'INTES0', 'INTES1', 'INTETC01', 'INTETC23'];
  const settings = [
    ['WDMOD', 0],
    ['WDCR', 0xb1],
    ['WDMOD', of([0, 0, 0, 0x84])],
    ['SYSCR1', 0],
    ['ADMOD1', 0xc0],
    ...Object.entries({ MSAR2: 0xff, MAMR2: 1, B2CS: of([0xc3, 0xc3, 0xc1, 0xc8]) }),
    ...Object.entries({ MSAR0: WINDOW >> 16, MAMR0: 7, B0CS: 0x83, MSAR1: WINDOW >> 16, MAMR1: 3 }),
    ...Object.entries({ MSAR3: PAGED >> 16, MAMR3: 1, B3CS: 0x83, P6FC: 0x0f, P2FC: of([0xfc, 0xff]) }),
    ...['P7', 'P8', 'P9'].flatMap((port) => [
      [`${port}CR`, of([0xff, pick(256)])],
      [`${port}FC`, of([0, pick(256)])],
    ]),
    ['P5FC', of([0, 0x40, 0x58])],
    ...Object.entries({ TA01MOD: of([0x0a, 0x06, 0x09]), TA0REG: 30 + pick(200), TA1REG: 20 + pick(200) }),
    ...Object.entries({ TA23MOD: of([0xe5, 0xd9, 0x85, 0x06]), TA2REG: 1 + pick(60), TA3REG: 64 + pick(190) }),
    ...Object.entries({ TA1FFCR: pick(16), TA3FFCR: pick(16), TB0FFCR: pick(256), TB0MOD: of([0x21, 0x25]) }),
    ...Object.entries({ TB0RG0L: pick(256), TB0RG0H: 0, TB0RG1L: pick(256), TB0RG1H: 1 }),
    ...[0, 1].flatMap((n) => [
      [`BR${n}CR`, 2],
      [`SC${n}MOD1`, 0x81],
      [`SC${n}MOD0`, of([0x2a, 0x29, 0x0a])],
    ]),
    ...levels.map((name) => [name, level() * 16 + level()]),
    ['INTE5', level()],
    ['INTETA01', level() * 16 + 1 + pick(6)],
    ...Object.entries({ TA01RUN: 0x0f, TA23RUN: of([0x0f, 0x8f, 0]), TB0RUN: of([0x0d, 0]), ADMOD0: of([0, 0, 5, 7]) }),
  ];
  return settings.map(([name, value]) => `ld (${name}),${value}`).join('\n ');
}

/** A routine that runs in the window. Both banks have the same layout, so it may switch banks under itself. */
const bankedRoutine = (address, bank, switches) => `
        org     ${address}
        add     iz,${0x1234 << bank}
        ${switches ? `ld (B1CS),83h\n ld (B0CS),${bank ? '83h' : 0}` : ''}
        ld      b,${3 + bank}
        ${bank ? 'rlc' : 'rrc'} 1,xiz
        djnz    b,$-3
        jp      ${WINDOW + STRADDLING}
        org     ${address + STRADDLING}
        xor     xiz,${0x12345678 >> bank}
        ret`;

/** The same table is at 0xFFFE00 too, with other handlers, for programs that move the vectors. */
function vectors(pick) {
  const fixed = { 'RESET/SWI0': 'start', NMI: 'restart', INTRX0: 'received', INTRX1: 'received' };
  const entry = (table, { source, vector }) =>
    ` org ${table + Number(vector)}\n dl ${fixed[source] ?? `handler${pick(HANDLERS)}`}`;
  return [0xfffe00, 0xffff00].flatMap((table) => INTERRUPTS.map((interrupt) => entry(table, interrupt))).join('\n');
}

/** With `board`, the program is for `BOARD`. With `gadget`, it is for the chip in `CHIP_FILE`. */
export function registerProgram(pick, { board, gadget }) {
  const writer = new Statements(pick);
  const { of } = writer;
  // A few families make a program, so that their effects meet often.
  const families = [...Array.from({ length: 1 + pick(5) }, () => of(FAMILIES)), ...(gadget ? ['gadget'] : [])];
  const inHandlers = ['arithmetic', ...families.filter((family) => HANDLER_FAMILIES.includes(family))];
  const some = (count, from) => Array.from({ length: count }, () => writer.any(from)).join('\n ');

  const loop = (_, index) => `
        ld      iy,${of([3, 20, 40, 200])}
loop${index}:
        ${some(1 + pick(8), families)}
        ${of(['', 'calr routine'])}
        sub     iy,1
        jrl     nz,loop${index}
        ${some(pick(2), FAMILIES)}`;

  const handler = (_, index) => `
handler${index}:
        push    xix
        ${of([`ldf ${1 + index}`, 'incf'])}
        ld      xwa,(xsp+4)
        xor     xwa,xwa0
        add     xwa,xbc0
        add     (${TICKS + 4}),xwa
        rlcw    (${TICKS + 4})
        inc     1,(${TICKS})
        ${some(pick(4), inHandlers)}
        pop     xix
        reti`;

  const switches = pick(3) === 0;
  return `
        org     0ff0000h
start:  ld      xsp,3000h
        ${setUp(writer)}
        ${[0, 1, 2, 3].map((channel) => (pick(4) ? '' : writer.armDma(channel))).join('\n ')}
        lda     xhl,patched
        lda     xde,${PATCHED}
        ld      bc,8
        ldir
        ld      (${BUFFER}),xde

; The host sends an NMI now and then, which frees a program that waits for ever.
restart:
        ld      xsp,${pick(3) ? 0x3000 : of(STACKS)}
        ldf     0
        ei      0
again:  ${Array.from({ length: 1 + pick(4) }, loop).join('\n')}
        ${of(['jrl again', 'jrl again', 'jrl again', 'jr $', 'idle: ld (WDCR),4eh\n jr idle'])}

routine:
        ${some(1 + pick(3), families)}
        ret
${Array.from({ length: HANDLERS }, handler).join('\n')}

received:
        push    wa
        ld      a,(SC0BUF)
        ld      w,(SC1BUF)
        add     (${TICKS + 4}),wa
        pop     wa
        reti

patched:
        add     iz,1234h
        ld      (P7),0
        ret
${(board ? BANKS : [WINDOW]).map((address, bank) => bankedRoutine(address, bank, switches)).join('\n')}
${vectors(pick)}`;
}

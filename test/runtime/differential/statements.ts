// Random statements of firmware, in families. A statement is a few lines that may change XWA, XBC, XDE, XHL and XIX.
import { readTable } from '../../reference-data.js';
import { chooser } from '../../seeded.js';
import { DEVICE, GADGET_REGISTERS, PAGED, WINDOW } from './hardware.js';

/** Variables in internal RAM. Each interrupt handler increments the byte `TICKS`. */
export const TICKS = 0x2000;
export const BUFFER = 0x2100;
/** A routine that the program copies to RAM and then changes: `ADD IZ,#`, `LD (P7),#` and `RET`. */
export const PATCHED = 0x2300;

const REGISTERS = readTable('chip/registers.tsv');
export const INTERRUPTS = readTable('chip/interrupts.tsv');

/** A random write to one of these would soon leave the program without its code or its clock. */
const FATAL = /^(P2|P2FC|P5FC|P6|P6FC|MVEC.|B2CS|M[SA][AM]R2|SYSCR.|EMCCR1)$/;
const namesOf = (pattern) => REGISTERS.map(({ name }) => name).filter((name) => pattern.test(name));
const ORDINARY = namesOf(/./).filter((name) => !FATAL.test(name));

const CONDITIONS = ['z', 'nz', 'c', 'nc', 'lt', 'ge', 'ule', 'mi', 'pl', 'ov'];
const BINARY = ['add', 'adc', 'sub', 'sbc', 'and', 'or', 'xor', 'cp'];
const BIT_OPERATIONS = ['bit', 'set', 'res', 'chg', 'tset', 'ldcf', 'stcf', 'xorcf', 'andcf'];
/** The start vectors, which are also the clear codes, of the timers, the transmitters and the AD converter. */
const SOURCES = [0x13, 0x14, 0x15, 0x16, 0x17, 0x1b, 0x1c, 0x22, 0x24, 0x27];
/** Flags that firmware waits for, as a register and a bit. */
const FLAGS = [
  ...['INTETA01', 'INTETA23', 'INTETB0', 'INTES0', 'INTES1'].flatMap((name) => [`3,(${name})`, `7,(${name})`]),
  ...['7,(ADMOD0)', '6,(ADMOD0)', '1,(P7)', '2,(P7)', '5,(P9)', '0,(P8)', '0,(PA)', '0,(DMAR)', '2,(SYSCR0)'],
];

export class Statements {
  labels = 0;

  constructor(pick) {
    this.pick = pick;
    this.of = chooser(pick);
  }

  label = () => `l${this.labels++}`;
  /** A constant, or a value that differs from one round to the next. */
  byte = () => this.of(['a', 'a', 'c', this.pick(256), this.pick(16)]);
  either = (...choices) => this.of(choices)();

  /** An operand for one of these registers, and the lines that must come before it. */
  operand(names) {
    const { of, pick } = this;
    const [name, offset, skip] = [of(names), pick(8), this.label()];
    return of([
      ...Array(5).fill(['', `(${name})`]),
      [`lda xix,${name}+${offset}\n`, `(xix-${offset})`],
      [`lda xix,${name}\n`, '(xix+)'],
      // The pointer goes through memory, so it is no constant.
      [`lda xix,${name}\n ld (${BUFFER}-4),xix\n ld xix,(${BUFFER}-4)\n`, '(xix)'],
      [`lda xix,${name}\n ld e,iyl\n and e,1\n`, '(xix+e)'],
      [`lda xix,${name}\n bit ${pick(6)},iy\n jr z,${skip}\n lda xix,${of([BUFFER, of(names)])}\n${skip}:`, '(xix)'],
    ]);
  }

  /** Any instruction that accesses one of these registers. */
  access(names) {
    const { of, pick, byte } = this;
    const [before, at] = this.operand(names);
    const wide = of(['wa', 'wa', 'xwa']);
    const common = [`ld ${at},${byte()}`, `ld a,${at}\n add iz,wa`, `${of(BIT_OPERATIONS)} ${pick(8)},${at}`];
    const rare = [
      `${of(BINARY)} ${of(['a', 'c', wide])},${at}`,
      `${of(BINARY)} ${at},${byte()}`,
      `${of(['inc 1,', 'dec 2,', 'incw 1,', 'rlc ', 'srl '])}${at}`,
      of([`ld ${at},${wide}`, `ldw ${at},${pick(0x10000)}`]),
      `ld ${wide},${at}\n add xiz,xwa`,
      of([`ex ${at},a`, `push ${at}\n pop a`, `push a\n pop ${at}`, `stcf a,${at}`, `mul wa,${at}`]),
      of([`ld ${at},(${of([BUFFER, 'P7', 'ADREG04H'])})`, `ld (${BUFFER}),${at}`]),
    ];
    return `${before} ${of(pick(3) ? common : rare)}`;
  }

  /** Waits until the test clears the zero flag, or sets it. Most waits give up after a while. */
  poll(test) {
    const { of, pick } = this;
    const [again, done] = [this.label(), this.label()];
    const [met, unmet] = pick(4) ? ['nz', 'z'] : ['z', 'nz'];
    const meanwhile = of(['', '', '', 'nop', 'ld (WDCR),4eh', 'inc 1,xiz', 'chg 0,(P7)']);
    if (pick(8) === 0) return `${again}: ${meanwhile}\n ${test}\n jr ${unmet},${again}`;
    return `ld b,${1 + pick(40)}\n${again}: ${meanwhile}\n ${test}\n jr ${met},${done}
      djnz b,${again}\n${done}: add iz,bc`;
  }

  /** Sets a channel of micro DMA up to move bytes between a register and RAM, which may hold code. */
  armDma(channel) {
    const { of, pick } = this;
    const register = of(['P7', 'P8', 'P9', 'ADREG04L', 'SC1BUF', 'TA2REG', 'TB0CP0L', DEVICE, PAGED]);
    const [source, destination, mode] = of([
      [register, BUFFER, of([0, 1, 2, 5, 20])],
      [BUFFER, register, of([8, 12, 16])],
      [register, PATCHED + 2, 16],
    ]);
    return `lda xwa,${source}\n ldc dmas${channel},xwa\n lda xwa,${destination}\n ldc dmad${channel},xwa
      ld wa,${1 + pick(24)}\n ldc dmac${channel},wa\n ld a,${mode}\n ldc dmam${channel},a
      ld (DMA${channel}V),${of(SOURCES)}`;
  }

  arithmetic() {
    const { of, pick } = this;
    return of([
      `${of(BINARY)} ${of(['a,c', 'c,a', 'wa,iz', 'xiz,xwa', 'a,iyl', `a,${pick(256)}`])}`,
      `${of(['rlc', 'rr', 'sla'])} ${1 + pick(7)},${of(['a', 'c', 'xiz'])}`,
      `${of(BINARY)} ${of([`a,(${BUFFER + pick(8)})`, `(${BUFFER + pick(8)}),a`, `a,(${TICKS})`])}`,
      of(['push f\n pop a\n add iz,wa', `scc ${of(CONDITIONS)},c`, 'adc iz,0', 'ld wa,iz', 'ccf', 'nop']),
    ]);
  }

  port = () => this.access(this.of([['P7'], ['P7', 'P8', 'P9'], ['P1', 'P5', 'PZ', 'PA']]));
  direction = () => this.access(namesOf(/^(P[1789Z](CR|FC)?|ODE)$/));
  anyRegister = () => this.access(ORDINARY);
  gadget = () =>
    this.either(
      () => this.access(GADGET_REGISTERS),
      () => this.poll(`cp a,(${this.of(GADGET_REGISTERS)})`),
    );
  device = () => this.access([DEVICE, DEVICE + 1, DEVICE + 3]);

  watchdog() {
    const { of } = this;
    const rare = [`ld (WDMOD),${of(['80h', '82h', '84h', '0a0h'])}`, 'ld (WDMOD),0\n ld (WDCR),0b1h'];
    return of(['ld (WDCR),4eh', 'ld (WDCR),4eh', 'ld a,4eh\n ld (WDCR),a', of(rare)]);
  }

  interrupts() {
    const { of, pick } = this;
    return this.either(
      () => `ld (INTCLR),${of(SOURCES)}`,
      () => `di\n ld (INTCLR),${of(SOURCES)}\n ${of(['', 'nop'])}\n ei 0`,
      () => this.access(namesOf(/^(INTE|IIMC)/)),
      () => `di\n ${this.arithmetic()}\n ei ${of([0, 0, pick(7)])}`,
      () => `push sr\n ei ${pick(8)}\n ${this.port()}\n pop sr`,
      () => `incf\n ${this.arithmetic()}\n decf`,
      () => of(['swi 3', 'swi 4', 'ldc wa,intnest\n add iz,wa', `ld (MVEC0),${of(['0feh', '0ffh'])}`]),
    );
  }

  converter() {
    const { of, pick } = this;
    return this.either(
      () => `ld (ADMOD0),${of([1, 1, 3, 5, 7, 13, 0])}`,
      () => `ld (ADMOD1),${0xc0 + pick(16)}`,
      () => `ld (ADMOD0),1\n ${this.poll('bit 7,(ADMOD0)')}\n add iz,(ADREG04L)`,
      () => this.access(namesOf(/^ADREG/)),
      () => this.access(namesOf(/^AD/)),
    );
  }

  serial() {
    const { of, pick } = this;
    const n = pick(2);
    return this.either(
      () => `ld (SC${n}BUF),${this.byte()}`,
      () => `ld (SC${n}BUF),a\n ${this.poll(`bit 7,(INTES${n})`)}\n ld (INTCLR),${0x22 + 2 * n}`,
      () => `${this.poll(`bit 3,(INTES${n})`)}\n ld w,(SC${n}CR)\n ld a,(SC${n}BUF)\n add iz,wa`,
      () => `ld (SC${n}MOD0),${of(['2ah', '29h', '28h', '20h', '00h', '6ah', '2eh'])}`,
      () => this.access(namesOf(/^(SC|BR)/)),
    );
  }

  timer8() {
    const { of, pick } = this;
    return this.either(
      () => `ld (TA${pick(6)}REG),${this.byte()}`,
      () => `and a,3fh\n or a,1\n ld (TA2REG),a`,
      () => `ld (TA${of(['01', '23', '45'])}RUN),${of(['0fh', '0fh', '8fh', '07h', '0dh', 0])}`,
      () => `ld (TA${of([1, 3, 5])}FFCR),${pick(16)}`,
      () => this.access(namesOf(/^TA/)),
    );
  }

  timer16() {
    const { of, pick } = this;
    const capture = 'ld (TB0MOD),01h\n ld wa,(TB0CP0L)\n add iz,wa';
    return this.either(
      () => capture,
      () => `${capture}\n add wa,${1 + pick(200)}\n ld (TB0RG${pick(2)}L),wa`,
      () => `ldw (TB0RG${pick(2)}L),${1 + pick(400)}`,
      () =>
        `ld (TB0RUN),0\n ld (TB0MOD),${of(['25h', '21h', '3dh', '35h', '24h'])}\n ld (TB0RUN),${of(['0dh', '8dh'])}`,
      () => this.access(namesOf(/^TB/)),
    );
  }

  dma() {
    const { of, pick } = this;
    const channel = pick(4);
    return this.either(
      () => this.armDma(channel),
      () => `${this.armDma(channel)}\n ld (DMAB),${of([0, 1 << channel])}\n ld (DMAR),${1 << channel}`,
      () => `ldc wa,dmac${channel}\n add iz,wa`,
      () => this.poll(`cp (DMA${channel}V),0`),
    );
  }

  clock() {
    const { of, pick } = this;
    return of([
      `ld (SYSCR1),${pick(3)}`,
      `ld (SYSCR1),${1 + pick(4)}\n ${this.port()}\n ld (SYSCR1),0`,
      'and a,1\n ld (SYSCR1),a',
      `ld (SYSCR0),${of(['0a0h', '0a2h', '0a4h'])}`,
      `ld (EMCCR1),0\n ld (${of(['SYSCR1', 'B0CS'])}),1\n ld (EMCCR1),1fh`,
    ]);
  }

  halt() {
    const { of, pick } = this;
    return `ld (SYSCR2),${pick(8) ? '1ch' : of(['14h', '15h', '18h'])}\n ${of(['ei 0', ''])}\n halt`;
  }

  wait() {
    const { of, pick } = this;
    const again = this.label();
    return this.either(
      () => this.poll(`bit ${of(FLAGS)}`),
      () => this.poll(`ld a,(${of(['INTETA01', 'P7', 'ADMOD0'])})\n and a,${of(['80h', '0ah'])}`),
      () => `ld c,(${TICKS})\n ${this.poll(`cp c,(${TICKS})`)}`,
      () => `ld c,(${TICKS})\n${again}: cp c,(${TICKS})\n jr z,${again}`,
      () => `ld ${of(['b', 'bc'])},${1 + pick(100)}\n djnz b,$`,
      () => `ld bc,${1 + pick(300)}\n${again}: ${of(['nop', ''])}\n djnz bc,${again}`,
      () => `ld c,${1 + pick(60)}\n${again}: ${of(['dec 1,c', 'sub c,1', 'inc 1,c'])}\n jr nz,${again}`,
    );
  }

  /** A loop in which an iteration may or may not do just what the one before did. */
  spin() {
    const { of, pick } = this;
    const source = () => of([TICKS, TICKS, BUFFER, PAGED, 'P7', 'P8', 'P9', 'INTETA01', 'ADMOD0', 'ADREG04H', 'SC0CR']);
    const line = () =>
      of([
        `${of(['ld', 'ld', ...BINARY])} ${of(['a', 'c', 'w', 'wa'])},(${source()})`,
        `${of(['ld', ...BINARY])} ${of(['a,c', 'c,a', 'w,a', 'a,w', 'a,a', 'wa,bc', 'a,1', 'c,80h', 'xwa,xbc'])}`,
        `${of(['bit', 'ldcf', 'xorcf', 'orcf'])} ${pick(8)},(${source()})`,
        `${of(BIT_OPERATIONS)} ${pick(8)},${of(['a', 'c', `(${BUFFER})`, '(P7)'])}`,
        of(['ccf', 'zcf', 'scf', "ex f,f'", 'ex a,c', 'rl 1,a', 'srl 1,c', 'rlc 8,wa', 'extz wa', 'scc c,a', 'daa a']),
        of(['nop', 'ei 0', 'di\n ei 0', 'ld (WDCR),4eh', `ld (${BUFFER}),a`, 'push a\n pop c', 'ldc wa,dmac0']),
      ]);
    const again = this.label();
    const exit = pick(2) ? `cp e,(${TICKS})\n jr z,${again}` : `jr ${of(CONDITIONS)},${again}`;
    return `ld e,(${TICKS})\n${again}: ${Array.from({ length: 1 + pick(3) }, line).join('\n ')}\n ${exit}`;
  }

  /** Changes one byte of an instruction that is just before or just after the store. On a board, that is ROM. */
  patchNearby() {
    const { of, pick } = this;
    const [instruction, offset, mask, bits = 0] = of([
      ['ld c,0', 1, 0xff],
      ['ld c,0', 0, 3, 0x20],
      ['add xiz,12345678h', 2 + pick(4), 0xff],
      ['cp c,55h', 2, 0xff],
      ['cp c,55h', 1, 7, 0xc8],
      ['rlc 3,xiz', 2, 0x0f],
      ['muls bc,3', 2, 0xff],
      [`add iz,(${BUFFER})`, 1, 0x0f],
      [`ld (${BUFFER}),c`, 1, 0x0f],
      ['ld c,(xsp+1)', 1, 0x07],
      ['ld c,(P7)', 1, 1, 0x18],
      ['ld (P7),1', 2, 0xff],
      ['ld (WDCR),4eh', 4, 1, 0x4e],
      ['jr z,$+2\n ccf\n ccf\n ccf', 1, 3],
      ['jr z,$+3\n ccf', 0, 0x0f, 0x60],
      ['nop', 0, 0x12],
    ]);
    const label = this.label();
    const value = of(['iyl', 'izl', `(${TICKS})`]);
    const change = `ld a,${value}\n and a,${mask}\n or a,${bits}\n ld (${label}+${offset}),a`;
    const parts = [change, `${label}: ${instruction}\n adc iz,bc`];
    return (pick(3) ? parts : parts.reverse()).join('\n');
  }

  chipSelect() {
    const { of, pick } = this;
    const timing = () => 0x80 + 8 * pick(2) + pick(4);
    const bank = pick(2);
    const select = `ld (B${1 - bank}CS),0\n ld (B${bank}CS),${of([0x83, timing()])}`;
    const data = of([
      `add iz,(${PAGED + pick(4)})`,
      `ld (${PAGED + pick(4)}),iz`,
      'lda xix,' + PAGED + '\n add (xix),iy',
    ]);
    return of([
      `${select}\n call ${WINDOW}`,
      `call ${WINDOW}`,
      // With a board, the upper half of the window mirrors the lower half.
      `${select}\n ld (${WINDOW + 2 + of([0, 0x8000])}),a\n call ${WINDOW}`,
      `ld (B3CS),${timing()}\n ${data}`,
      `and a,0bh\n or a,80h\n ld (B3CS),a\n ${data}`,
      `ld (MSAR3),11h\n ${data}\n ld (MSAR3),10h`,
      `or a,0fch\n ld (P2),a\n ${data}`,
      `ld (${of(['P2FC', 'P2'])}),${0xfc + pick(4)}`,
      `ld (B2CS),${0x40 + timing()}`,
      data,
    ]);
  }

  selfModifying() {
    const { of, pick } = this;
    const change = of([
      '',
      `ld (${PATCHED + of([2, 3, 6])}),${this.byte()}`,
      `ld (${PATCHED + 2}),iz`,
      `ld (${PATCHED + 5}),${of(['P7', 'P8', 'P7CR', 'TA2REG'])}&0ffh`,
      `and a,7\n add a,0c8h\n ld (${PATCHED + 1}),a`,
      `lda xhl,${of([BUFFER, 'P7'])}\n lda xde,${PATCHED + 2}\n ld bc,${1 + pick(2)}\n ldir`,
    ]);
    return `${change}\n call ${PATCHED}`;
  }

  block() {
    const { of, pick } = this;
    const registers = of(['ADREG04L', 'INTETA01', 'P7', 'TB0CP0L', DEVICE]);
    const [from, to] = pick(3) ? [registers, BUFFER] : [BUFFER, of(['TB0RG0L', 'TA2REG', DEVICE])];
    return `lda xhl,${from}\n lda xde,${to}\n ld bc,${1 + pick(3)}\n ${of(['ldi', 'ldir', 'ldirw', 'cpir'])}`;
  }

  /** A statement of one of these families, or some arithmetic. It may be skipped by a jump. */
  any(families) {
    const { of, pick } = this;
    const lines = pick(4) ? this[of(families)]() : this.arithmetic();
    const skip = this.label();
    return pick(6) ? lines : `jrl ${of(CONDITIONS)},${skip}\n ${lines}\n${skip}:`;
  }
}

/** The families that an interrupt handler may use. They neither wait for an interrupt nor enable one. */
export const HANDLER_FAMILIES = [
  ...['port', 'direction', 'anyRegister', 'device', 'watchdog', 'converter', 'timer8', 'timer16', 'dma', 'clock'],
  ...['selfModifying', 'patchNearby', 'block'],
];
export const FAMILIES = [
  ...HANDLER_FAMILIES,
  ...['interrupts', 'serial', 'halt', 'wait', 'wait', 'spin', 'spin', 'chipSelect', 'chipSelect', 'patchNearby'],
];

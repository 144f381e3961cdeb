// Random statements for the blocks of the TMP91FY42 and the TMP91C815. Random bytes seldom start such a block, so most
// statements follow a sequence of the data sheet, with random settings, and with short periods where there is a choice.
import { readChipTable } from '../../reference-data.js';
import { BUFFER, Statements } from './statements.js';

/** The chip's own address on the I2C bus, shifted left by one. */
export const OWN_ADDRESS = 0xa0;

/** A routine that a program copies to RAM. It sends a command to the flash, and polls its status. */
export const FLASH_ROUTINE = 0x2400;
const FLASH = 0xfc0000;

/** Where the TMP91C815's LOCAL0 to LOCAL3 show their banks. */
const LOCAL_AREAS = [0x100000, 0x400000, 0xc00000, 0x800000];

/** A random write to one of these would soon leave the program without its code or its clock. */
const FATAL = /^(P2|P2FC|P[35]FC|P6FC2?|B2CS|M[SA][AM]R2|SYSCR.|EMCCR[12]|DFMCR.)$/;

export const writes = (values) =>
  Object.entries(values)
    .map(([name, value]) => `ld (${name}),${value}`)
    .join('\n ');

/** What is wired differently on the two chips. `settings` give the blocks their pins. `slowOutputs` have few edges. */
export const WIRING = {
  tmp91fy42: {
    inputs: ['P60', 'P61', 'P62', 'P63', 'P70', 'P73', 'P80', 'P81', 'P84', 'P85', 'P91', 'P92', 'P94', 'PA0', 'PA3'],
    outputs: ['P60', 'P61', 'P62', 'P64', 'P71', 'P72', 'P74', 'P75', 'P82', 'P83', 'P86', 'P87', 'P90', 'P93', 'P96'],
    settings: {
      ...{ ODE: 0x0c, P6FC: 0x1f, P6CR: 0x17, P7FC: 0x36, P7CR: 0x36, P8FC: 0xff, P8CR: 0xcc },
      ...{ P9FC: 0x09, P9CR: 0xc9, P9: 0x3f, PAFC: 0x0f },
    },
    slowOutputs: ['P61', 'P62', 'P90', 'P93'],
    families: ['clockTimer', 'flash', 'timer16'],
  },
  tmp91c815: {
    inputs: ['P70', 'P71', 'P72', 'P76', 'P83', 'P90', 'P91', 'P97', 'PB0', 'PB3', 'PB4', 'PC1', 'PC2', 'PC4'],
    outputs: ['P70', 'P71', 'P72', 'P77', 'PB1', 'PB2', 'PC0', 'PC3', ...[0, 1, 2, 3, 4, 5, 6, 7].map((n) => `PD${n}`)],
    settings: { P7ODE: 0x06, P7FC: 0x87, P7CR: 0x87, PBFC: 0x7e, PBCR: 0x06, PCFC: 0x09, PCCR: 0x09, PDFC: 0xff },
    slowOutputs: ['P71', 'P72', 'PC0', 'PD1', 'PD2', 'PD3', 'PD6', 'PD7'],
    families: ['multiplier', 'calendar', 'melody', 'display', 'banks', 'keys', 'protection'],
  },
};

export class RelativeStatements extends Statements {
  /** Labels start with `prefix`. */
  constructor(chip, pick, prefix = 'l') {
    super(pick);
    this.label = () => `${prefix}${this.labels++}`;
    this.names = [...new Set(readChipTable(chip, 'registers').flatMap(({ name }) => name.split('/')))];
    this.families = [
      'slowMode',
      'i2cMaster',
      'i2cSlave',
      'sio',
      'irda',
      'timer8',
      'converter',
      'sleep',
      ...WIRING[chip].families,
    ];
  }

  named = (pattern) => this.names.filter((name) => pattern.test(name) && !FATAL.test(name));
  delay = (count) => `ld b,${1 + this.pick(count)}\n djnz b,$`;
  /** Mostly the sequence, and sometimes any access to one of the block's registers. */
  mostly = (pattern, ...sequences) => (this.pick(5) ? this.of(sequences) : this.access(this.named(pattern)));

  anyRegister = () => this.access(this.named(/./));

  slowMode() {
    const { of } = this;
    const visit = `ld (SYSCR1),08h\n ${this.access(this.named(/^(TA|SC|SBI|P7$)/))}`;
    const warmUp = `ld (SYSCR0),0e4h\n ${this.poll('bit 2,(SYSCR0)')}`;
    const oscillatorOff = `ld (SYSCR0),60h\n ${of(['nop', 'halt'])}\n ld (SYSCR0),0e4h\n nop`;
    return of([
      `${visit}\n ld (SYSCR1),${of([0, 0, 1])}`,
      `${visit}\n ${oscillatorOff}\n ld (SYSCR1),0`,
      `ld (SYSCR0),0a0h\n ${this.delay(20)}\n ${warmUp}`,
      `ld (SYSCR2),${of(['5ch', '1ch'])}`,
    ]);
  }

  sleep() {
    const { of } = this;
    const mode = of([0x1c, 0x1c, 0x18, 0x19, 0x14]);
    return `${writes({ SYSCR0: of([0xf0, 0xf0, 0xe0, 0xf8]), SYSCR2: mode })}\n ei 0\n halt\n ld (SYSCR1),0`;
  }

  /** Waits for the end of a word on the bus, and mixes the status and the data into the sum. */
  word = () => `${this.poll('ld a,(SBI0SR)\n cpl a\n and a,10h')}\n ld w,(SBI0SR)\n ld a,(SBI0DBR)\n add iz,wa`;

  i2cMaster() {
    const { of, pick } = this;
    const open = writes({ SBI0BR1: 0x80, SBI0BR0: of([0, 0x40]), SBI0CR1: 0x10 + pick(2), SBI0CR2: 0x18 });
    return this.mostly(
      /^(SBI|I2C)/,
      `${open}\n ${writes({ SBI0DBR: pick(256), SBI0CR2: 0xf8 })}\n ${this.word()}`,
      `${open}\n ${writes({ SBI0DBR: pick(256), SBI0CR2: 0xf8 })}`,
      `ld (SBI0DBR),${this.byte()}\n ${this.word()}`,
      `ld (SBI0CR2),0d8h\n ${this.delay(40)}`,
      writes({ SBI0CR2: 0x0a }) + '\n ld (SBI0CR2),09h',
    );
  }

  i2cSlave() {
    const open = writes({ SBI0BR1: 0x80, SBI0BR0: 0x40, SBI0CR1: 0x10, I2C0AR: OWN_ADDRESS, SBI0CR2: 0x18 });
    return this.mostly(/^(SBI|I2C)/, open, this.word(), `${this.word()}\n ld (SBI0DBR),${this.byte()}`);
  }

  sio() {
    const { of, pick } = this;
    const mode = of([0x00, 0x20, 0x30]) + of([0, 1, 7]);
    const open = writes({ SBI0BR1: 0x80, SBI0CR2: 0x04, SBI0CR1: mode, SBI0DBR: pick(256) });
    return this.mostly(
      /^SBI/,
      `${open}\n ld (SBI0CR1),${0x80 + mode}\n ${this.delay(60)}`,
      `ld a,(SBI0DBR)\n add iz,wa\n ld (SBI0DBR),${this.byte()}`,
      `ld (SBI0CR1),${of([0, 0x40]) + mode}`,
    );
  }

  irda() {
    const { of, pick } = this;
    return this.mostly(
      /^(SIRCR|SC|BR)/,
      writes({ BR0CR: 2, SC0MOD1: 0x80, SC0MOD0: of([0x29, 0x2a]), SIRCR: 16 * pick(16) + 1 + pick(4) }),
      `ld (SC0BUF),${this.byte()}\n ${this.delay(60)}`,
      'ld w,(SC0CR)\n ld a,(SC0BUF)\n add iz,wa',
    );
  }

  timer8() {
    const { of, pick } = this;
    const [, low, high] = /(\d)(\d)/.exec(of(this.named(/^TA\d\dRUN$/)));
    return this.mostly(
      /^TA/,
      writes({
        [`TA${low}${high}MOD`]: of([0x05, 0x01, 0x41, 0x81, 0xd1, 0x04]),
        [`TA${low}REG`]: 1 + pick(60),
        [`TA${high}REG`]: of([1, 64 + pick(100)]),
        [`TA${high}FFCR`]: pick(16),
        [`TA${low}${high}RUN`]: of([0x0f, 0x8f, 0x07]),
      }),
    );
  }

  timer16() {
    const { of, pick } = this;
    const timer = `TB${pick(2)}`;
    const start = { [`${timer}MOD`]: 0x21 + 4 * pick(8), [`${timer}FFCR`]: pick(256), [`${timer}RUN`]: of([0x0d, 5]) };
    return this.mostly(
      /^TB/,
      `ldw (${timer}RG0L),${1 + pick(100)}\n ldw (${timer}RG1L),${100 + pick(200)}\n ${writes(start)}`,
      `add iz,(${timer}CP${pick(2)}L)`,
    );
  }

  clockTimer = () => this.mostly(/^RTCCR$/, 'ld (RTCCR),07h', 'ld (RTCCR),07h', `ld (RTCCR),${this.pick(8)}`);

  /** Calls `flashRoutine`. A chip erase is left out, since it would erase the program. */
  flash() {
    const { of, pick } = this;
    const inSector = FLASH + 0x1000 * pick(3) + 2 * pick(4);
    const [command, address, data] = of([
      ...Array(4).fill([0xa0, inSector, pick(0x10000)]),
      [0x80, inSector, 0x30],
      [0x90, FLASH + 2 * pick(3), 0xf0],
      [0xa5, FLASH + 0x77e, of([0xf0, 0x0f])],
    ]);
    return `ld c,${command}\n lda xde,${address}\n ld hl,${data}\n call ${FLASH_ROUTINE}\n add iz,(${inSector})`;
  }

  multiplier() {
    const { of } = this;
    const locked = this.label();
    const start = `${writes({ DFMCR1: 0x0b, DFMCR0: 0x50 })}\n${locked}: bit 5,(DFMCR0)\n jr nz,${locked}`;
    const stop = 'ld (DFMCR0),0c0h\n ld (DFMCR0),0';
    return of([`${start}\n ld (DFMCR0),80h`, `${start}\n ld (DFMCR0),80h\n ${this.delay(99)}\n ${stop}`, stop]);
  }

  calendar() {
    const { of, pick } = this;
    const lastSecond = { SECR: 0x59, MINR: of([0x59, 0]), HOURR: 0x23, DATER: of([0x28, 0x29]), MONTHR: 2 };
    return this.mostly(
      /^(SECR|MINR|HOURR|DAYR|DATER|MONTHR|YEARR|PAGER|RESTR)$/,
      `ld (PAGER),0\n ${writes({ ...lastSecond, RESTR: of([0x80, 0x40, 0xd0]) })}\n ld (PAGER),${of([0x88, 0x8c, 0x98])}`,
      `ld (PAGER),89h\n ld (MINR),${pick(2)}\n ld (PAGER),8ch`,
      'add iz,(SECR)',
    );
  }

  melody() {
    const { of, pick } = this;
    return this.mostly(
      /^(ALM|MEL)/,
      writes({ MELALMC: 0xc1, MELFL: 1 + pick(8), MELFH: 0x80 }),
      writes({ ALM: 1 << pick(8), ALMINT: pick(32), MELALMC: of([0xc0, 0xe0, 0x40, 0x00]) }),
    );
  }

  display() {
    const { of, pick } = this;
    const size = 16 * pick(3) + pick(3);
    const area = { LCDSAL: 0x11, LCDSAH: of([0, 0x10]), LCDSIZE: size, LCDFFP: 64 + pick(60) };
    return this.mostly(
      /^LCD/,
      `${writes({ ...area, EMCCR0: of([0x23, 0x63]) })}\n ld (LCDCTL),${0x81 + 8 * pick(3)}`,
      `ld (LCDCTL),${of([0, 4, 0x80])}`,
      `ld (LCDSAL),0\n ld (${0xfe0 + pick(8)}),a\n add iz,(${0xfe0 + pick(8)})`,
    );
  }

  banks() {
    const { of, pick } = this;
    const area = pick(4);
    const address = LOCAL_AREAS[area] + pick(4);
    const select = `ld (LOCAL${area}),${of([0x80, 0x80, 0]) + pick(8)}`;
    // Code in a bank is only valid until the next switch.
    const code = `ldw (${address}),${0x61de + 0x100 * pick(7)}\n ld (${address + 2}),0eh\n call ${address}`;
    return of([`${select}\n add (${address + 8}),iz`, `${select}\n add iz,(${address + 8})`, `${select}\n ${code}`]);
  }

  keys = () => this.mostly(/^P[9A]/, writes({ P9FC: this.pick(256), PAFC: 0xff, PA: this.pick(256) }), 'add iz,(P9)');

  protection() {
    const { of, pick } = this;
    const keys = 'ld (EMCCR1),5ah\n ld (EMCCR2),0a5h\n ld (EMCCR1),0a5h\n ld (EMCCR2),5ah';
    return of([
      `${keys}\n ld (${of(['SYSCR1', 'LOCAL0', 'B0CS'])}),1\n ${keys}`,
      `ld (EMCCR3),${16 * pick(8)}\n ld (${of([...LOCAL_AREAS, 0xe00000, BUFFER]) + 16}),a\n add iz,(EMCCR3)`,
    ]);
  }
}

/** Gives the flash the command C, then writes HL to (XDE) and polls. It runs in RAM, with interrupts disabled. */
export const flashRoutine = `
        push    sr
        di
        lda     xix,${FLASH}
        ld      (xix+0aaah),0aah
        ld      (xix+554h),55h
        ld      (xix+0aaah),c
        cp      c,80h
        jr      nz,flash_data
        ld      (xix+0aaah),0aah
        ld      (xix+554h),55h
flash_data:
        add     iz,(xde)
        ld      (xde),hl
flash_poll:
        ld      a,(xde)
        add     iz,wa
        xor     a,(xde)
        jr      nz,flash_poll
        pop     sr
        ret`;

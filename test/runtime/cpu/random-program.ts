// Programs with loops, calls and every kind of access, under running timers and micro DMA.

/** Where the programs keep their data: internal RAM, external RAM, and RAM behind CS0. */
export const DATA = [0x2400, 0x100000, 0x200000];
/** A routine in RAM, `ADD XDE,#` and `RET`, whose bytes are changed while the program runs. */
export const PATCHED = 0x2300;

const ROUTINES = 5;
const REGISTERS = [
  ['a', 'w', 'c', 'b', 'e', 'd', 'l', 'h', 'qa', 'rc2'],
  ['wa', 'bc', 'de', 'hl', 'qde', 'rhl1'],
  ['xwa', 'xbc', 'xde', 'xhl', 'xwa3'],
];
const SHORT_REGISTERS = [REGISTERS[0].slice(0, 8), REGISTERS[1].slice(0, 4), REGISTERS[2].slice(0, 4)];
const CONDITIONS = ['z', 'nz', 'c', 'nc', 'lt', 'ge', 'le', 'gt', 'ule', 'ugt', 'mi', 'pl', 'ov', 'nov'];
const BINARY = ['add', 'adc', 'sub', 'sbc', 'and', 'or', 'xor', 'cp', 'ld'];
const SHIFTS = ['rlc', 'rrc', 'rl', 'rr', 'sla', 'sra', 'srl'];

class Writer {
  labels = 0;

  constructor(pick) {
    this.pick = pick;
  }

  of = (choices) => choices[this.pick(choices.length)];
  label = () => `l${this.labels++}`;
  short = (size) => this.of(SHORT_REGISTERS[size]);
  register = (size) => this.of(REGISTERS[size]);
  number = (size) => this.of([0, 1, 2 ** (8 << size) - 1, 2 ** ((8 << size) - 1), this.pick(2 ** (8 << size))]);

  /** XIZ is the frame, and XIX and XIY point into the data. */
  memory() {
    const { of, pick } = this;
    const offset = pick(5) ? 2 * pick(12) : pick(24);
    return of([`(xiz-${offset + 4})`, `(xiz-${offset + 4})`, `(xix+${offset})`, `(xiy+c)`, `(${of(DATA) + offset})`]);
  }

  plain() {
    const { of, pick, short, register, number } = this;
    const [size, narrow] = [pick(3), pick(2)];
    const wide = narrow ? 'w' : '';
    return of([
      () => `${of(BINARY)} ${short(size)},${register(size)}`,
      () => `${of(BINARY)} ${register(size)},${number(size)}`,
      () => `${of(BINARY)} ${short(size)},${this.memory()}`,
      () => `${of(BINARY)} ${this.memory()},${short(size)}`,
      () => `${of(BINARY)}${wide} ${this.memory()},${number(narrow)}`,
      () => `${of(['inc', 'dec'])} ${1 + pick(8)},${register(size)}`,
      () => `${of(['inc', 'dec'])}${wide} ${1 + pick(8)},${this.memory()}`,
      () => `${of(SHIFTS)} ${of(['a', 1 + pick(16)])},${register(size)}`,
      () => `${of(['bit', 'set', 'chg', 'tset', 'ldcf', 'stcf', 'xorcf'])} ${pick(8)},${of([short(0), this.memory()])}`,
      () => `${of(['mul', 'muls', 'div', 'divs'])} ${short(narrow + 1)},${register(narrow)}`,
      () => `scc ${of(CONDITIONS)},${register(narrow)}`,
      () => `${of(['neg', 'cpl'])} ${register(narrow)}`,
      () =>
        of(['ccf', 'zcf', 'scf', 'daa a', "ex f,f'", 'push f\n pop a', 'push sr\n pop de', 'exts xhl', 'bs1f a,hl']),
      () => `push ${short(2)}\n ${this.plain()}\n pop ${short(2)}`,
    ])();
  }

  /** Instructions that make translated code exit, or make the translator discard it. */
  upset() {
    const { of, pick } = this;
    const pointer = of(['xix', 'xiy']);
    const move = (to, count) => `lda xhl,${of(DATA)}\n lda xde,${to}\n ld bc,${count}\n ldir`;
    return of([
      () => `lda ${pointer},${of(DATA) + pick(8)}`,
      // Now and then a pointer is at the very edge of internal RAM, or of CS0.
      () => `ld ${pointer},xwa\n and ${pointer},1fh\n add ${pointer},${of([0x2fe8, 0x1080, 0x20fff0])}`,
      () => of(['incf', 'decf', `ldf ${pick(4)}`]),
      () => of([`ei ${pick(7)}`, 'di\n nop\n ei 0', 'swi 3', 'ei 0\n halt', 'db 1fh']),
      () => `ld (SYSCR1),${pick(3)}`,
      () => `and a,9\n or a,80h\n ld (B0CS),a`,
      () => `ld (${of(['B0CS', 'B2CS'])}),${0x80 + 8 * pick(2) + pick(4)}`,
      () => of(['ld (TB0MOD),01h\n add wa,(TB0CP0L)', 'bit 3,(INTETA01)', 'xor a,(P7)', 'ld (P7),a', 'ld a,(TA0REG)']),
      () => `call ${PATCHED}`,
      () => `ld (${PATCHED + 2 + pick(4)}),a\n call ${PATCHED}`,
      () => `and a,7\n add a,0c8h\n ld (${PATCHED + 1}),a\n call ${PATCHED}`,
      () => `${move(PATCHED + 2, 1 + pick(4))}\n call ${PATCHED}`,
      () => move(of(DATA) + pick(9), 1 + pick(40)),
      () => `ld xhl,xix\n ld bc,${1 + pick(30)}\n cpir`,
    ])();
  }

  /** Calls only go to routines after `routine`. */
  piece(routine, depth, upsets) {
    const { of, pick } = this;
    const [first, second, third] = [this.label(), this.label(), this.label()];
    const inner = () => this.sequence(routine, depth + 1, upsets, 1 + pick(4));
    const callee = () => `r${routine + 1 + pick(ROUTINES - routine - 1)}`;
    const counter = `(xiz-${30 + depth})`;
    if (pick(100) < upsets) return this.upset();
    if (depth === 3 || pick(3)) return this.plain();
    return of([
      () => `jrl ${of(CONDITIONS)},${first}\n ${inner()}\n${first}:`,
      () => `jrl ${of(CONDITIONS)},${first}\n ${inner()}\n jrl ${second}\n${first}: ${inner()}\n${second}:`,
      () => `ld ${counter},${1 + pick(6)}\n${first}: ${inner()}\n dec 1,${counter}\n jrl nz,${first}`,
      // A loop with two ways in.
      () =>
        `ld ${counter},3\n jrl ${of(CONDITIONS)},${second}\n${first}: ${inner()}\n${second}: ${inner()}\n` +
        ` dec 1,${counter}\n jrl nz,${first}`,
      () =>
        `ld b,${1 + pick(9)}\n${first}: ${of(['adc l,(xix+b)', 'rl 1,de', 'add h,l', 'inc 1,a'])}\n djnz b,${first}`,
      () =>
        `lda xhl,${first}\n jr ${of(CONDITIONS)},${third}\n lda xhl,${second}\n${third}: jp (xhl)\n` +
        `${first}: ${inner()}\n${second}:`,
      () => (routine < ROUTINES - 1 ? `call ${of(['t', of(CONDITIONS)])},${callee()}` : 'nop'),
      () => `call ${of(['leaf', 'recurse'])}`,
    ])();
  }

  sequence(routine, depth, upsets, length) {
    return Array.from({ length }, () => this.piece(routine, depth, upsets)).join('\n ');
  }
}

const VECTORS = { 0: 'start', 8: 'back', 12: 'back', 0x4c: 'note', 0x50: 'note', 0x54: 'note', 0xa0: 'rearm' };

export function randomProgram(pick) {
  const writer = new Writer(pick);
  const { of } = writer;
  const upsets = of([0, 2, 6, 15]);
  const routines = Array.from(
    { length: ROUTINES },
    (_, index) => `r${index}: link xiz,-34\n ${writer.sequence(index, 0, upsets, 3 + pick(12))}\n unlk xiz\n ret`,
  );
  return `
        org     ${of([0x1200, 0xff0000, 0xff0000])}
start:  ld      xsp,${of([0x3000, 0x3000, 0x2f01, 0x100800])}
        ld      (WDMOD),0
        ld      (WDCR),0b1h
        ld      (SYSCR1),0
        ld      (B2CS),${of(['83h', '83h', '81h', '88h'])}
        ld      (MSAR0),20h
        ld      (MAMR0),07h
        ld      (B0CS),89h
        ldw     (${PATCHED}),0c8eah
        ld      (${PATCHED + 6}),0eh
        ld      (P7CR),0eh
        ld      (P7FC),02h
        ld      (TA1FFCR),0fh
        ld      (TA01MOD),09h
        ld      (TA0REG),${60 + pick(190)}
        ld      (TA1REG),${20 + pick(60)}
        ld      (TA23MOD),02h
        ld      (TA2REG),${30 + pick(220)}
        ld      (TB0MOD),21h
        ld      (INTETA01),${of(['53h', '11h', '06h'])}
        ld      (INTETC01),02h
        ld      (TA01RUN),0fh
        ld      (TA23RUN),0dh
        ld      (TB0RUN),0dh
        calr    arm
        lda     xix,${DATA[0]}
        lda     xiy,${of(DATA)}
        ei      0
again:  ${routines.map((_, index) => `call r${index}`).join('\n ')}
        add     xwa,9e3779b9h
        xor     xbc,xwa
        jr      again

; Each interrupt folds the place and the flags that it met into a sum.
note:   push    xwa
        ld      xwa,(2380h)
        rlc     3,xwa
        add     xwa,(xsp+4)
        xor     xwa,(xsp+6)
        ld      (2380h),xwa
        pop     xwa
back:   reti
rearm:  push    xwa
        calr    arm
        pop     xwa
        reti
arm:    ld      xwa,2380h
        ldc     dmas0,xwa
        ld      xwa,${of([PATCHED + 2, DATA[0], DATA[2]])}
        ldc     dmad0,xwa
        ld      wa,4
        ldc     dmac0,wa
        ld      a,0
        ldc     dmam0,a
        ld      (DMA0V),15h
        ret
leaf:   ${writer.plain()}
        ret     ${of(CONDITIONS)}
        ${writer.plain()}
        ret
recurse: and    e,7
deeper: ret     z
        dec     1,e
        calr    deeper
        adc     d,e
        ret
${routines.join('\n')}
${Object.entries(VECTORS)
  .map(([offset, label]) => ` org 0ffff00h+${offset}\n dl ${label}`)
  .join('\n')}`;
}

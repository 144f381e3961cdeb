// Random programs whose memory keeps changing under them: by bank switches, or by stores into their own code.
import { sourceOf } from '../firmware.js';

const CODE = 0x200000;
const DATA = 0x400000;
const MIRRORED = 0x600000;
const BANKS = 4;
const BANK_SIZE = 0x10000;

/** Port 2 selects one of four banks in both `code` and `data`. */
export const BANKED_BOARD = {
  memory: {
    boot: { kind: 'rom', size: '64KB', start: 0xff0000 },
    code: { kind: 'ram', size: BANKS * BANK_SIZE, chipSelect: 'CS0', start: CODE },
    data: { kind: 'ram', size: BANKS * BANK_SIZE, chipSelect: 'CS1' },
    other: { kind: 'ram', size: 512, chipSelect: 'CS3' },
    mirrored: { kind: 'ram', size: 512, start: MIRRORED, span: 2048 },
  },
};

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n');

const TIMER = ' ld (TA01MOD),1\n ld (TA0REG),201\n ld (INTETA01),4\n ld (TA01RUN),5\n ei 0';
const withTimer = (code) =>
  sourceOf(`${TIMER}\n${code}\n org 0ff8000h\ntick: add iy,(xsp+2)\n reti`, { vectors: { [0x4c]: 'tick' } });

/** Calls routines and accesses data, most of it near the ends of pages, while it switches every way that there is. */
export function bankingProgram(pick) {
  const any = (...choices) => choices[pick(choices.length)];
  const timing = () => any(0x00, 0x01, 0x03, 0x03, 0x0b);
  const place = () => any(DATA, DATA, MIRRORED, MIRRORED + 0x400, CODE + 0x1000) + any(0, 0xf8, 0x1fc) + pick(8);
  const register = () => any('a', 'wa', 'xwa');
  const selectBank = () => any(` ld (P2),${pick(BANKS)}`, ' inc 1,qizh\n ld a,qizh\n ld (P2),a');
  const access = () =>
    any(
      ` add (${place()}),${register()}\n add xwa,xhl`,
      ` add ${register()},(${place()})\n add xhl,xwa`,
      ` lda xix,${place()}\n calr mix`,
      ` lda xix,${0x1800 + pick(4)}\n calr mix`,
    );
  const starts = [0, 1, 2].map((index) => 0x200 * index + 0xe0 + pick(0x20));
  const steps = [
    selectBank,
    selectBank,
    access,
    access,
    () => ` ld (B0CS),${0x80 | timing()}\n call ${CODE + any(...starts)}`,
    () => ` ld (B0CS),83h\n call ${CODE + any(...starts)}`,
    () => ` ld (${CODE + any(...starts) + 2}),l`,
    () => ` ld (B1CS),${any(0, 0x80, 0x80) | timing()}`,
    () => ` ld (B2CS),${0x80 | timing()}`,
    () => ` ld (MSAR1),${any(0x40, 0x40, 0x50)}`,
    () => ` ld (MAMR1),${any(0x03, 0x07)}`,
    () => ` ld (P6),${any(0x0f, 0x07)}\n ld (P6FC),${any(0x07, 0x07, 0x05)}`,
  ];
  // A routine has the same layout in every bank, so it can switch the bank that it runs in.
  const routines = starts.map((start) => {
    const middle = any(selectBank(), access().replace('calr', 'call'));
    const step = () => ` ${any('add', 'sub', 'xor')} xhl,${pick(1 << 30)}`;
    return times(BANKS, (bank) => {
      const loop = `loop${start}_${bank}`;
      const body = [step(), ' ld b,3', `${loop}:`, times(3, step), middle, times(3, step), ` djnz b,${loop}`];
      return ` org ${CODE + bank * BANK_SIZE + start}\n${body.join('\n')}\n ret`;
    });
  });
  return withTimer(`
        ld      (MSAR0),${CODE >> 16}
        ld      (MAMR0),07h
        ld      (B0CS),83h
        ld      (MSAR1),${DATA >> 16}
        ld      (MAMR1),03h
        ld      (B1CS),83h
        ld      (P6FC),07h
        ld      (P2FC),0fch
again:  ${times(24, () => any(...steps)())}
        jrl     again
mix:    add     (xix),xhl
        add     xhl,(xix+1)
        ret
${routines.join('\n')}`);
}

/** Patches numbers and opcodes in a loop that runs in RAM, and copies overlays over one another. */
export function rewritingProgram(pick) {
  const any = (...choices) => choices[pick(choices.length)];
  const slowly = () => ` ld wa,iz\n srl ${1 + pick(6)},wa`;
  /** Each makes the code that patches an instruction, and that instruction. */
  const patches = [
    (at) => [` ld (${at}+2),xhl`, ` ${any('add', 'xor', 'cp', 'sbc')} xde,12345678h`],
    (at) => [` ld (${at}+${2 + pick(2)}),l`, ` ${any('add de', 'mul xde', 'div xde', 'or de')},1234h`],
    (at) => [` ld (${at}+1),l`, any(' add de,(2800h:16)', ' add (2800h:16),de', ' lda xix,(2800h:16)')],
    (at) => [` ld (${at}+1),l\n ld (${at}+4),e`, ' ld (2800h:16),5\n add de,(2810h)'],
    (at) => [` ld (${at}+1),l\n lda xix,2900h`, any(' add de,(xix+1)', ' ld (xix+1),de')],
    (at) => [` ld a,l\n and a,6\n ld (${at}+1),a`, ` jr ${any('t', 'c')},$+2\n inc 1,de\n inc 2,de\n inc 3,de`],
    (at) => [` ld a,l\n and a,2\n add a,(${at}+3)&255\n ld (${at}+1),a`, ` jp ${at}+3\n inc 1,de`],
    (at) => [` xor (${at}+1),50h`, ' add xde,xhl'],
    (at) => [`${slowly()}\n and a,7\n or a,60h\n ld (${at}+1),a`, ' inc 1,xde'],
    (at) => [`${slowly()}\n and a,1\n mul wa,12h\n ld (${at}),a`, ' nop\n adc de,hl'],
    (at) => [` ld (${at}+2),l`, ' link xix,0\n add de,sp\n unlk xix'],
  ];
  const sites = times(5, (index) => {
    const [patch, instruction] = any(...patches)(`site${index}`);
    // Alignment keeps the patched jump's targets within one value of its high byte.
    const padded = ` jrl site${index}\n align 16\nsite${index}:${instruction}`;
    return `${any(`${patch}\n${padded}`, ` lda xix,2900h\n${padded}\n${patch}`)}\n add xhl,xde\n rlc 3,xhl`;
  });
  const overlayStep = () => any(' inc 1,xhl', ` add xhl,${pick(999)}`, ` xor hl,${pick(999)}`, ' rlc 1,xhl', ' nop');
  const overlays = times(3, (index) => {
    const [before, body] = [1 + pick(2), 1 + pick(5)].map((count) => times(count, overlayStep));
    return ` org ${0xff4000 + index * 64}\n${before}\n ld b,4\nloop${index}:${body}\n djnz b,loop${index}\n ret`;
  });
  const overlayStart = 0x20e0 + pick(0x20);
  const load = () =>
    ` push xhl\n lda xhl,${0xff4000 + pick(3) * 64}\n lda xde,${overlayStart}\n ld bc,24\n ldirw\n pop xhl`;
  return withTimer(`
        jp      again
        org     1000h
again:  inc     1,iz
${sites}
${times(2, () => `${load()}\n call ${overlayStart}`)}
        jrl     again
${overlays}`);
}

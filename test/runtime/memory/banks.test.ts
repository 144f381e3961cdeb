import { describe, expect, it } from 'vitest';
import { MAX_PAGE_TABLES, MAX_VIEWS } from '../../../runtime/memory/arena.js';
import { boot, ENGINES } from '../firmware.js';

const WINDOW = 0x200000;
const BANK_SIZE = 0x10000;
const BANKS = 16;
const ROUNDS = 200;
const TABLES = MAX_PAGE_TABLES - 1;

const boardWith = (kind, size = BANKS * BANK_SIZE) => ({
  memory: {
    boot: { kind: 'rom', size: '64KB', start: 0xff0000 },
    banked: { kind, size, chipSelect: 'CS0', start: WINDOW },
  },
});

/** A window of 64 KB on CS0, whose upper address lines come from port 2. */
const OPEN_WINDOW = ` ld (MSAR0),${WINDOW >> 16}\n ld (MAMR0),07h\n ld (B0CS),83h\n ld (P6FC),05h\n ld (P2FC),0\n`;

/** Runs `body` once in each bank, `ROUNDS` times over. C holds the bank's number. */
const inEveryBank = (body) => `${OPEN_WINDOW}
        ld      iz,${ROUNDS * BANKS}
next:   ld      bc,iz
        and     c,${BANKS - 1}
        ld      (P2),c
        ${body}
        djnz    iz,next
done:   halt
`;

const eachBank = (offset, make) =>
  Array.from({ length: BANKS }, (_, bank) => ` org ${WINDOW + bank * BANK_SIZE + offset}\n${make(bank)}\n`).join('');

const SUM_OF_BANK_NUMBERS = (BANKS * (BANKS - 1)) / 2;

describe.each(ENGINES)('switched banks on the %s', (engine) => {
  function run(code, board) {
    const mcu = boot(code, { engine, board });
    mcu.run();
    return mcu;
  }

  it('each keep their own data, also where an access crosses two pages', () => {
    const mcu = run(inEveryBank(`ld b,0\n add (${WINDOW + 0xff}),bc`), boardWith('ram'));
    for (const bank of [0, 1, 15]) {
      mcu.sfr.P2.write(bank);
      expect(Buffer.from(mcu.readMemory(WINDOW + 0xff, 2)).readUInt16LE()).toBe(bank * ROUNDS);
    }
  });

  it('each run their own code, also where an instruction crosses two pages', () => {
    const routines = eachBank(0xfd, (bank) => ` add xhl,${bank << 16}\n ret`);
    const mcu = run(inEveryBank(`call ${WINDOW + 0xfd}`) + routines, boardWith('rom'));
    expect(mcu.cpu.get('QHL')).toBe(SUM_OF_BANK_NUMBERS * ROUNDS);
  });

  it('go on in the new bank when code switches the bank that it runs in', () => {
    const routines = eachBank(0, (bank) => ` ld (P2),${bank ^ 1}\n add hl,${bank & 1}\n ret`);
    const mcu = run(inEveryBank(`and c,0eh\n ld (P2),c\n call ${WINDOW}`) + routines, boardWith('rom'));
    expect(mcu.cpu.get('HL')).toBe(BANKS * ROUNDS);
  });

  it("have switched by the time that a pin's watcher is called", () => {
    const mcu = boot(inEveryBank('') + eachBank(0, (bank) => ` db ${bank}`), { engine, board: boardWith('rom') });
    mcu.runUntilSymbol('next');
    mcu.run({ instructions: 4 * 100 * BANKS });
    const seen = [];
    mcu.pins.P20.watch(() => seen.push(mcu.readMemory(WINDOW, 1)[0]));
    mcu.run({ instructions: 4 * 3 });
    expect(seen).toEqual([0, 15, 14]);
  });

  it('stop at a breakpoint that is set while another bank is selected', () => {
    const routines = eachBank(0, () => ' nop\n ret');
    const mcu = boot(inEveryBank(`call ${WINDOW}`) + routines, { engine, board: boardWith('rom') });
    mcu.run({ instructions: 10_000 });
    mcu.runUntilSymbol('next');
    const left = mcu.cpu.get('IZ');
    mcu.system.engine.setBreakpoint(WINDOW + 1, true);
    mcu.run();
    expect([mcu.cpu.pc, mcu.cpu.get('IZ')]).toEqual([WINDOW + 1, left]);
  });

  it('report a call into a bank that is erased, although the other banks have code there', () => {
    const routines = eachBank(0, (bank) => (bank === 7 ? '' : ' ret'));
    const skipUntilLast = `cp iz,7\n jr z,enter\n or c,8\n ld (P2),c\nenter: call ${WINDOW}`;
    const mcu = boot(inEveryBank(skipUntilLast) + routines, { engine, board: boardWith('rom') });
    mcu.run({ instructions: 50_000 });
    expect(mcu.diagnostics[0]).toMatchObject({ code: 'runaway', pc: mcu.addressOf('enter') });
  });

  it('keep their data through more mappings than there are page tables', () => {
    const code = `${OPEN_WINDOW}
        ld      iz,${4 * TABLES}
next:   ld      bc,iz
        ld      (P2),c
        srl     4,bc
        ld      (MSAR1),c
        inc     1,(${WINDOW})
        djnz    iz,next
        halt`;
    const mcu = run(code, boardWith('ram'));
    expect(mcu.readMemory(WINDOW, 1)[0]).toBe((4 * TABLES) / BANKS);
  });
});

describe('translated code', () => {
  it('is kept for every bank', () => {
    const routines = eachBank(0, (bank) => ` add hl,${bank}\n add (${WINDOW + 0x1000}),hl\n ret`);
    const mcu = boot(inEveryBank(`call ${WINDOW}`) + routines, { board: boardWith('ram') });
    const { engine } = mcu.system;
    engine.translator.policy.eager = true;
    mcu.run({ instructions: 5000 });
    const regions = [...engine.translator.regions.all];
    mcu.run({ instructions: 15_000 });
    expect(regions.length).toBeGreaterThanOrEqual(BANKS);
    expect(regions.filter((region) => !engine.translator.regions.all.has(region))).toEqual([]);
  });
});

describe('mirrors of RAM', () => {
  it('keep their data through more pages than there are views', () => {
    const span = (MAX_VIEWS + 16) * 256;
    const board = { memory: { ...boardWith('rom').memory, small: { kind: 'ram', size: 256, start: 0x300000, span } } };
    const mcu = boot(` lda xix,300000h\n ld iz,${span / 256}\nnext: incw 1,(xix)\n add xix,256\n djnz iz,next\n halt`, {
      board,
    });
    mcu.run();
    expect(Buffer.from(mcu.readMemory(0x300000, 2)).readUInt16LE()).toBe(span / 256);
  });

  it.each(ENGINES)('show the %s a change that is made to its code through another mirror', (engine) => {
    const board = {
      memory: { ...boardWith('rom').memory, small: { kind: 'ram', size: 256, start: 0x300000, span: 512 } },
    };
    const calls = (label) => ` ld iz,${ROUNDS}\n${label}: call 300100h\n djnz iz,${label}\n`;
    // INC 1,XHL and RET, and then INC 2,XHL.
    const code = ` ldw (300000h),61ebh\n ld (300002h),0eh\n${calls('one')} ld (300001h),62h\n${calls('two')} halt`;
    const mcu = boot(code, { engine, board });
    mcu.run();
    expect(mcu.cpu.get('XHL')).toBe(3 * ROUNDS);
  });
});

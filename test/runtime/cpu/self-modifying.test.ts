import { describe, expect, it } from 'vitest';
import { boot, ENGINES } from '../firmware.js';

const ROUNDS = 2000;
const SUM = (ROUNDS * (ROUNDS + 1)) / 2;

/** A loop in RAM, in which XIZ counts down from `ROUNDS`. */
const loopOf = (body) => ` ld xiz,${ROUNDS}\n jp again\n org 1000h\nagain: ${body}\n djnz iz,again\n halt`;

const PATCHED_ADDEND = loopOf('ld (patched+2),xiz\npatched: add xhl,0');

describe.each(ENGINES)('code that keeps rewriting itself, on the %s', (engine) => {
  function run(code) {
    const mcu = boot(code, { engine });
    mcu.run();
    return mcu;
  }

  it('uses each new immediate, without being decoded again', () => {
    const mcu = boot(PATCHED_ADDEND, { engine });
    const siteNow = () => mcu.system.engine.cache.find(mcu.addressOf('patched'));
    mcu.run({ instructions: 300 });
    const site = siteNow();
    mcu.run();
    expect(mcu.cpu.get('XHL')).toBe(SUM);
    expect(site).toBeDefined();
    expect(siteNow()).toBe(site);
  });

  it('takes a patched displacement as signed', () => {
    const mcu = run(loopOf('lda xix,2000h\n ld wa,iz\n ld (patched+1),a\npatched: inc 1,(xix+1)'));
    // The low byte of the count has each value up to 0D0h eight times, and the others seven times.
    expect([0x207f, 0x1f80, 0x1fff, 0x2080].map((address) => mcu.readMemory(address, 1)[0])).toEqual([8, 8, 7, 0]);
  });

  it('jumps to each new target', () => {
    const mcu = run(loopOf('ld wa,iz\n and a,2\n ld (patched+1),a\npatched: jr t,$+2\n inc 1,xhl'));
    expect(mcu.cpu.get('XHL')).toBe(ROUNDS / 2);
  });

  it('runs each of two opcodes that take turns', () => {
    // ADD XHL,XIZ is EE 83, and SUB XHL,XIZ is EE A3.
    const mcu = run(loopOf('xor (patched+1),20h\npatched: sub xhl,xiz'));
    expect(mcu.cpu.get('XHL')).toBe(ROUNDS / 2);
  });

  it('runs each of two overlays that take turns', () => {
    const load = (name) => `lda xhl,${name}\n lda xde,2000h\n ld bc,8\n ldir\n call 2000h\n`;
    const overlays = '\none: inc 1,xix\n ret\n ds 8\ntwo: nop\n add xiy,xiz\n ret\n ds 8';
    const mcu = run(loopOf(`${load('one')} ${load('two')}`) + overlays);
    expect([mcu.cpu.get('XIX'), mcu.cpu.get('XIY')]).toEqual([ROUNDS, SUM]);
  });

  it('runs each of more instructions than one address keeps', () => {
    // ADD r,(XIX+1) is 8C 01 80+r. ADC, SUB and SBC follow in steps of 10h. Register 7 is L.
    const opcode = 'ld wa,iz\n and a,37h\n or a,80h\n ld (patched+2),a';
    const mcu = boot(loopOf(`lda xix,2000h\n ${opcode}\n rcf\npatched: add l,(xix+1)`), { engine });
    mcu.writeMemory(0x2001, [3]);
    mcu.run();
    // In each 64 rounds, L gets two each of ADD, ADC, SUB and SBC. The 16 rounds that remain give it two ADDs.
    expect(mcu.cpu.get('L')).toBe(2 * 3);
  });

  it('shows observers the numbers that it has now', () => {
    const mcu = boot(PATCHED_ADDEND, { engine });
    mcu.run({ instructions: 2 + 3 * 100 });
    const addends = [];
    mcu.system.sequencer.observe({
      afterInstruction({ executable: { instruction } }) {
        if (instruction.operation === 'ADD') addends.push(instruction.operands[1].value);
      },
    });
    mcu.run({ instructions: 6 });
    expect(addends).toEqual([ROUNDS - 100, ROUNDS - 101]);
  });
});

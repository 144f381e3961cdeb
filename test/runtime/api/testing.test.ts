import { describe, expect, it } from 'vitest';
import { WaitError } from '../../../runtime/index.js';
import { boot, ENGINES } from '../firmware.js';

/** Answers each byte with the next one up, at 36 MHz / 4 / 4 / 16 / 2 = 70312 bps. */
const ECHO = `
        ld      (P8CR),01h
        ld      (P8FC),01h
        ld      (BR0CR),02h
        ld      (SC0MOD0),29h
wait:   bit     3,(INTES0)
        jr      z,wait
        ld      a,(SC0BUF)
        inc     1,a
        ld      (SC0BUF),a
sent:   bit     7,(INTES0)
        jr      z,sent
        ld      (INTCLR),18h
        jr      wait
`;

const ROUTINES = `
main:   ld      xix,1234h
loop:   incw    1,(1000h)
        jr      loop
product: ld     hl,wa
        mul     xhl,bc
        scf
        ret
stacked: ld     a,(xsp+4)
        add     a,(xsp+5)
        retd    2
first:  ld      a,(xhl)
        ret
table:  db      42
stuck:  jr      stuck
`;

describe.each(ENGINES)('testing firmware on the %s', (engine) => {
  describe('step', () => {
    it('runs one instruction, or a count of them', () => {
      const mcu = boot(ROUTINES, { engine });
      expect(mcu.step()).toBe('instructions');
      expect([mcu.cpu.get('XIX'), mcu.cpu.pc]).toEqual([0x1234, mcu.addressOf('loop')]);
      mcu.step(200);
      expect([mcu.readMemory(0x1000, 1)[0], mcu.cpu.pc]).toEqual([100, mcu.addressOf('loop')]);
    });

    it('sleeps until an interrupt comes, and gives up if none can', () => {
      const mcu = boot(' halt\nnmi: ld a,7\n halt', { engine, vectors: { 0x20: 'nmi' } });
      mcu.step();
      expect(mcu.step()).toBe('halted');
      mcu.pins.NMI.drive(0, { at: '1ms' });
      expect(mcu.step()).toBe('instructions');
      expect(mcu.cpu.get('A')).toBe(7);
      expect(mcu.seconds).toBeGreaterThan(0.001);
    });
  });

  describe('runUntilOutput', () => {
    it('compares bytes that are no UTF-8, and gives bytes', () => {
      const mcu = boot(ECHO, { engine });
      mcu.serial0.send([0x00, 0xfd, 0xa4, 0xa4, 0xfe, 0x60, 0xff]);
      expect(mcu.runUntilOutput(Uint8Array.of(0xa5, 0xff))).toEqual(Uint8Array.of(0x01, 0xfe, 0xa5, 0xa5, 0xff));
      expect(mcu.serial0.outputBytes).toHaveLength(5);
      expect(mcu.runUntilOutput('a')).toBe('a');
      mcu.run('1ms');
      expect(mcu.runUntilOutput(Buffer.of(0))).toEqual(Uint8Array.of(0));
    });

    it('shows bytes in hex when they do not come', () => {
      const mcu = boot(ECHO, { engine });
      mcu.serial0.send([0xfd]);
      expect(() => mcu.runUntilOutput(Uint8Array.of(0xff, 0x02), { timeout: '1ms' })).toThrow(
        /waiting for the bytes FF 02 .*channel 0 has sent FE$/s,
      );
    });

    it('stops at the last byte of the text, and gives the output since the last match', () => {
      const mcu = boot(ECHO, { engine });
      mcu.serial0.send('abcdabcd');
      expect(mcu.runUntilOutput('cd')).toBe('bcd');
      expect(mcu.serial0.output).toBe('bcd');
      expect(mcu.runUntilOutput(/c./)).toBe('ebcd');
    });

    it('finds what was sent before the wait began, once', () => {
      const mcu = boot(ECHO, { engine });
      mcu.serial0.send('abab');
      mcu.run('5ms');
      const { cycles } = mcu;
      expect([mcu.runUntilOutput('b'), mcu.runUntilOutput('b')]).toEqual(['b', 'cb']);
      expect(mcu.cycles).toBe(cycles);
      expect(() => mcu.runUntilOutput('b', { timeout: '1ms' })).toThrow(WaitError);
    });

    it('matches characters of several bytes', () => {
      const mcu = boot(ECHO, { engine });
      mcu.serial0.send([0xc1, 0xb4, 0x72]);
      expect(mcu.runUntilOutput('µs')).toBe('µs');
    });

    it('fails at the timeout, showing the output and where the CPU is', () => {
      const mcu = boot(ECHO, { engine });
      const start = mcu.seconds;
      mcu.serial0.send('ab');
      expect(() => mcu.runUntilOutput('OK', { timeout: '5ms' })).toThrow(
        /^timed out after 5ms waiting for "OK" from serial channel 0\n.*running at 0xFF00.. \(wait.*\n {2}\| .*\n.*has sent "bc"/,
      );
      expect(mcu.seconds - start).toBeCloseTo(0.005, 5);
    });

    it('says so when the CPU is halted and the input has not been taken', () => {
      const mcu = boot('  halt', { engine });
      mcu.serial0.send('ab');
      expect(() => mcu.runUntilOutput('OK')).toThrow(/halted in IDLE2[^]*sent nothing[^]*yet to receive 2 bytes/);
    });

    it('fails at the first diagnostic of a strict machine', () => {
      const mcu = boot('  ld a,(WDCR)\n  halt', { engine, strict: true });
      expect(() => mcu.runUntilOutput('OK')).toThrow(/a diagnostic stopped the run[^]*write-only-read: WDCR/);
    });
  });

  describe('runUntilSymbol', () => {
    it('stops before the instruction, each time round', () => {
      const mcu = boot(ROUTINES, { engine });
      for (let count = 0; count < 200; count++) {
        mcu.runUntilSymbol('loop');
        expect([mcu.cpu.pc, mcu.readMemory(0x1000, 1)[0]]).toEqual([mcu.addressOf('loop'), count]);
      }
    });

    describe('at a repeat that interrupts break into', () => {
      const COPYING = `
        ld      (TA01MOD),1
        ld      (TA0REG),100
        ld      (INTETA01),1
        ld      (TA01RUN),5
        ei      0
again:  ld      xhl,1000h
        ld      xde,2000h
        ld      bc,2000
copy:   ldir
        jr      again
tick:   reti`;
      const copier = () => boot(COPYING, { engine, vectors: { 0x4c: 'tick' } });

      it.each([
        ['its start', () => undefined],
        ['its middle', (mcu) => mcu.run('5us')],
        ['the handler', (mcu) => mcu.runUntilSymbol('tick')],
      ])('waits for the next start, from %s', (_, goOn) => {
        const mcu = copier();
        mcu.runUntilSymbol('copy');
        goOn(mcu);
        mcu.runUntilSymbol('copy');
        expect(mcu.cpu.get('BC')).toBe(2000);
      });

      it('does so too while it runs in turns with another machine', () => {
        const mcu = copier();
        mcu.runUntilSymbol('copy');
        mcu.runUntilSymbol('copy', { with: [boot(' halt')] });
        expect(mcu.cpu.get('BC')).toBe(2000);
      });
    });

    it('is already at the first instruction of a new chip', () => {
      const mcu = boot(ROUTINES, { engine, bare: true });
      mcu.runUntilSymbol('reset_');
      expect(mcu.instructions).toBe(0);
    });

    it('does not take a CPU that is halted before the label to have reached it', () => {
      const mcu = boot('  halt\nafter: nop', { engine });
      expect(() => mcu.runUntilSymbol('after', { timeout: '1ms' })).toThrow(/waiting for the CPU to reach .*after/);
    });

    it('suggests the symbol that was meant', () => {
      expect(() => boot(ROUTINES, { engine }).runUntilSymbol('lopo')).toThrow("no symbol 'lopo'; did you mean loop?");
    });
  });

  describe('runUntil', () => {
    it('stops after the instruction that makes the condition true', () => {
      const mcu = boot(ROUTINES, { engine });
      mcu.runUntil(() => mcu.readMemory(0x1000, 1)[0] === 100);
      expect(mcu.cpu.pc).toBe(mcu.addressOf('loop') + 4);
    });

    it('asks while the CPU sleeps', () => {
      const mcu = boot('  halt', { engine });
      mcu.runUntil(() => mcu.seconds >= 0.001);
      expect(mcu.seconds).toBeLessThan(0.001002);
    });

    it('asks only as often as it is told to, and shows the condition when it fails', () => {
      const mcu = boot(ROUTINES, { engine });
      let asked = 0;
      expect(() => mcu.runUntil(() => asked++ < 0, { every: '1ms', timeout: '10ms' })).toThrow(/asked\+\+ < 0/);
      expect(asked).toBe(11);
    });
  });

  describe('call', () => {
    it('gives the registers, the flags and the states', () => {
      const { registers, flags, states, instructions } = boot(ROUTINES, { engine }).call('product', {
        WA: 600,
        BC: 700,
      });
      expect([registers.XHL, flags.C, instructions]).toEqual([420000, true, 4]);
      // LD 2, MUL 14, SCF 2, RET 9.
      expect(states).toBe(27);
    });

    it('lets the firmware go on as it was', () => {
      const mcu = boot(ROUTINES, { engine });
      mcu.run('100us');
      const before = mcu.cpu.getState();
      mcu.call('product', { WA: 3, BC: 4 });
      expect(mcu.cpu.getState()).toEqual(before);
    });

    it('leaves a halted CPU halted', () => {
      const mcu = boot(`  halt\n${ROUTINES}`, { engine });
      mcu.run();
      expect(mcu.call('first', { XHL: 'table' }).registers.A).toBe(42);
      expect(mcu.run()).toBe('halted');
    });

    it('finds a stack on a chip that has not run, and passes arguments on it', () => {
      const mcu = boot(ROUTINES, { engine, bare: true });
      expect(mcu.call('stacked', {}, { stack: [20, 22] }).registers.A).toBe(42);
      expect(mcu.diagnostics).toEqual([]);
    });

    it('fails if the routine does not return', () => {
      expect(() => boot(ROUTINES, { engine }).call('stuck', {}, { timeout: '1ms' })).toThrow(/\(stuck.*\) to return/);
    });

    it('changes nothing if a register is misspelt', () => {
      const mcu = boot(ROUTINES, { engine });
      const before = mcu.cpu.getState();
      expect(() => mcu.call('product', { WA: 1, XLH: 2 })).toThrow(/no register XLH/);
      expect(mcu.cpu.getState()).toEqual(before);
    });
  });
});

/** 7-bit PWM on P71 from fc/8, low for 32 counts of 128; the CPU halts, with nothing to wake it. */
const PWM = `
        ld      (P7FC),02h
        ld      (P7CR),02h
        ld      (TA01MOD),0E1h
        ld      (TA0REG),32
        ld      (TA1FFCR),0Ah
        ld      (TA01RUN),0Dh
        halt
`;

describe.each(ENGINES)('testing pins on the %s', (engine) => {
  it('runUntilPin stops at the edge, or at once if the pin has the level', () => {
    const mcu = boot(PWM, { engine });
    mcu.runUntilPin('P71', 1);
    const rose = mcu.cycles;
    mcu.runUntilPin('P71', true);
    expect(mcu.cycles).toBe(rose);
    mcu.runUntilPin('P71', 0);
    expect(mcu.cycles - rose).toBe(96 * 8);
  });

  it('measurePin gives the period and the duty', () => {
    const period = (128 * 8) / 36e6;
    for (const periods of [1, 10]) {
      const measured = boot(PWM, { engine }).measurePin('P71', { periods });
      expect(measured).toEqual({ period, frequency: 35156.25, duty: 0.75, high: period * 0.75, low: period * 0.25 });
    }
  });

  it('says what a pin that never moves is doing', () => {
    const mcu = boot(PWM, { engine });
    expect(() => mcu.measurePin('P72')).toThrow('waiting for 2 rising edges at P72; 0 came, and it floats');
    expect(() => mcu.runUntilPin('NMI', 0)).toThrow('waiting for NMI to become 0; it is 1');
  });

  it('a wait takes wired machines along, whatever their clocks', () => {
    const mcu = boot(ECHO, { engine });
    const other = boot(ECHO.replace('(BR0CR),02h', '(BR0CR),01h'), { engine, clock: '18MHz' });
    mcu.pins.P80.connect(other.pins.P81);
    other.pins.P80.connect(mcu.pins.P81);
    const lead = other.seconds - mcu.seconds;
    other.run('20us');
    mcu.run('20us');
    mcu.serial0.send('a');
    expect(mcu.runUntilOutput('h', { with: [other] })).toBe('bdfh');
    expect(other.serial0.output).toBe('ceg');
    expect(other.seconds - mcu.seconds).toBeCloseTo(lead, 5);
    expect(() => mcu.runUntilOutput('?', { with: [other], timeout: '1us' })).toThrow('another machine: channel 0');
  });
});

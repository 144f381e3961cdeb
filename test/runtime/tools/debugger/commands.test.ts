import { describe, expect, it } from 'vitest';
import { Debugger } from '../../../../runtime/index.js';
import { busyMachine, expectSameSnapshot } from '../../busy-machine.js';
import { boot } from '../../firmware.js';
import { PROGRAM } from './programs.js';

describe("the debugger's commands", () => {
  function stopped() {
    const mcu = boot(PROGRAM, { vectors: { 4: 'handler' } });
    const d = new Debugger(mcu);
    d.execute('until inner');
    return { mcu, d };
  }

  it.each([
    ['1 + 2 * 3', 7],
    ['(1 + 2) * 3', 9],
    ['0FFh & 0b1010 == 0xA', 1],
    ["'A' | 1 << 5", 0x61],
    ['-7 / 2', -3],
    ['!0 && ~0 >> 28 == 15', 1],
    ['COUNT + 1', 0x1001],
    ['$xsp', 0x3000 - 12],
    ['long[XSP] - returned', 0],
    ['WDMOD.WDTE + IFF', 7],
    ['[B2CS + 1] == B3CS', 1],
  ])('work out %s', (expression, value) => expect(stopped().d.evaluate(expression)).toBe(value));

  describe('show output', () => {
    const ECHO = ` ld (SC0MOD0),29h\n ld (BR0CR),2\nget: bit 3,(INTES0)\n jr z,get\n ld a,(SC0BUF)\n ld (SC0BUF),a
sent: bit 7,(INTES0)\n jr z,sent\n ld (INTCLR),22h\n jr get`;
    function echo(send) {
      const mcu = boot(ECHO);
      const d = new Debugger(mcu);
      send(mcu, d);
      d.continue('60ms');
      return { mcu, d, shown: /^0: (.*)/.exec(d.execute('output'))[1] };
    }

    it.each([
      [[0xa1, 0xc0, 0xff], String.raw`"\xA1\xC0\xFF"`],
      ['25 °C 日本\r\n', String.raw`"25 °C 日本\r\n"`],
      ['\0\x1b\x7f"\\', String.raw`"\x00\e\x7F\"\\"`],
      ['\ufeff\ufffd\u0085', String.raw`"\xEF\xBB\xBF\xEF\xBF\xBD\xC2\x85"`],
      [[0xe6, 0x97, 0x41], String.raw`"\xE6\x97A"`],
    ])('so that no byte is lost: %j', (data, text) => expect(echo((mcu) => mcu.serial0.send(data)).shown).toBe(text));

    it('as send takes it, for every byte', () => {
      const bytes = Array.from({ length: 256 }, (_, byte) => byte);
      const { shown } = echo((mcu) => mcu.serial0.send(bytes));
      expect([...echo((_, d) => d.execute(`send ${shown}`)).mcu.serial0.outputBytes]).toEqual(bytes);
    });

    it('and say when its start is gone', () => {
      const { mcu, d } = echo((mcu) => mcu.serial0.send('abcdef'));
      mcu.serial0.outputLimit = 2;
      expect(d.execute('output')).toContain('0: "ef" (only the last 2 bytes are kept)');
    });
  });

  it('decode a register into its named fields, a write-only one too', () => {
    const { d } = stopped();
    d.execute('set TA01MOD.TA01M = pwm');
    d.execute('set TA0REG = 42');
    expect(d.execute('print ta01mod')).toMatch(/^TA01MOD = 0xC0 \(at 0x0104\)\n {2}7:6 {2}TA01M +3 \(PWM\)\n/);
    expect(d.execute('p TMRA01')).toContain('TA0REG = 0x2A (at 0x0102, write-only)');
  });

  it('show memory, registers, and code with its source', () => {
    const { d } = stopped();
    d.execute('set long[buffer] = 0x0A216948');
    expect(d.execute('x buffer 4')).toMatch(/^001010 {2}48 69 21 0A +Hi!\.\n$/);
    expect(d.execute('info registers')).toContain('XSP=00002FF4');
    expect(d.execute('dis calling 1')).toMatch(
      /^calling:\n {3}FF00.. {2}1E .* CALR inner +; <source>:\d+ {2}calling: calr inner\n$/,
    );
  });

  it('look with no side effect', () => {
    const [looked, left] = [busyMachine(), busyMachine()];
    const [d, other] = [new Debugger(looked), new Debugger(left)];
    for (let round = 0; round < 10; round++) {
      for (const each of [d, other]) each.continue('333us');
      for (const { name } of looked.system.chip.peripherals) d.execute(`print ${name}`);
      for (const command of ['x 0 4096', 'dis 200h', 'bt', 'regs', 'pins', 'who sum', 'output']) d.execute(command);
    }
    for (const each of [d, other]) each.continue('1ms');
    expectSameSnapshot(looked.save(), left.save());
  });

  it('feed serial input, pins and voltages', () => {
    const { mcu, d } = stopped();
    for (const command of ['send 1 "é\\r\\x00"', 'pin int1=1', 'analog AN2 250mV']) d.execute(command);
    expect([mcu.serial1.queued, mcu.pins.P70.level, mcu.analog.AN2.volts]).toEqual([4, 1, 0.25]);
  });

  it('are each explained by help', () => {
    const { d } = stopped();
    const names = [...d.execute('help').matchAll(/^ {2}(\S+)/gm)].map(([, name]) => name);
    expect(names).toEqual(expect.arrayContaining(['step', 'back', 'watch', 'backtrace']));
    for (const name of names) expect(d.execute(`help ${name}`)).toMatch(new RegExp(`^${name}.*\n  \\w`));
  });

  it.each([
    ['setp', /no command 'setp'; did you mean (set|step)\?/],
    ['break innner', "no symbol, register or pin 'innner'; did you mean inner?"],
    ['break inner if B = 1', 'compare with =='],
    ['break inner if', 'ends too soon'],
    ['break 1000000h', 'past the 24-bit address space'],
    ['break other.asm:3', 'no source lines of other.asm'],
    ['watch', "write 'watch TARGET"],
    ['finish now', "write 'finish'"],
    ['catch interrupt INTTA9', 'did you mean'],
    ['catch diagnostic rom-writ', 'did you mean rom-write?'],
    ['delete 4', 'no breakpoint 4'],
    ['step 0', 'cannot take 0 steps'],
    ['continue 5', 'not a duration'],
    ['print 1/0', 'division by zero'],
    ['print (1', 'ends too soon'],
    ['x 0 0x1000000', 'can be shown at once'],
    ['set count = 1', 'write [ADDRESS]'],
    ['set A = 256', 'does not fit'],
    ['send "\\q"', 'no escape \\q'],
    ['pin P70 2', '0, 1 or z'],
  ])('refuse a mistake, and change nothing: %s', (command, message) => {
    const { mcu, d } = stopped();
    const before = mcu.save();
    expect(() => d.execute(command)).toThrow(message);
    expect(d.breakpoints).toEqual([]);
    expectSameSnapshot(mcu.save(), before);
  });
});

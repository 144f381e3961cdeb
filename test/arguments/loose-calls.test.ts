// Calls that the types do not foresee, but that have a plain meaning. The checks must let them pass.
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { assemble, Cpu, readImage, Tmp91c829 } from '../../runtime/index.js';
import { boot, sourceOf } from '../runtime/firmware.js';

const RAM = 0x1100;

it.each([
  ['a Buffer', Buffer.of(1, 2), [1, 2]],
  ['signed bytes', Int8Array.of(-1, -128), [0xff, 0x80]],
  ['the complement of a byte', [~0xc8, ~0xff], [0x37, 0]],
  ['the parts of a word', [0x1234, 0x1234 >> 8], [0x34, 0x12]],
  ['an array of holes', new Array(2), [0, 0]],
])('writeMemory takes %s', (_, data, expected) => {
  const mcu = new Tmp91c829();
  mcu.writeMemory(RAM, [9, 9]);
  mcu.writeMemory(RAM, data);
  expect([...mcu.readMemory(RAM, 2)]).toEqual(expected);
});

it("a subclass of Cpu may have members with registers' names", () => {
  class Tracing extends Cpu {
    constructor(bus) {
      super(bus);
      this.sp = 4;
    }
  }
  expect(new Tracing({ read: () => 0, write: () => undefined }).sp).toBe(4);
});

it('a device may have a method whose name is close to peek', () => {
  const mcu = boot(' ld a,(200000h)\n halt');
  mcu.attach({ start: 0x200000, size: 1, read: () => 7, peak: () => 9 });
  mcu.run();
  expect(mcu.cpu.get('A')).toBe(7);
});

it('a limit may be a fraction', () => {
  const mcu = boot(' jr $');
  const { instructions } = mcu;
  mcu.run({ instructions: 100 / 3 });
  expect(mcu.instructions - instructions).toBe(34);
});

it('a number may be text, as on a command line', () => {
  const mcu = boot(' jr $', { clock: '20000000' });
  const { instructions } = mcu;
  mcu.run({ instructions: '10' });
  mcu.cpu.set('A', '0x12');
  expect([mcu.instructions - instructions, mcu.cpu.get('A'), mcu.readMemory(RAM, '3').length]).toEqual([10, 0x12, 3]);
});

it('a clock may be a BigInt', () => {
  const mcu = boot(' jr $', { clock: 20_000_000n });
  expect(mcu.cycles / mcu.seconds).toBeCloseTo(20e6);
});

it("a file's name may be a URL", () => {
  const file = new URL('file:///project/main.asm');
  const include = (name, from) => ({ name: new URL(name, from), content: ' nop' });
  const image = assemble(' org 1000h\n include "part.inc"', { file, include });
  new Tmp91c829().load(image);
  expect(image.lines.get(0x1000).file).toBe('file:///project/part.inc');
  expect(() => readImage(Uint8Array.of(), { name: file })).toThrow('main.asm: the file is empty');
});

it('a function may be given to map, which adds an index and the array', () => {
  const images = [' org 1000h\n db 1', ' org 1001h\n db 2'].map(assemble);
  const mcu = new Tmp91c829();
  images.forEach(mcu.load, mcu);
  expect([...mcu.readMemory(0x1000, 2)]).toEqual([1, 2]);
});

it("a CPU's bus may be of any class", () => {
  class Ram extends Uint8Array {
    read = (address) => this[address] ?? 0;
    write = (address, byte) => void (this[address] = byte);
  }
  const ram = new Ram(2);
  ram.set([0x21, 0x05]); // ld a,5
  const cpu = new Cpu(ram);
  cpu.set('PC', 0);
  cpu.step();
  expect(cpu.get('A')).toBe(5);
});

it('a subclass may give addresses names of its own', () => {
  class Bench extends Tmp91c829 {
    addressOf(place) {
      return place === 'mailbox' ? RAM : super.addressOf(place);
    }
  }
  const mcu = new Bench();
  mcu.writeMemory('mailbox', [7]);
  expect(mcu.readMemory(RAM, 1)[0]).toBe(7);
});

describe("values from a test runner's sandbox", () => {
  const foreign = (value) => runInNewContext(`(${JSON.stringify(value)})`);
  const foreignBytes = (bytes) => runInNewContext('Uint8Array').from(bytes);

  it('serve as options, boards, images and snapshots', () => {
    const board = { memory: { flash: { kind: 'rom', start: '0xFF0000', size: '64KB' } } };
    const mcu = new Tmp91c829(foreign({ board, silence: ['rom-write'] }));
    const { segments } = assemble(foreignBytes(Buffer.from(sourceOf(' ld a,5\n halt'))));
    mcu.load({ segments: segments.map(({ address, bytes }) => ({ address, bytes: foreignBytes(bytes) })) });
    const resumed = new Tmp91c829({ resume: foreignBytes(mcu.save()) });
    expect(resumed.run(foreign({ instructions: 100 }))).toBe('halted');
    expect(resumed.cpu.get('A')).toBe(5);
  });

  it('serve as what to wait for', () => {
    const mcu = boot(
      " ld (P8CR),1\n ld (P8FC),1\n ld (SC0MOD0),9\nagain: ld (SC0BUF),'k'\n ld b,0\n djnz b,$\n jr again",
    );
    expect(mcu.runUntilOutput(runInNewContext('/k/'))).toBe('k');
    expect([...mcu.runUntilOutput(foreignBytes([0x6b]))]).toEqual([0x6b]);
  });
});

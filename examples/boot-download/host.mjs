// Downloads program.asm through the boot ROM, as a programming tool would over a cable.
//
//   node examples/boot-download/host.mjs
import assert from 'node:assert';
import { Buffer } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { assemble, Tmp91c829 } from 'tlcs900';

const { segments } = assemble(readFileSync(new URL('program.asm', import.meta.url), 'utf8'));
const [{ address, bytes }] = segments;
const mcu = new Tmp91c829({ boot: true });

/** Sends a message, and returns everything that the chip answers before it waits for more input. */
function ask(message) {
  mcu.serial0.clearOutput();
  mcu.serial0.send(message);
  mcu.run();
  return Buffer.from(mcu.serial0.outputBytes);
}

const sumOf = (items) => items.reduce((sum, item) => sum + item, 0);

/** Builds an Intel HEX record in binary form. */
function record(type, at, data) {
  const body = [data.length, at >> 8, at & 0xff, type, ...data];
  return [0x3a, ...body, -sumOf(body) & 0xff];
}

const greeting = ask([0x5a]);
console.log(`loader ${greeting.subarray(1, 5)}, clock code ${greeting[5]}`);

// The baud command for 115,200 bps. The terminal follows the chip's new rate automatically.
assert.equal(ask([0x03])[0], 0x03);

for (let offset = 0; offset < bytes.length; offset += 16) {
  ask(record(0, address + offset, bytes.subarray(offset, offset + 16)));
}
assert.equal(ask(record(1, 0, [])).readUInt16BE(), sumOf(bytes) & 0xffff);
console.log('the sum is right');

// The echo of the start command comes first, and then the program's own output.
process.stdout.write(ask([0xc0]).subarray(1));

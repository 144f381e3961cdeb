// Drives the chip into states that no firmware would choose, and looks for anything that a snapshot leaves behind.
import { describe, expect, it } from 'vitest';
import { assemble, Tmp91c829 } from '../../../../runtime/index.js';
import { RELATIVES } from '../../../reference-data.js';
import { picker, seeds } from '../../../seeded.js';
import { expectSameSnapshot } from '../../busy-machine.js';
import { RELATIVE_CLOCK, relativeProgram, sendOverI2c } from '../../differential/relative-program.js';
import { CHIPS, ENGINES } from '../../firmware.js';

const ROUNDS = 8;

const FIRMWARE = assemble(`
        org     0FF0000h
reset:  ld      xsp,3000h
        ld      (SYSCR1),0
main:   ei      0
        ld      xhl,1000h
        ld      xde,8000h
        ld      bc,30
        ldir
        inc     1,(1000h)
        bit     3,(1000h)
        jr      z,main
        halt
        jr      main
handler: add    a,(SC0BUF)
        add     (1001h),a
        reti
        org     0FFFF00h
        dl      reset
        rept    50
        dl      handler
        endm
`);

/** The registers to write and the pins to drive. Moving the vectors or the protect key would only end the fun. */
function targetsOf({ peripherals, pins }) {
  const names = peripherals.flatMap(({ registers }) => Object.values(registers).map(({ name }) => name));
  return {
    registers: names.filter((name) => !/^(MVEC|EMCCR)/.test(name)),
    inputs: pins.map(({ name }) => name).filter((name) => /^(P[5-9A-C]|NMI)/.test(name)),
  };
}

/** A relative's firmware keeps its blocks at work, so the host writes less, and gives the slow blocks more time. */
function randomise(mcu, pick) {
  const isRelative = !(mcu instanceof Tmp91c829);
  const [writes, stretch] = isRelative ? [pick(12), 20] : [60, 1];
  const { registers, inputs } = targetsOf(mcu.system.chip);
  const any = (items) => items[pick(items.length)];
  const soon = () => ({ after: `${stretch * pick(400)}us` });
  for (let count = 0; count < writes; count++) mcu.sfr[any(registers)].write(pick(256));
  for (let count = 0; count < 30; count++) mcu.pins[any(inputs)].drive(pick(3) > 0, soon());
  if (isRelative) sendOverI2c(mcu, pick);
  for (const channel of [0, 1, 2, 3]) {
    const control = { DMAS: 0x1000, DMAD: 0x2000, DMAC: 1 + pick(40), DMAM: pick(20) };
    for (const [name, value] of Object.entries(control)) mcu.cpu.set(name + channel, value);
  }
  if (pick(3) > 0) mcu.sfr.SYSCR2.write({ HALTM: 'IDLE2' });
  mcu.analog[`AN${pick(8)}`].set(pick(50) / 10, soon());
  mcu.serial(pick(2)).send([0x5a, pick(256)]);
  if (pick(8) === 0) {
    const start = pick(300);
    if ('BOOT' in mcu.pins) mcu.pins.BOOT.drive(pick(2));
    mcu.pins.RESET.drive(0, { after: `${start}us` });
    mcu.pins.RESET.drive(1, { after: `${start + pick(100)}us` });
  }
  mcu.run(`${1 + stretch * pick(300_000)}ns`);
}

function stirredMachine(chip, seed, engine) {
  const isRelative = RELATIVES.includes(chip);
  const mcu = new CHIPS[chip]({ engine, clock: isRelative ? RELATIVE_CLOCK : undefined });
  mcu.load(isRelative ? assemble(relativeProgram(chip, picker(seed)), { chip: mcu.system.chip }) : FIRMWARE);
  randomise(mcu, picker(seed));
  return mcu;
}

/** What may differ between two machines in the same state. Add to it only what no run can tell. */
const SCRATCH = new Set([
  // Caches of memory and code, whose content is compared through the snapshots.
  'System.bus',
  'AddressMap.bus',
  'System.images',
  'System.engine',
  'Memory.pages',
  'AddressMap.romHandlers',
  'ChipSelect.settings',
  'Mmu.settings',
  'RomProtection.settings',
  'Object.afterWrite',
  // It decides only where breakpoints and waits stop, and nothing that the chip does.
  'System.repeats',
  // The debugger's watchpoints, which no snapshot holds.
  'Sequencer.watchpoints',
  // Set before each use.
  'Sequencer.endCycle',
  'Sequencer.lastInstruction',
  'Sequencer.sliceStart',
  'Sequencer.stopReason',
  'Sequencer.takeOvers',
  'MicroDma.channel',
  'Scheduler.targetCycle',
  // Hints, and things that are made on first use.
  'Scheduler.next',
  'Sequencer.lastBusy',
  'Standby.check',
  'HostLink.chip',
  'HostLink.edgeListener',
  'SingleBoot.protocol',
  'BusRelease.busSignals',
  'MicroDma.modes',
  'Quantiser.codes',
  'TimerCore.configs',
  'PortRegister.foundMembers',
  'PortRegister.foundDirection',
  'PortRegister.roles',
  'Pads.version',
  'Pads.cache',
  'RegisterSpace.cache',
  'RegisterSpace.hints',
  'AddressEntry.isResolved',
  'AddressEntry.read',
  'AddressEntry.write',
  // The order of those who listen or wait means nothing.
  'Interrupts.raised',
  'Scheduler.armed',
  'Wire.listeners',
  // Two ways of saying the same.
  'Pad.wasOutput',
  'GatedClock.baseCycle',
  'GatedClock.baseTicks',
  'GatedClock.gate',
  'ClockTree.gates',
  'Object.idleBit',
]);

/** The paths at which two graphs of objects differ. */
function differences(first, second) {
  const found = [];
  const seen = new Set();
  const entriesOf = (value) =>
    value instanceof Set ? [...value].sort().entries() : value instanceof Map ? value : Object.entries(value);
  const queue = [[first, second, 'system']];
  for (const [a, b, path] of queue) {
    if (Object.is(a, b) || (typeof a === 'function' && typeof b === 'function') || seen.has(a)) continue;
    if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) {
      found.push(`${path}: ${a} and ${b}`);
      continue;
    }
    seen.add(a);
    // Walking the whole address space would exhaust the heap.
    if (a.length > 0x10000) throw new Error(`${path} leads into memory; add it to SCRATCH`);
    const [ours, theirs] = [new Map(entriesOf(a)), new Map(entriesOf(b))];
    const keyed = [...ours.keys()].every((key) => typeof key !== 'object');
    const pairs = keyed
      ? [...new Set([...ours.keys(), ...theirs.keys()])].map((key) => [ours.get(key), theirs.get(key), key])
      : [...ours.values()].map((value, index) => [value, [...theirs.values()][index], index]);
    for (const [x, y, key] of pairs) {
      if (!SCRATCH.has(`${a.constructor.name}.${key}`)) queue.push([x, y, `${path}.${key}(${a.constructor.name})`]);
    }
  }
  return found;
}

function differencesBetween(...machines) {
  // The flag that ends the engine's run is cleared as the next begins.
  for (const { system } of machines) system.runState.exitEngine();
  return differences(...machines.map(({ system }) => system));
}

describe('a snapshot misses nothing', () => {
  const cases = Object.keys(CHIPS).flatMap((chip) => seeds(2, 12).map((seed) => [chip, seed]));

  it.each(cases)('of a %s set up at random: seed %i', (chip, seed) => {
    const [unbroken, original] = [0, 1].map((index) => stirredMachine(chip, seed, ENGINES[(seed + index) % 2]));
    const other = stirredMachine(chip, seed + 1000, ENGINES[seed % 2]);
    for (let round = 1; round <= ROUNDS; round++) {
      // The other machine has a past of its own, of which nothing may remain.
      randomise(other, picker(-round - seed * ROUNDS));
      other.restore(original.save());
      expect(differencesBetween(original, other)).toEqual([]);
      for (const mcu of [unbroken, original, other]) randomise(mcu, picker(1_000_000 + seed * ROUNDS + round));
      expectSameSnapshot(other.save(), original.save());
    }
    expectSameSnapshot(original.save(), unbroken.save());
  });

  it('and this test would notice a field that is kept outside `state`', () => {
    const [original, other] = [new Tmp91c829(), new Tmp91c829()];
    original.system.peripherals[0].forgotten = 1;
    other.restore(original.save());
    expect(differencesBetween(original, other)).toEqual([expect.stringContaining('forgotten')]);
  });
});

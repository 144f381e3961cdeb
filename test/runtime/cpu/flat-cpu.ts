// Test rigs that run one instruction on each implementation of the CPU, with flat RAM and no chip around it.
import { expect } from 'vitest';
import { cpu } from '../../../generated/cpu/index.js';
import { Cpu } from '../../../runtime/cpu/cpu.js';
import { RegisterCache } from '../../../runtime/cpu/register-cache.js';
import { CpuRegisters } from '../../../runtime/cpu/registers.js';
import { Memory } from '../../../runtime/memory/memory.js';
import { Arena, ArenaOffset } from '../../../runtime/memory/arena.js';
import { Bus } from '../../../runtime/memory/bus.js';
import { Engine } from '../../../runtime/cpu/engine.js';
import { Slot, CpuLayout } from '../../../runtime/cpu/layout.js';
import { Exit } from '../../../runtime/cpu/translator/abi.js';

/** What a byte holds unless a case says otherwise. Not zero, so that a missing store of zero shows. */
const BLANK = 0xa5;
const MAX_STATES = 1 << 20;
const FAST = { width: 16, waits: 0 };

/**
 * Each rig is a CPU on 16 MB of RAM. `execute` runs one instruction, and returns its states and the bytes that it
 * wrote. A repeat instruction runs to its end, or for `items` items.
 */
function loneCpu() {
  const ram = new Map();
  const written = new Map();
  const read = (address) => written.get(address) ?? ram.get(address) ?? BLANK;
  const registers = new Cpu({ read, write: (address, byte) => written.set(address, byte) });
  return {
    registers,
    execute(state, bytes, { repeats = false, items = Infinity } = {}) {
      ram.clear();
      written.clear();
      for (const [address, byte] of bytes) ram.set(address, byte);
      registers.setState(state);
      const { pc } = registers;
      let states = 0;
      do states += registers.step();
      while (repeats && registers.pc === pc && --items > 0);
      return { states, written };
    },
  };
}

function onEngine({ translate, microOps, throughHandlers, timingAt = () => FAST }) {
  const layout = new CpuLayout(cpu);
  const arena = new Arena(translate);
  const slots = new Int32Array(arena.buffer, ArenaOffset.slots, layout.slotCount);
  const memory = new Memory('flat', 1 << 24, true, BLANK);
  const ram = new Map();
  const written = new Map();
  const peek = (address) => written.get(address) ?? ram.get(address) ?? BLANK;
  const handler = { read: peek, peek, write: (address, byte) => written.set(address, byte) };
  let codePages = [];
  const isPlain = (page) => !throughHandlers || codePages.includes(page);
  const bus = new Bus(arena, cpu, {
    pageAt(address) {
      return {
        timing: timingAt(address),
        handler,
        storage: isPlain(address) ? { memory, offset: address } : undefined,
      };
    },
  });
  const noRegisters = { cache: new RegisterCache(arena), resolve: () => undefined };
  const engine = new Engine(layout, arena, slots, bus, noRegisters, {
    seek() {},
    onUndefined() {},
    onMisuse() {},
    beforeNewCode() {},
    afterNewAddress() {},
    onOverwrite() {},
  });
  const registers = new CpuRegisters(engine.interpreter);
  engine.interpreter.resetRegisters();
  if (microOps) engine.runner.threshold = -Infinity;

  function setUp(state) {
    bus.pageCache.flush();
    memory.pages.clear();
    written.clear();
    for (const [address, byte] of ram) memory.page(address & ~0xff)[address & 0xff] = byte;
    registers.setState(state);
  }

  function interpret({ repeats = false, items = Infinity }) {
    const { pc } = registers;
    let states = 0;
    do {
      if (microOps) engine.run(1, 1, 1);
      else engine.step();
      states += engine.states;
    } while (repeats && registers.pc === pc && --items > 0);
    return states;
  }

  /** Undoes the interpreter's run, but keeps the profile, which the translator needs. */
  function rewind(state) {
    bus.pageCache.writeBack();
    written.clear();
    for (const start of memory.pages.keys())
      bus.load(
        start,
        Uint8Array.from({ length: 256 }, (_, offset) => peek(start + offset)),
      );
    registers.setState(state);
  }

  function runTranslated(interpretedStates) {
    const { translator, cache } = engine;
    const site = cache.siteAt(registers.pc);
    const bank = slots[Slot.RFP];
    // A jump to itself runs until the allowed states are used up.
    const allowed = site.target === site.address && site.flow !== 'repeat' ? interpretedStates : MAX_STATES;
    translator.policy.eager = true;
    // A pointer with a top byte fails the range guard before the instruction has done anything, so translate again.
    do {
      site.executionCount = 1;
      translator.consider(site, bank);
      slots[Slot.yield] = 0;
    } while (translator.run(allowed) & Exit.rangeGuardFailed);
    expect(translator.instructions, 'instructions run by translated code').toBe(1);
    return allowed - translator.statesLeft;
  }

  return {
    registers,
    execute(state, bytes, options = {}) {
      ram.clear();
      for (const [address, byte] of bytes) ram.set(address, byte);
      codePages = [state.pc, state.pc + 6].map((address) => address & 0xffff00);
      setUp(state);
      let states = interpret(options);
      if (translate) {
        rewind(state);
        states = runTranslated(states);
      }
      bus.pageCache.writeBack();
      for (const [start, page] of memory.pages) {
        if (!isPlain(start)) continue;
        page.forEach((byte, offset) => byte !== peek(start + offset) && written.set(start + offset, byte));
      }
      return { states, written, peek };
    },
  };
}

export const rigs = {
  'the lone Cpu': loneCpu,
  'the interpreter': (options) => onEngine({ ...options, translate: false }),
  'micro-ops': (options) => onEngine({ ...options, translate: false, microOps: true }),
  'the translator': (options) => onEngine({ ...options, translate: true }),
  'the translator, through handlers': (options) => onEngine({ ...options, translate: true, throughHandlers: true }),
};

export const isRepeat = (text) => /^(LD|CP)[ID]R/.test(text);

export const placed = (address, bytes) => Array.from(bytes, (byte, index) => [(address + index) & 0xffffff, byte]);

/** Runs for `cycles` oscillator cycles from now, whether or not the CPU is halted. */
export const runCycles = (mcu, cycles) => mcu.runCycles(mcu.cycles + cycles - mcu.horizon, Infinity, false);

/** Runs to the first instruction boundary at or after a state, at the present gear. */
export const runToState = (mcu, state) => runCycles(mcu, mcu.system.clocks.states.cycleOf(state) - mcu.cycles);

/** Runs `instructions` instructions. Returns the states that passed, including interrupt entries and micro DMA. */
export function step(mcu, instructions = 1) {
  const before = mcu.states;
  mcu.run({ instructions });
  return mcu.states - before;
}

/** Raises an interrupt's flag, as its source would. */
export const request = (mcu, name) => mcu.system.interrupts.line(name).request();

export const isRequested = (mcu, name) => mcu.system.interrupts.line(name).requested;

export const codesOf = (mcu) => mcu.diagnostics.map(({ code }) => code);

export const bytesAt = (mcu, address, length) => [...mcu.readMemory(address, length)];

export const addressOf = (mcu, label) => mcu.images[0].symbols.get(label).value;

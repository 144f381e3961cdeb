import { expect } from 'vitest';
import * as thisLibrary from '../../../runtime/index.js';
import { CHIPS } from '../firmware.js';
import { gadgetClass } from './hardware.js';
import { Player } from './player.js';

/** Plays a scenario. With `eager`, code is translated as soon as it has run once. `library` may be another build. */
export function play(scenario, { engine, eager, library = thisLibrary }) {
  const { image, chip, relative, board, clock, pins, analog = {}, outputs, script } = scenario;
  const { Machine, PeripheralStub, Tmp91c829 } = library;
  const options = { engine, board, clock, pins };
  function create() {
    const mcu = chip
      ? new Machine(chip, { ...options, peripherals: { Gadget: gadgetClass(PeripheralStub) } })
      : new (relative ? CHIPS[relative] : Tmp91c829)(options);
    if (eager) mcu.system.engine.translator.policy.eager = true;
    mcu.load(image);
    for (const [input, volts] of Object.entries(analog)) mcu.analog[input].set(volts);
    return mcu;
  }
  return new Player(library, create, outputs).play(script);
}

/** The same scenario, with a host that neither watches the machine nor cuts its run. */
export const undisturbed = (scenario) => ({
  ...scenario,
  script: scenario.script.map((act) => ({ ...act, moves: [] })),
});

export const statesOf = (acts) => acts.map(({ state }) => state);

/** Compares act by act, so that a failure shows the first difference. */
export function expectSameActs(actual, expected, title) {
  expected.forEach((act, index) => expect(actual[index], `${title}, act ${index}`).toEqual(act));
}

/** Checks that every way to play a scenario gives the same result. */
export function expectAgreement(scenario) {
  const plain = play(undisturbed(scenario), { engine: 'interpreter' });
  const watched = play(scenario, { engine: 'interpreter' });
  expectSameActs(statesOf(watched), statesOf(plain), 'the interpreter, watched and cut');
  expectSameActs(play(undisturbed(scenario), { engine: 'translator' }), plain, 'the translator');
  expectSameActs(play(scenario, { engine: 'translator' }), watched, 'the translator, watched and cut');
  expectSameActs(play(scenario, { engine: 'translator', eager: true }), watched, 'the eager translator');
}

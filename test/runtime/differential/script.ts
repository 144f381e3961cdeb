// What the host does to a machine during a run. A script is plain data: a list of acts, each with these members.
//
// - `inputs` change the machine at the start of the act.
// - `moves` watch the machine, cut its run, or take it through a snapshot. They must not change what it does.
// - `end` is the oscillator cycle at which the act ends.
import { chooser } from '../../seeded.js';

export const OUTPUTS = ['P70', 'P71', 'P72', 'P73', 'P74', 'P80', 'P82', 'P84', 'P90', 'P93', 'P94', 'P95', 'P96'];
const INPUTS = ['P56', 'P70', 'P72', 'P73', 'P75', 'P81', 'P82', 'P85', 'P90', 'P93', 'P94', 'PA0', 'PA3'];
const REGISTERS = ['P7', 'P8', 'P9', 'P7CR', 'WDCR', 'INTETA01', 'ADMOD0', 'ADREG04L', 'TA2REG', 'SC1BUF'];

const ACTS = 8;

/** `writable` are addresses in RAM that the host may change. */
export function randomInput(pick, writable) {
  const of = chooser(pick);
  const after = () => pick(1000);
  return of([
    () => ['wave', of(INPUTS), after(), 1 + pick(60), pick(20)],
    () => ['wave', of(INPUTS), 0, 1, pick(2)],
    () => ['release', of(INPUTS)],
    () => ['pulse', 'NMI', after(), 5],
    () => ['pulse', 'NMI', after(), 5],
    () => ['pulse', of(['P53', 'P55', 'P55', 'RESET']), after(), 10 + pick(100)],
    () => ['voltage', `AN${pick(4)}`, pick(50) / 10, after()],
    () => ['send', pick(2), Array.from({ length: 1 + pick(12) }, () => pick(256)), pick(2) === 0],
    () => ['writeRegister', of(['P7', 'P7CR', 'P9CR', 'TA2REG', 'INTETA23']), pick(256)],
    () => ['writeMemory', of(writable), pick(256)],
    () => ['toggleDevice'],
    () => ['toggleWire', of(OUTPUTS), of(INPUTS)],
  ])();
}

/** `places` has the addresses of `code` for breakpoints and of `data` for watchpoints, and may name what to watch. */
function randomMove(pick, { outputs = OUTPUTS, registers = REGISTERS, ...places }) {
  const of = chooser(pick);
  const stop = () =>
    of([
      () => ['break', of(places.code)],
      () => ['watch', of(places.data), { on: of(['write', 'read', 'access']), length: 1 + pick(4) }],
      () => ['watch', of(places.data), { on: 'access', condition: 'A == 5' }],
      () => ['watch', `word[${of(places.data)}]`],
      () => ['watch', of(registers), { on: of(['write', 'access']) }],
      () => of([['catchInterrupt'], ['watch', of(outputs)]]),
    ])();
  return of([
    () => ['cut', of([1 + pick(60), 1 + pick(5000)]), 1 + pick(8)],
    () => ['step', of([1, 1 + pick(20), 1 + pick(1000)]), 1 + pick(8)],
    () => ['watchPin', of(outputs)],
    () => ['watchPin', of(outputs)],
    () => ['recordWaveform', pick(3) ? [of(outputs)] : outputs],
    () => ['watchSerial', pick(2)],
    () => ['trace', 1 + pick(2000)],
    () => ['leave'],
    () => ['leave'],
    () => ['debug', Array.from({ length: pick(3) }, stop), 1 + pick(12)],
    () => ['debug', [stop()], 1 + pick(12), pick(2) * pick(300)],
    () => of([['rewind', 1 + pick(20_000)], ['resume']]),
  ])();
}

/** A script of about `cycles` oscillator cycles. `input` gives one random input, if the script is to have any. */
export function randomScript(pick, { cycles, places, input }) {
  const some = (count, make) => Array.from({ length: count }, make);
  return some(ACTS, (_, act) => ({
    inputs: input ? some(pick(4), input) : [],
    moves: some(pick(5), () => randomMove(pick, places)),
    end: Math.floor((cycles * (act + 1)) / ACTS) + pick(100),
  }));
}

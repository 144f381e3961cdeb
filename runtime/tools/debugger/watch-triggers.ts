// Triggers that fire when something has happened.
import { hex } from '../../../common/hex.js';
import type { AnyMachine } from '../../api/machine.js';
import type { Pin } from '../../api/pin.js';
import type { Observer } from '../../machine/sequencer.js';
import type { Trigger } from './watch-monitor.js';
import type { AccessKind } from './types.js';

/** Tells `blame` who has just acted. */
const blaming = ({ debugInfo }: AnyMachine, blame: (culprit: () => string) => void): Observer => ({
  afterInstruction: ({ address }) => blame(() => debugInfo.describe(address)),
  afterInterrupt: ({ name }) => blame(() => `taking ${name}`),
  afterTransfer: (channel) => blame(() => `micro DMA channel ${channel}`),
  afterReset: () => blame(() => 'a reset'),
});

export interface Range {
  readonly address: number;
  readonly length: number;
}

export const onAccess = (
  machine: AnyMachine,
  range: Range,
  wanted: AccessKind,
  nameAt: (address: number) => string,
): Trigger => ({
  arm(fire) {
    let unclaimed: { culprit: () => string } | undefined;
    const observer: Observer = {
      ...blaming(machine, (culprit) => {
        if (unclaimed) unclaimed.culprit = culprit;
        unclaimed = undefined;
      }),
      onAccess(kind, address, size, value) {
        if (address >= range.address + range.length || address + size <= range.address) return;
        if (wanted !== 'access' && kind !== wanted) return;
        // A write is heard of before it is made.
        const old = machine.readMemory(address, size).reduceRight((sum, byte) => sum * 0x100 + byte, 0);
        const [was, is] = [old, value >>> 0].map((each) => hex(each, size * 2));
        const what = kind === 'read' ? `read as ${is}` : `written with ${is} (was ${was})`;
        // Only the loader works the bus with nobody to claim it afterwards.
        const access = (unclaimed ??= { culprit: () => 'the boot loader' });
        fire({ cause: machine.cycles, describe: () => `${nameAt(address)} ${what} by ${access.culprit()}` });
      },
    };
    return { observer, poll: () => (unclaimed = undefined) };
  },
});

export const onChange = (machine: AnyMachine, text: string, evaluate: () => number): Trigger => ({
  arm(fire) {
    let last = evaluate();
    const compare = (culprit?: () => string): void => {
      const [was, is] = [last, (last = evaluate())];
      if (was === is) return;
      const describe = (): string =>
        `${text} changed from ${hex(was)} to ${hex(is)}${culprit ? ` by ${culprit()}` : ''}`;
      fire({ cause: culprit && machine.cycles, describe });
    };
    return { observer: { ...blaming(machine, compare), atBoundary: () => compare() } };
  },
});

export const onEdge = (pin: Pin): Trigger => ({
  arm: (fire) => ({ disarm: pin.watch((level) => fire({ describe: () => `${pin.name} went to ${level}` })) }),
});

/** Fires at the handler's first instruction. `wanted` is an offset in the vector table, or undefined for any. */
export const onInterrupt = ({ system, debugInfo }: AnyMachine, wanted: number | undefined): Trigger => ({
  arm(fire) {
    const { interrupts, cpu } = system.chip;
    const take = (vector: number, from?: number): void => {
      if (wanted !== undefined && vector !== wanted) return;
      const name = interrupts.find((each) => each.vector === vector)?.name ?? `vector ${hex(vector)}`;
      fire({ describe: () => `${name} taken${from === undefined ? '' : ` at ${debugInfo.describe(from)}`}` });
    };
    const observer: Observer = {
      afterInterrupt: ({ vector }, _states, from) => take(vector, from),
      afterReset: () => take(cpu.vectors.reset),
      afterInstruction({ address, executable: { instruction } }) {
        if (instruction.operation === undefined) take(cpu.vectors.undefinedInstruction, address);
        if (instruction.operation === 'SWI') take(instruction.operands[0].value * cpu.vectors.entrySize, address);
      },
    };
    return { observer };
  },
});

/** Fires at repeats too, which the machine's listeners are not told of. */
export const onDiagnostic = ({ system, debugInfo }: AnyMachine, wanted: string | undefined): Trigger => ({
  arm(fire) {
    const listener = (code: string, message: string, pc: number): void => {
      if (wanted === undefined || code === wanted)
        fire({ describe: () => `${code}: ${message}, at ${debugInfo.describe(pc)}` });
    };
    system.diagnostics.everyTime.add(listener);
    return { disarm: () => system.diagnostics.everyTime.delete(listener) };
  },
});

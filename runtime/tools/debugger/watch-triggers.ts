// The triggers of watchpoints and catchpoints: memory accesses, value changes, pin edges, interrupts and diagnostics.
import type { Instruction } from '../../../generated/cpu/index.js';
import type { Undefined } from '../../../generated/support/instruction.js';
import { hex } from '../../../common/hex.js';
import type { AnyMachine } from '../../api/machine.js';
import type { Pin } from '../../api/pin.js';
import type { Observer } from '../../machine/observer.js';
import { overlaps, type Range } from '../../memory/range.js';
import { type Operand, peekNumber } from './scope.js';
import type { Trigger } from './watch-monitor.js';
import type { AccessKind } from './types.js';

/** An observer that tells `report` what has just run: an instruction, an interrupt entry, micro DMA or a reset. */
const attributing = ({ debugInfo }: AnyMachine, report: (actor: () => string) => void): Observer => ({
  afterInstruction: ({ address }) => report(() => debugInfo.describe(address)),
  afterWatchedInstruction: (address) => report(() => debugInfo.describe(address)),
  afterInterrupt: ({ name }) => report(() => `taking ${name}`),
  afterTransfer: (channel) => report(() => `micro DMA channel ${channel}`),
  afterReset: () => report(() => 'a reset'),
});

export const onAccess = (
  machine: AnyMachine,
  range: Range,
  wanted: AccessKind,
  nameAt: (address: number) => string,
): Trigger => ({
  arm(fire) {
    let unattributed: { actor: () => string } | undefined;
    const observer: Observer = {
      ...attributing(machine, (actor) => {
        if (unattributed) unattributed.actor = actor;
        unattributed = undefined;
      }),
      watch: { ranges: [{ ...range, on: wanted }] },
      onAccess(kind, address, size, value) {
        if (!overlaps(range, address, size) || (wanted !== 'access' && kind !== wanted)) return;
        // Observers are told of a write before it happens, so memory still holds the old value.
        const old = kind === 'write' ? peekNumber(machine, address, size) : 0;
        const show = (number: number): string => hex(number >>> 0, size * 2);
        const what = (): string =>
          kind === 'read' ? `read as ${show(value)}` : `written with ${show(value)} (was ${show(old)})`;
        // If no instruction or event is reported after an access, the boot loader made that access.
        const access = (unattributed ??= { actor: () => 'the boot loader' });
        fire({ cause: machine.cycles, describe: () => `${nameAt(address)} ${what()} by ${access.actor()}` });
      },
    };
    return { observer, poll: () => (unattributed = undefined) };
  },
});

export const onChange = (machine: AnyMachine, text: string, { get: evaluate, inputs }: Operand): Trigger => ({
  arm(fire) {
    let last = evaluate();
    const compare = (actor?: () => string): void => {
      const was = last;
      const is = (last = evaluate());
      if (was === is) return;
      const describe = (): string => `${text} changed from ${hex(was)} to ${hex(is)}${actor ? ` by ${actor()}` : ''}`;
      fire({ cause: actor && machine.cycles, describe });
    };
    const watch = inputs && { ranges: inputs().map((range) => ({ ...range, on: 'change' as const })) };
    return { observer: { ...attributing(machine, compare), atBoundary: () => compare(), watch } };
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
    const { base, entrySize, undefinedInstruction } = cpu.vectors;
    const takeTrap = (instruction: Instruction | Undefined, address: number): void => {
      if (instruction.operation === undefined) take(undefinedInstruction, address);
      if (instruction.operation === 'SWI') take(instruction.operands[0].value * entrySize, address);
    };
    // An instruction that traps is recognised by its read of the vector table.
    const table = wanted === undefined ? { address: base, length: Infinity } : { address: base + wanted, length: 1 };
    const observer: Observer = {
      watch: { ranges: [{ ...table, on: 'read' }], interrupts: true },
      afterInterrupt: ({ vector }, _states, from) => take(vector, from),
      afterReset: () => take(cpu.vectors.reset),
      afterInstruction: ({ address, executable }) => takeTrap(executable.instruction, address),
      afterWatchedInstruction: (address) => takeTrap(system.engine.cache.peekAt(address), address),
    };
    return { observer };
  },
});

/** Also fires for a repeated diagnostic, which the machine does not report to its ordinary listeners. */
export const onDiagnostic = ({ system, debugInfo }: AnyMachine, wanted: string | undefined): Trigger => ({
  arm(fire) {
    const listener = (code: string, message: string, pc: number): void => {
      if (wanted === undefined || code === wanted)
        fire({ describe: () => `${code}: ${message}, at ${debugInfo.describe(pc)}` });
    };
    system.diagnostics.occurrenceListeners.add(listener);
    return { disarm: () => system.diagnostics.occurrenceListeners.delete(listener) };
  },
});

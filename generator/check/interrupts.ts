// Checks the interrupts: their vectors, levels and codes, and that they match what the peripherals request.
import type { ResolvedCpu } from '../cpu/resolve-cpu.js';
import type { DraftChip, Interrupt } from '../model.js';
import type { Context, NamedPlace } from '../resolve/context.js';
import { registerNameOf } from '../resolve/links.js';
import type { CpuDescription } from '../support/cpu-description.js';
import { hex } from '../../common/hex.js';
import { duplicatesBy } from './conflicts.js';

const MASKABLE_KEYS = ['level', 'flag', 'clearCode', 'dmaStartVector'] as const;

const CPU_VECTORS = new Map<string, 'reset' | 'undefinedInstruction'>([
  ['RESET', 'reset'],
  ['INTUNDEF', 'undefinedInstruction'],
]);

const vectorPlace = ({ name, spec }: Interrupt): NamedPlace => ({ name, at: [spec, 'vector'] });

function checkAgainstCpu(
  context: Context,
  interrupt: Interrupt,
  { vectors, addressBits, status }: CpuDescription,
): void {
  const { files } = context;
  const { name, vector, fixedLevel = 1, spec } = interrupt;
  const last = 2 ** addressBits - vectors.base - vectors.entrySize;
  if (vector % vectors.entrySize > 0 || vector > last) {
    const hint = `a vector is a multiple of ${vectors.entrySize} up to ${hex(last)}, counted from ${hex(vectors.base)}`;
    files.error('vector-out-of-range', [spec, 'vector'], `${hex(vector)} is no place in the vector table`, { hint });
    return;
  }
  const number = vector / vectors.entrySize;
  for (const key of ['clearCode', 'dmaStartVector'] as const) {
    const code = interrupt[key] ?? number;
    if (!(Math.abs(code - number) > 0)) continue;
    const message = `the ${key} of ${name} is ${hex(code)}, but its vector ${hex(vector)} makes it ${hex(number)}`;
    files.error('interrupt-mismatch', context.latest([spec, key], [spec, 'vector']), message, {
      hint: `leave "${key}" out`,
    });
  }
  const highest = 2 ** status.IFF.width - 1;
  if (fixedLevel < 1 || fixedLevel > highest)
    files.error('invalid-value', [spec, 'fixedLevel'], `a level is from 1 to ${highest}`);
}

/**
 * Warns if the chip lists a CPU exception at another vector than the CPU uses. The CPU takes these vectors from
 * core.json and from SWI's operand; the chip's entries only give them names.
 */
function checkCpuVector(context: Context, { name, aliases = [], vector, spec }: Interrupt, cpu: ResolvedCpu): void {
  const { vectors } = cpu.description;
  for (const known of [name, ...aliases]) {
    const key = CPU_VECTORS.get(known);
    const number = /^SWI(\d+)$/.exec(known)?.[1];
    const taken = key ? vectors[key] : Number(number) * vectors.entrySize;
    if (!(Math.abs(taken - vector) > 0)) continue;
    const message = `${known} has the vector ${hex(vector)} here, but the CPU takes ${hex(taken)}`;
    const hint = key ? 'give both the same offset' : 'the number of an SWI decides its vector';
    context.files.warning('interrupt-mismatch', [spec, 'vector'], message, {
      related: key && [{ at: [cpu.files.core.vectors, key], message: "the CPU's vector is defined here" }],
      hint,
    });
    return;
  }
}

function checkOwnKeys(context: Context, { name, level, flag, spec }: Interrupt): void {
  const fixedBy = (['origin', 'fixedLevel'] as const).find((key) => spec[key] !== undefined);
  const extra = MASKABLE_KEYS.find((key) => spec[key] !== undefined && spec[key] !== 'none');
  if (fixedBy && extra) {
    const message = `${name} is not maskable, as it has "${fixedBy}", so it cannot have "${extra}"`;
    context.files.error('conflicting-keys', context.latest([spec, extra], [spec, fixedBy]), message);
  }
  if (level && flag && registerNameOf(level) !== registerNameOf(flag)) {
    const message = `the level of ${name} is in ${registerNameOf(level)}, but its flag is in ${registerNameOf(flag)}`;
    context.files.warning('interrupt-mismatch', context.latest([spec, 'level'], [spec, 'flag']), message);
  }
}

function checkRequests(context: Context, { interrupts, peripherals, spec }: DraftChip): void {
  const byName = new Map(interrupts.map((interrupt) => [interrupt.name, interrupt]));
  const lines = peripherals.flatMap((peripheral) => peripheral.interrupts);
  const requested = new Set(lines.map(({ name }) => name));
  const unrequested = interrupts.filter(({ name, origin }) => origin === 'internal' && !requested.has(name));
  const candidates = unrequested.map(({ name }) => name);
  for (const line of lines) {
    const interrupt = byName.get(line.name);
    if (interrupt?.origin === 'cpu') {
      context.reportConflict(
        'error',
        'cpu-vector',
        vectorPlace(interrupt),
        line,
        `${line.name} belongs to the CPU, so no peripheral can request it`,
      );
    } else if (!Object.hasOwn(spec.interrupts ?? {}, line.name)) {
      context.reportUnknown('interrupt', line.name, line.at, candidates, `add ${line.name} to the chip's "interrupts"`);
    }
  }
  for (const { name, spec } of unrequested) {
    context.files[context.isInherited([spec]) ? 'info' : 'warning'](
      'unused-interrupt',
      [spec],
      `nothing requests ${name}`,
    );
  }
}

export function checkInterrupts(context: Context, chip: DraftChip): void {
  const { interrupts, cpu, spec } = chip;
  if (interrupts.length === 0)
    context.files.warning('no-interrupts', [spec, 'interrupts'], 'the chip has no interrupts');
  for (const interrupt of interrupts) {
    checkOwnKeys(context, interrupt);
    if (cpu) checkAgainstCpu(context, interrupt, cpu.description);
    if (cpu && interrupt.origin === 'cpu') checkCpuVector(context, interrupt, cpu);
  }
  for (const [first, second] of duplicatesBy(interrupts, ({ vector }) => vector)) {
    const code = (first.origin === 'cpu') === (second.origin === 'cpu') ? 'vector-collision' : 'cpu-vector';
    const message = `${second.name} and ${first.name} both have the vector ${hex(first.vector)}`;
    context.reportConflict('error', code, vectorPlace(first), vectorPlace(second), message);
  }
  checkRequests(context, chip);
}

// `--trace` and its filters. The library writes the trace; this file starts and stops it at the given times.
import { InputError } from '../../common/input-error.js';
import { cyclesIn } from '../../common/units.js';
import { collect, collectList, inContext } from '../arguments.js';
import type { Feature } from './session.js';
import { openWriter } from './stream-writer.js';

/** The chip time of a slice while tracing. It is short because a slice's lines stay in memory while a pipe is full. */
const SLICE_SECONDS = 0.002;

interface TraceFlags {
  readonly trace?: string;
  readonly traceFrom?: string;
  readonly traceTo?: string;
  readonly traceRange?: readonly string[];
  readonly traceRoutine?: readonly string[];
  readonly traceOnly?: readonly string[];
}

function parseRange(text: string): [first: string, last: string] {
  const [, first, last] = /^(.+?)\.\.(.+)$/.exec(text) ?? [];
  if (last === undefined) throw new InputError(`--trace-range ${text}: write FIRST..LAST, such as 0xFF0000..0xFF00FF`);
  return [first, last];
}

export const trace: Feature<TraceFlags> = {
  addOptions: (command) =>
    command
      .option('--trace <file>', 'write a line for each instruction; - is standard output')
      .option('--trace-from <duration>', 'start the trace at this chip time')
      .option('--trace-to <duration>', 'end the trace at this chip time')
      .option('--trace-range <first..last>', 'only at these addresses or labels; repeatable', collect)
      .option('--trace-routine <address>', 'only from reaching this until it returns; repeatable', collectList)
      .option(
        '--trace-only <what>',
        'only instructions, calls, interrupts, dma, registers, or the registers and interrupts named; repeatable',
        collectList,
      ),

  async attach(session, { trace: path, traceFrom, traceTo, traceRange, traceRoutine, traceOnly }) {
    if (path === undefined) {
      if (traceFrom ?? traceTo ?? traceRange ?? traceRoutine ?? traceOnly) {
        throw new InputError('there is no trace to narrow; add --trace FILE');
      }
      return undefined;
    }
    const { machine } = session;
    const { recordTrace } = await import('../../runtime/entries/recorders.js');
    const cycleAt = (option: string, time: string): number => inContext(option, () => cyclesIn(time, session.hertz));
    const first = traceFrom === undefined ? 0 : cycleAt('--trace-from', traceFrom);
    const last = traceTo === undefined ? Infinity : cycleAt('--trace-to', traceTo);
    if (last <= first) throw new InputError('--trace-to must be later than --trace-from');
    const options = { ranges: traceRange?.map(parseRange), routines: traceRoutine, only: traceOnly };
    // Start and stop a trace at once, so that a mistake in the options is reported now and not when the trace is due.
    inContext('--trace', () => recordTrace(machine, () => undefined, options)());
    const writer = openWriter(session, path);

    let endTrace: (() => void) | undefined;
    const follow = (): void => {
      const due = machine.cycles >= first && machine.cycles < last;
      if (!due) endTrace?.();
      endTrace = due ? (endTrace ?? recordTrace(machine, writer.writeText, options)) : undefined;
    };
    return {
      start() {
        writer.start();
        follow();
      },
      delay: () => writer.delay(),
      beforeSlice() {
        follow();
        if (endTrace) return Math.min(last, machine.cycles + Math.ceil(SLICE_SECONDS * session.hertz));
        return machine.cycles < first ? first : Infinity;
      },
      flush: () => writer.flush(),
      finish() {
        endTrace?.();
        return writer.finish();
      },
    };
  },
};

// Records the levels of the pins as a Value Change Dump (VCD), for viewers such as GTKWave and PulseView.
import { arrayOf, nullable } from '../../common/arguments/checks.js';
import { optionsOf } from '../../common/arguments/options.js';
import type { PinDescription } from '../../generated/support/chip-description.js';
import { aMachine, aWriter } from '../api/arguments.js';
import type { Machine } from '../api/machine.js';
import { findPin, pinName } from '../machine/pins/pin-names.js';

/** The options of `recordWaveform`. */
export interface WaveformOptions {
  /** The pins to record, by pin name or function name. By default every port pin and every input is recorded. */
  readonly pins?: readonly string[];
}

const waveformOptions = optionsOf<WaveformOptions>({ pins: nullable(arrayOf(pinName)) }, { pins: 'signals only' });

const NANOSECONDS_PER_SECOND = 1e9;

/** A signal's VCD identifier. It has only letters, because some VCD readers fail on identifiers such as `#` and `$`. */
function identifier(index: number): string {
  const letter = String.fromCharCode('a'.charCodeAt(0) + (index % 26));
  return index < 26 ? letter : identifier(Math.floor(index / 26) - 1) + letter;
}

/** Port pins and inputs. The other pins carry only bus cycles, which are not recorded. */
const isOfInterest = ({ data, direction }: PinDescription): boolean => data !== undefined || direction === 'in';

/**
 * Calls `write` with the pieces of a Value Change Dump (IEEE 1364) of the pins, as they change.
 * @returns A function that writes the last piece, and ends the recording.
 */
export function recordWaveform(
  machine: Machine<unknown>,
  write: (text: string) => void,
  options: WaveformOptions = {},
): () => void {
  aMachine(machine, 'recordWaveform: the machine');
  aWriter(write, 'recordWaveform: write');
  waveformOptions(options, 'recordWaveform');
  const { pins } = options;
  const { chip, scheduler, hertz } = machine.system;
  const names = pins?.map((name) => findPin(chip, name)) ?? chip.pins.filter(isOfInterest).map(({ name }) => name);
  const signals = Array.from(new Set(names), (name, index) => {
    const { pad } = machine.pins[name];
    return { name, id: identifier(index), pad, value: pad.value ?? 'z', written: undefined as unknown };
  });
  const now = (): number => Math.round((scheduler.now / hertz) * NANOSECONDS_PER_SECOND);

  // Changes are written only when time has moved on, so a pin that changes twice at one instant shows no glitch.
  let instant = now();
  let lastWritten: number | undefined;
  // This is an array because clearing a Set leaves long-lived garbage.
  let touched = [...signals];
  function writeInstant(): void {
    let changes = '';
    for (const signal of touched) {
      if (signal.value !== signal.written) changes += `${(signal.written = signal.value)}${signal.id}\n`;
    }
    touched = [];
    if (changes === '') return;
    // toFixed bypasses V8's cache of number strings, which would keep each string alive long enough to grow the heap.
    write(`#${instant.toFixed()}\n${lastWritten === undefined ? `$dumpvars\n${changes}$end\n` : changes}`);
    lastWritten = instant;
  }

  const variables = signals.map(({ id, name }) => `$var wire 1 ${id} ${name} $end\n`).join('');
  write(`$version tlcs900 $end\n$timescale 1 ns $end\n`);
  write(`$scope module ${chip.name} $end\n${variables}$upscope $end\n$enddefinitions $end\n`);

  const stops = signals.map((signal) =>
    signal.pad.observe(() => {
      // After a snapshot is restored, time may repeat. The file's time never goes backwards.
      if (now() > instant) {
        writeInstant();
        instant = now();
      }
      signal.value = signal.pad.value ?? 'z';
      if (!touched.includes(signal)) touched.push(signal);
    }),
  );

  let ended = false;
  return () => {
    if (ended) return;
    ended = true;
    for (const stop of stops) stop();
    writeInstant();
    // A viewer ends the picture at the last timestamp in the file, so write the end time.
    const end = Math.max(now(), instant);
    if (end !== lastWritten) write(`#${end}\n`);
  };
}

// What a front end, such as the command line, needs from a machine beyond the public API.
// Front ends call these functions, and never reach into `machine.system` themselves.
import { InputError } from '../../common/input-error.js';
import type { ChipDescription } from '../../generated/support/chip-description.js';
import type { Diagnostic } from '../machine/diagnostics/diagnostics.js';
import type { Drive } from '../machine/pins/pads.js';
import { pack, unpack, versionOf } from '../machine/snapshot/container.js';
import { isDeviceName } from '../machine/snapshot/inventory.js';
import { isRecord, samePlain } from '../machine/snapshot/plain-data.js';
import type { StopReason } from '../machine/stop-reason.js';
import type { Image } from '../memory/image.js';
import type { AnyMachine } from './machine.js';

export const chipOf = ({ system }: AnyMachine): ChipDescription => system.chip;

/** The oscillator's frequency. */
export const hertzOf = ({ system }: AnyMachine): number => system.hertz;

/** The oscillator's frequency divided by the present fFPH. */
export const clockGearOf = ({ system }: AnyMachine): number => system.clocks.gear;

/** False if the interpreter was chosen, or if the host does not allow generated code. */
export const usesTranslator = ({ system }: AnyMachine): boolean => Boolean(system.engine.translator);

/** Whether the last reset started the boot ROM instead of the firmware. */
export const isInBootMode = ({ system }: AnyMachine): boolean => system.addressMap.state.boot;

/** The serial channel at which the user is expected: the loader's in single boot mode, and otherwise channel 0. */
export function mainChannelOf(machine: AnyMachine): number {
  const loader = chipOf(machine).peripherals.find(({ kind, builtIn }) => builtIn && kind === 'SingleBoot');
  return loader && isInBootMode(machine) ? loader.constants.channel : 0;
}

/** Ends the current run at the next instruction boundary. A listener may call this. */
export function requestStop({ system }: AnyMachine, reason: StopReason): void {
  system.sequencer.stop(reason);
}

/** Calls the listener for the first occurrence of each diagnostic. */
export function onDiagnostic({ system }: AnyMachine, listener: (diagnostic: Diagnostic) => void): void {
  system.diagnostics.listeners.add(listener);
}

/** Drives or releases a pin, `delay` oscillator cycles after the start of the next run. */
export function schedulePin({ system, horizon }: AnyMachine, pin: string, drive: Drive, delay: number): void {
  system.pads.drive(pin, drive, horizon + delay);
}

/** Applies a voltage to an analog input, `delay` oscillator cycles after the start of the next run. */
export function scheduleVoltage({ system, horizon }: AnyMachine, name: string, volts: number, delay: number): void {
  system.voltages.schedule.add({ name, volts, cycle: horizon + delay });
}

/**
 * Gives a resumed machine the symbols and source lines of `image`. Loading the image would undo the run so far, so
 * its bytes, if it has any, must equal the bytes that the snapshot was made with.
 */
export function replaceSymbols(machine: AnyMachine, image: Image): void {
  const segments = machine.images.flatMap((saved) => saved.segments);
  if (image.segments.length > 0 && !samePlain(image.segments, segments)) {
    throw new InputError('the snapshot was made with other images; it holds its own, so name none');
  }
  if (image.symbols?.size)
    machine.system.images = [{ ...image, segments, lines: image.lines ?? machine.images.at(0)?.lines }];
}

/** A copy of a snapshot without the `state` of attached devices. A machine can resume it before they are attached. */
export function withoutDevices(snapshot: Uint8Array): Uint8Array {
  const content = unpack(snapshot);
  if (!isRecord(content) || !isRecord(content.state) || !isRecord(content.state.parts)) return snapshot;
  const parts = Object.entries(content.state.parts).filter(([name]) => !isDeviceName(name));
  return pack({ ...content, state: { ...content.state, parts: Object.fromEntries(parts) } }, versionOf(snapshot));
}

/** The name of the chip that a snapshot was made of. Undefined if the file does not say. */
export function chipOfSnapshot(snapshot: Uint8Array): string | undefined {
  const content = unpack(snapshot);
  return isRecord(content) && typeof content.chip === 'string' ? content.chip : undefined;
}

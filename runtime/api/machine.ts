// The public `Machine` class. It adds the wait methods for tests (`runUntil...`, `measurePin` and `call`) to
// `BaseMachine`. The methods are implemented in testing/.
import type { createAccessor } from '../../generated/support/accessors.js';
import type { Level } from '../../generated/support/services.js';
import { BaseMachine } from './base-machine.js';
import { call, type CallOptions as CallOptionsOf, type CallResult } from './testing/call.js';
import { runUntil, runUntilSymbol, type ConditionWaitOptions as ConditionWaitOptionsOf } from './testing/condition.js';
import { runUntilOutput, type Output, type OutputWaitOptions as OutputWaitOptionsOf } from './testing/output.js';
import {
  measurePin,
  runUntilPin,
  type MeasureOptions as MeasureOptionsOf,
  type PinMeasurement,
} from './testing/pins.js';
import type { WaitOptions as WaitOptionsOf } from './testing/wait.js';

export type { MachineOptions, RunOptions } from './machine-options.js';

/** A machine of any chip. */
export type AnyMachine = Machine<unknown>;

/** The options that every wait method takes: `runUntil...`, `measurePin` and `call`. */
export type WaitOptions = WaitOptionsOf<AnyMachine>;
/** The options of `call`. */
export type CallOptions = CallOptionsOf<AnyMachine>;
/** The options of `runUntil`. */
export type ConditionWaitOptions = ConditionWaitOptionsOf<AnyMachine>;
/** The options of `runUntilOutput`. */
export type OutputWaitOptions = OutputWaitOptionsOf<AnyMachine>;
/** The options of `measurePin`. */
export type MeasureOptions = MeasureOptionsOf<AnyMachine>;

/** One chip with its memory, ready to run. Machines share no state. */
export class Machine<
  Registers = Record<string, ReturnType<typeof createAccessor>>,
  PinName extends string = string,
> extends BaseMachine<Registers, PinName> {
  /**
   * Runs until a serial channel has sent exactly these bytes. Earlier output that no wait has matched also counts.
   * @returns The bytes from the end of the previous match to the end of this match.
   * @throws `WaitError` if the timeout comes first.
   */
  runUntilOutput(wanted: Uint8Array | readonly number[], options?: OutputWaitOptions): Uint8Array;
  /**
   * Runs until a serial channel has sent this text, or text that matches this pattern. Earlier output that no wait has
   * matched also counts.
   * @returns The text from the end of the previous match to the end of this match.
   * @throws `WaitError` if the timeout comes first.
   */
  runUntilOutput(wanted: string | RegExp, options?: OutputWaitOptions): string;
  runUntilOutput(wanted: Output, options: OutputWaitOptions = {}): string | Uint8Array {
    return runUntilOutput(this, wanted, options);
  }

  /**
   * Runs until the next time that the instruction at a label or an address is about to start.
   * @throws `WaitError` if the timeout comes first.
   */
  runUntilSymbol(place: string | number, options: WaitOptions = {}): void {
    runUntilSymbol(this, place, options);
  }

  /**
   * Runs until a pin has this level. Returns at once if the pin has the level already.
   * @throws `WaitError` if the timeout comes first.
   */
  runUntilPin(pin: PinName, level: Level | boolean, options: WaitOptions = {}): void {
    runUntilPin(this, pin, level, options);
  }

  /**
   * Runs to a pin's next rising edge, and then measures one period of its signal, or the average of `periods`.
   * @throws `WaitError` if the timeout comes first.
   */
  measurePin(pin: PinName, options: MeasureOptions = {}): PinMeasurement {
    return measurePin(this, pin, options);
  }

  /**
   * Runs until `condition` returns true. It is checked after each instruction, unless the option `every` is given.
   * @throws `WaitError` if the timeout comes first.
   */
  runUntil(condition: () => boolean, options: ConditionWaitOptions = {}): void {
    runUntil(this, condition, options);
  }

  /**
   * Runs one routine until it returns, and then restores the CPU's registers. Changes to memory are kept.
   * @param routine The routine's label or address.
   * @param registers The values that the routine starts with, such as `{ WA: 5 }`. A value may be a symbol.
   * @throws `WaitError` if the timeout comes first.
   */
  call(
    routine: string | number,
    registers: Readonly<Record<string, number | string>> = {},
    options: CallOptions = {},
  ): CallResult {
    return call(this, routine, registers, options);
  }
}

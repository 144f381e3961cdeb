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

/** The options of every wait. */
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
   * Runs until a serial channel has sent these very bytes.
   * @returns The bytes from the end of the last match to the end of this one.
   */
  runUntilOutput(wanted: Uint8Array | readonly number[], options?: OutputWaitOptions): Uint8Array;
  /**
   * Runs until a serial channel has sent this. Like the other waits, it throws a `WaitError` if the timeout comes first.
   * @returns The output from the end of the last match to the end of this one.
   */
  runUntilOutput(wanted: string | RegExp, options?: OutputWaitOptions): string;
  runUntilOutput(wanted: Output, options: OutputWaitOptions = {}): string | Uint8Array {
    return runUntilOutput(this, wanted, options);
  }

  /** Runs until the instruction at a label or an address is next about to start. */
  runUntilSymbol(place: string | number, options: WaitOptions = {}): void {
    runUntilSymbol(this, place, options);
  }

  /** Runs until a pin has this level, which it may have already. */
  runUntilPin(pin: PinName, level: Level | boolean, options: WaitOptions = {}): void {
    runUntilPin(this, pin, level, options);
  }

  /** Runs to a pin's next rising edge, and times it from there to the one after. */
  measurePin(pin: PinName, options: MeasureOptions = {}): PinMeasurement {
    return measurePin(this, pin, options);
  }

  /** Runs until the condition holds. */
  runUntil(condition: () => boolean, options: ConditionWaitOptions = {}): void {
    runUntil(this, condition, options);
  }

  /** Runs one routine with these registers, whose values may be symbols, and then puts the CPU's registers back. */
  call(
    routine: string | number,
    registers: Readonly<Record<string, number | string>> = {},
    options: CallOptions = {},
  ): CallResult {
    return call(this, routine, registers, options);
  }
}

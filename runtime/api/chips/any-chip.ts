// The exported `Machine`. It takes any chip's name, and a derived chip may use any built-in kind, so it needs the modules
// of all chips. The chips' own classes extend the same class without this file, and so need only their own module.
import type { createAccessor } from '../../../generated/support/accessors.js';
import { Machine as MachineClass } from '../machine.js';
import { registerChip } from './catalogue.js';
import { Tmp91c815 } from './tmp91c815.js';
import { Tmp91c829 } from './tmp91c829.js';
import { Tmp91fy42 } from './tmp91fy42.js';

// A bundler keeps a module only if something of it is used.
for (const { chip } of [Tmp91c829, Tmp91fy42, Tmp91c815]) registerChip(chip);

/** One chip with its memory, ready to run. Machines share no state. */
export const Machine: typeof MachineClass = MachineClass;

/** One chip with its memory, ready to run. Machines share no state. */
export type Machine<
  Registers = Record<string, ReturnType<typeof createAccessor>>,
  PinName extends string = string,
> = MachineClass<Registers, PinName>;

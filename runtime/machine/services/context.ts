import type { CpuRegisters } from '../../cpu/registers.js';
import type { Voltages } from '../pins/voltages.js';
import type { RegisterSpace } from '../registers/register-space.js';
import type { Sequencer, SequencerContext } from '../sequencer.js';

/** The components of the machine that the services are made of. */
export interface ServiceContext extends SequencerContext {
  readonly hertz: number;
  readonly lowHertz: number | undefined;
  readonly cpu: CpuRegisters;
  readonly registers: Uint8Array;
  readonly registerSpace: RegisterSpace;
  readonly sequencer: Sequencer;
  readonly voltages: Voltages;
}

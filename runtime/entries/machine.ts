// The entry for building and running a machine. It loads none of the tools.
export type { Level } from '../../generated/support/services.js';
export { findAnalogInput } from '../api/analog.js';
export { checkDiagnosticCode } from '../api/arguments.js';
export * from '../api/front-end.js';
export type { AnyMachine, MachineOptions } from '../api/machine.js';
export type { Terminal } from '../api/terminal.js';
export type { Board, LoadTarget } from '../machine/board/board.js';
export { checkBoard } from '../machine/board/check-board.js';
export type { Drive } from '../machine/pins/pads.js';
export { findPin } from '../machine/pins/pin-names.js';
export type { StopReason } from '../machine/stop-reason.js';
export { parseLowClock } from '../machine/clocks/low-clock.js';

// The package's public entry. Whatever is exported here must keep working in every later release.
export { InputError } from '../common/input-error.js';
export type { Image, Segment, SourceLine, SymbolInfo } from './memory/image.js';
export type { Duration, Frequency } from '../common/units.js';
export { disassemble, type Disassembly } from './tools/disassembler/instruction-text.js';
export { disassembleImage } from './tools/disassembler/source.js';
export type { DisassemblyOptions } from './tools/disassembler/types.js';
export { readSymbolFile, writeSymbolFile } from './tools/images/symbol-file.js';
export { Cpu, type ByteBus } from './cpu/cpu.js';
export type { CpuRegisters, CpuState } from './cpu/registers.js';
export type { Board, BoardMemory } from './machine/board/board.js';
export type { Device } from './machine/board/device.js';
export type { Diagnostic } from './machine/diagnostics/diagnostics.js';
export { Machine } from './api/chips/any-chip.js';
export type { MachineOptions, RunOptions } from './api/machine.js';
export type {
  CallOptions,
  ConditionWaitOptions,
  MeasureOptions,
  OutputWaitOptions,
  WaitOptions,
} from './api/machine.js';
export { PeripheralStub } from '../generated/support/peripheral.js';
export type { Level, PeripheralServices } from '../generated/support/services.js';
export type { AnalogInput } from './api/analog.js';
export type { Pin } from './api/pin.js';
export type { When } from './api/when.js';
export { runTogether } from './api/run-together.js';
export type { StopReason } from './machine/stop-reason.js';
export type { CallResult } from './api/testing/call.js';
export type { PinMeasurement } from './api/testing/pins.js';
export { WaitError } from './api/testing/wait.js';
export { Tmp91c815 } from './api/chips/tmp91c815.js';
export { Tmp91fy42 } from './api/chips/tmp91fy42.js';
export { Tmp91c829 } from './api/chips/tmp91c829.js';
export type { SendOptions } from './peripherals/serial/terminal-buffers.js';
export type { Terminal } from './api/terminal.js';
export { Debugger } from './tools/debugger/debugger.js';
export type { Breakpoint, BreakOptions, Caller, DebugStop, WatchOptions, Write } from './tools/debugger/types.js';
export type { ImageFormat } from './tools/images/formats.js';
export { mergeImages } from './tools/images/merge-images.js';
export { interleave, readImage } from './tools/images/read-image.js';
export type { ReadImageOptions } from './tools/images/types.js';
export { writeImage } from './tools/images/write-image.js';
export {
  assemble,
  type AssembleOptions,
  type Assembly,
  AssemblyError,
  type IncludeReader,
  type SyntaxName,
} from './tools/assembler/index.js';
export { formatProfile } from './tools/profile/profile-text.js';
export { recordProfile, type Profile, type RoutineProfile, type StackProfile } from './tools/profile/profile.js';
export type { TraceOptions } from './tools/trace/filter.js';
export { recordTrace } from './tools/trace/trace.js';
export { recordWaveform, type WaveformOptions } from './tools/waveform.js';

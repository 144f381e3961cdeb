// The entry for an interactive debugger. Unlike the public `Debugger`, it works in tasks that a user can interrupt.
export { CommandShell } from '../tools/debugger/commands/command-shell.js';
export type { Command } from '../tools/debugger/commands/command.js';
export { DebugController } from '../tools/debugger/controller.js';
export type { Runner, Task } from '../tools/debugger/task.js';

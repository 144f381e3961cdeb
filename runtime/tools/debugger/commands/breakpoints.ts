// The commands that set and manage breakpoints, watchpoints and catchpoints.
import { InputError } from '../../../../common/input-error.js';
import { DIAGNOSTIC_CODES } from '../../../machine/diagnostics/diagnostic-codes.js';
import { codeTarget, diagnosticTarget, interruptTarget, watchTarget, type Target } from '../breakpoints.js';
import type { DebugController } from '../controller.js';
import type { Scope } from '../scope.js';
import type { AccessKind, Breakpoint } from '../types.js';
import { splitCount, type Command } from './command.js';

const describe = ({ id, description, enabled }: Breakpoint): string =>
  `breakpoint ${id} ${description}${enabled ? '' : ' (disabled)'}`;

const addBreakpoint =
  (target: (scope: Scope, argument: string) => Target): Command['run'] =>
  ({ scope, breakpoints }, argument) => {
    const [, rest = argument, condition] = /^(.*?)\s*(?:^|\s)if\b\s*(.*)$/i.exec(argument) ?? [];
    return [describe(breakpoints.add(target(scope, rest), { condition }))];
  };

const addWatchpoint = (on: AccessKind | undefined): Command['run'] =>
  addBreakpoint((scope, argument) => {
    const [target, length] = splitCount(argument);
    return watchTarget(scope, target, { on, length });
  });

function catchTarget(scope: Scope, argument: string): Target {
  const [, kind = '', name] = /^(\w+)(?:\s+(\S+))?$/.exec(argument) ?? [];
  if (/^interrupts?$/i.test(kind)) return interruptTarget(scope, name);
  if (/^diagnostics?$/i.test(kind)) return diagnosticTarget(scope, name);
  throw new InputError("write 'catch interrupt [NAME]' or 'catch diagnostic [CODE]'");
}

/** The breakpoints whose numbers the argument lists, or all breakpoints if the argument is empty. */
function named({ breakpoints: { all } }: DebugController, argument: string): Breakpoint[] {
  if (argument === '') return all;
  return argument.split(/[\s,]+/).map((number) => {
    const found = all.find(({ id }) => String(id) === number);
    if (!found) throw new InputError(`there is no breakpoint ${number}; 'breakpoints' lists them`);
    return found;
  });
}

const enableCommand = (name: string, enabled: boolean): Command => ({
  name,
  usage: '[NUMBER...]',
  summary: `switch these ${enabled ? 'on' : 'off'}, or all`,
  run: (controller, argument) => named(controller, argument).map((each) => describe(Object.assign(each, { enabled }))),
});

export const BREAKPOINT_COMMANDS: readonly Command[] = [
  {
    name: 'break',
    aliases: ['b'],
    usage: '[PLACE] [if CONDITION]',
    summary: 'stop before the instruction at a label, an address or FILE:LINE',
    run: addBreakpoint((scope, location) => codeTarget(scope, location || scope.machine.cpu.pc)),
  },
  {
    name: 'watch',
    aliases: ['w'],
    usage: 'TARGET [LENGTH] [if CONDITION]',
    summary: 'stop when memory or a register is written, or a value changes',
    details: [
      'watch counter 2        any write to the two bytes at a label',
      'watch TA01RUN          any write to a special function register',
      'watch XHL              a change of a CPU register',
      'watch ADMOD0.EOCF      a change of a field, by the firmware or the hardware',
      'watch P71              an edge at a pin',
      'watch word[counter]    a change of any expression',
    ],
    run: addWatchpoint(undefined),
  },
  {
    name: 'rwatch',
    usage: 'PLACE [LENGTH] [if CONDITION]',
    summary: 'stop when it is read',
    run: addWatchpoint('read'),
  },
  {
    name: 'awatch',
    usage: 'PLACE [LENGTH] [if CONDITION]',
    summary: 'stop when it is read or written',
    run: addWatchpoint('access'),
  },
  {
    name: 'catch',
    usage: 'interrupt|diagnostic [NAME] [if CONDITION]',
    summary: 'stop when an interrupt is taken, or at a diagnostic',
    words: ({ machine }) => [
      'interrupt',
      'diagnostic',
      ...machine.system.chip.interrupts.map(({ name }) => name),
      ...Object.keys(DIAGNOSTIC_CODES),
    ],
    run: addBreakpoint(catchTarget),
  },
  {
    name: 'breakpoints',
    aliases: ['watchpoints'],
    summary: 'list them all',
    run: ({ breakpoints: { all } }) => (all.length > 0 ? all.map(describe) : ['there are no breakpoints']),
  },
  {
    name: 'delete',
    aliases: ['d'],
    usage: '[NUMBER...]',
    summary: 'remove these, or all',
    run(controller, argument) {
      for (const breakpoint of named(controller, argument)) controller.breakpoints.remove(breakpoint);
      return [];
    },
  },
  enableCommand('disable', false),
  enableCommand('enable', true),
];

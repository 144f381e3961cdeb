// The commands for execution control: they run the machine forwards or backwards.
import { parseNumber } from '../../../../common/units.js';
import type { DebugController } from '../controller.js';
import type { Task } from '../task.js';
import type { DebugStop } from '../types.js';
import { stopView } from '../views.js';
import { splitCount, type Command } from './command.js';

const executionCommand = (
  move: (controller: DebugController, argument: string) => Task<DebugStop>,
): Pick<Command, 'run' | 'repeats'> => ({
  repeats: true,
  *run(controller, argument) {
    return stopView(controller.scope, yield* move(controller, argument));
  },
});

const countIn = (argument: string): number => (argument === '' ? 1 : parseNumber(argument));

export const FORWARD_COMMANDS: readonly Command[] = [
  {
    name: 'step',
    aliases: ['s', 'si', 'stepi'],
    usage: '[COUNT]',
    summary: 'run one instruction, into calls and interrupts',
    ...executionCommand((controller, argument) => controller.step(countIn(argument))),
  },
  {
    name: 'next',
    aliases: ['n', 'ni', 'nexti'],
    usage: '[COUNT]',
    summary: 'run one instruction, over calls and interrupts',
    ...executionCommand((controller, argument) => controller.next(countIn(argument))),
  },
  {
    name: 'finish',
    summary: 'run until this routine or handler returns',
    ...executionCommand((controller) => controller.finish()),
  },
  {
    name: 'continue',
    aliases: ['c', 'run'],
    usage: '[DURATION]',
    summary: 'run until a breakpoint, or for a time such as 10ms',
    ...executionCommand((controller, argument) => controller.continue(argument || undefined)),
  },
  {
    name: 'until',
    aliases: ['u', 'advance'],
    usage: 'PLACE',
    summary: 'run until the CPU gets there',
    ...executionCommand((controller, argument) => controller.until(argument)),
  },
];

export const REVERSE_COMMANDS: readonly Command[] = [
  {
    name: 'back',
    aliases: ['rs', 'rsi', 'reverse-step', 'reverse-stepi'],
    usage: '[COUNT]',
    summary: 'undo one instruction',
    details: ['Going forwards again replays the same inputs, until you change something.'],
    ...executionCommand((controller, argument) => controller.stepBack(countIn(argument))),
  },
  {
    name: 'reverse-continue',
    aliases: ['rc'],
    summary: 'run backwards until a breakpoint',
    details: ['A watchpoint stops it just before the instruction that made the access.'],
    ...executionCommand((controller) => controller.continueBack()),
  },
  {
    name: 'who',
    usage: 'PLACE [LENGTH]',
    summary: 'say what last wrote there, without moving',
    *run(controller, argument) {
      const [location, length = 1] = splitCount(argument);
      return [
        (yield* controller.lastWrite(location, length))?.message ?? 'nothing has written there since the history began',
      ];
    },
  },
];

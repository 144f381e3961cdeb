import { parseNumber } from '../../../../common/units.js';
import type { Navigator } from '../navigator.js';
import type { Task } from '../task.js';
import type { DebugStop } from '../types.js';
import { stopView } from '../views.js';
import { splitCount, type Command } from './command.js';

const moving = (
  move: (navigator: Navigator, argument: string) => Task<DebugStop>,
): Pick<Command, 'run' | 'repeats'> => ({
  repeats: true,
  *run(navigator, argument) {
    return stopView(navigator.scope, yield* move(navigator, argument));
  },
});

const countIn = (argument: string): number => (argument === '' ? 1 : parseNumber(argument));

export const forwards: readonly Command[] = [
  {
    name: 'step',
    aliases: ['s', 'si', 'stepi'],
    usage: '[COUNT]',
    summary: 'run one instruction, into calls and interrupts',
    ...moving((navigator, argument) => navigator.step(countIn(argument))),
  },
  {
    name: 'next',
    aliases: ['n', 'ni', 'nexti'],
    usage: '[COUNT]',
    summary: 'run one instruction, over calls and interrupts',
    ...moving((navigator, argument) => navigator.next(countIn(argument))),
  },
  {
    name: 'finish',
    summary: 'run until this routine or handler returns',
    ...moving((navigator) => navigator.finish()),
  },
  {
    name: 'continue',
    aliases: ['c', 'run'],
    usage: '[DURATION]',
    summary: 'run until a breakpoint, or for a time such as 10ms',
    ...moving((navigator, argument) => navigator.continue(argument || undefined)),
  },
  {
    name: 'until',
    aliases: ['u', 'advance'],
    usage: 'PLACE',
    summary: 'run until the CPU gets there',
    ...moving((navigator, argument) => navigator.until(argument)),
  },
];

export const backwards: readonly Command[] = [
  {
    name: 'back',
    aliases: ['rs', 'rsi', 'reverse-step', 'reverse-stepi'],
    usage: '[COUNT]',
    summary: 'undo one instruction',
    details: ['Going forwards again replays the same inputs, until you change something.'],
    ...moving((navigator, argument) => navigator.stepBack(countIn(argument))),
  },
  {
    name: 'reverse-continue',
    aliases: ['rc'],
    summary: 'run backwards until a breakpoint',
    details: ['A watchpoint stops it just before the instruction that made the access.'],
    ...moving((navigator) => navigator.continueBack()),
  },
  {
    name: 'who',
    usage: 'PLACE [LENGTH]',
    summary: 'say what last wrote there, without moving',
    *run(navigator, argument) {
      const [place, length = 1] = splitCount(argument);
      return [
        (yield* navigator.lastWrite(place, length))?.message ?? 'nothing has written there since the history began',
      ];
    },
  },
];

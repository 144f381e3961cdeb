import { expect, it } from 'vitest';
import { chip as builtIn } from '../../generated/index.js';
import { analyse } from '../../generator/analyse.js';
import { describeChip } from '../../generator/describe.js';
import { fullRun } from '../outside-tools.js';
import { CASES } from './check-cases.js';
import { copySpec, derive, thirdSerialChannel } from './specs.js';

function outcomeOf(spec, options) {
  const { chip, problems } = analyse(spec, options);
  return {
    problems: problems.filter(({ severity }) => severity !== 'info'),
    chip: chip && JSON.parse(JSON.stringify({ ...describeChip(chip), cpu: chip.cpu.description.forms.length })),
  };
}

const expectSameOutcome = (spec) => expect(outcomeOf(spec, { builtIn, essentialsOnly: true })).toEqual(outcomeOf(spec));

it.each([
  ...CASES.filter((_, index) => fullRun || index % 8 === 0).map(([code, , failing]) => [code, failing]),
  ['a new peripheral', thirdSerialChannel],
  ['a removed register', { registers: { WDCR: null } }],
  ['a removed kind', { kinds: { Watchdog: null } }],
  ['a changed kind', { kinds: { Watchdog: { registers: { WDCR: null } } } }],
  ['no kinds', { kinds: null }],
])('trusting the built-in files changes nothing for %s', (_, changes) => {
  expectSameOutcome(derive(changes).spec);
});

it.each([
  ['chips/tmp91c829.json', ['name'], 'Copy'],
  ['chips/tmp91c829.json', ['kinds', 'Watchdog'], '../peripherals/timer8.json'],
  ['peripherals/watchdog.json', ['registers', 'WDCR', 'access'], 'sometimes'],
  ['cpu/core.json', ['addressBits'], 20],
])('trusting the built-in files changes nothing for a copy with an edit in %s', (file, path, value) => {
  const copy = copySpec();
  copy.edit(file, path, value);
  expectSameOutcome(copy.spec);
});

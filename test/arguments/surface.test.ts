import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { InputError } from '../../runtime/index.js';
import { picker } from '../seeded.js';
import { declaredSurface } from './declared.js';
import { ACCESSORS, createSubjects, ODD_VALUES, SURFACE } from './surface.js';

/** Values for a parameter that each have one mistake, at any depth. */
function* mistakesFor(parameter, subjects, pick) {
  for (const [kind, make] of Object.entries(ODD_VALUES)) {
    if (!parameter.also.includes(kind)) yield { path: ` = ${kind}`, value: make(pick) };
  }
  for (const { path, value } of parameter.item ? mistakesFor(parameter.item, subjects, pick) : []) {
    yield { path: `[0]${path}`, value: [value] };
  }
  for (const [name, member] of Object.entries(parameter.members ?? parameter.options ?? {})) {
    const right = parameter.from(subjects);
    for (const { path, value } of mistakesFor(member, subjects, pick)) {
      if (parameter.members || value !== undefined)
        yield { path: `.${name}${path}`, value: { ...right, [name]: value } };
    }
    for (const typo of parameter.options ? typosOf(name, pick) : []) {
      if (!(typo in parameter.options)) yield { path: `.${typo}`, value: { [typo]: member.from(subjects) } };
    }
  }
}

/** A letter swapped with the next, dropped or doubled, and the wrong letter case. */
function typosOf(name, pick) {
  const at = pick(name.length - 1);
  const [before, letter, after] = [name.slice(0, at), name[at], name.slice(at + 1)];
  return [
    before + after[0] + letter + after.slice(1),
    before + after,
    before + letter + letter + after,
    name.toUpperCase(),
  ];
}

let warn;
beforeEach(() => void (warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined)));
afterEach(() => warn.mockRestore());

it('the table has every public function, with all its parameters and options', () => {
  const covered = SURFACE.map(({ name, parameters }) => [
    name,
    parameters.map(({ options = {} }) => Object.keys(options).sort()),
  ]);
  expect(Object.fromEntries(covered)).toEqual(declaredSurface());
});

describe.each([...SURFACE, ...ACCESSORS].map((entry, seed) => ({ ...entry, seed })))('$name', (entry) => {
  const { parameters, call, seed, isSlow } = entry;
  const rightValues = (subjects) => parameters.map(({ from }) => from(subjects));
  const withOptions = parameters.findIndex(({ options }) => options);

  it('throws an InputError for each wrong argument, and changes nothing', async () => {
    const subjects = createSubjects();
    const before = subjects.mcu.save();
    const pick = picker(seed);
    const missed = [];
    for (const [index, parameter] of parameters.entries()) {
      const right = rightValues(subjects);
      for (const { path, value } of mistakesFor(parameter, subjects, pick)) {
        try {
          await call(subjects, right.with(index, value));
          missed.push(`argument ${index + 1}${path}: accepted`);
        } catch (error) {
          const isClear = error instanceof InputError && !error.message.includes('[object ');
          if (!isClear) missed.push(`argument ${index + 1}${path}: ${error}`);
        }
      }
    }
    expect(missed).toEqual([]);
    expect(Buffer.compare(subjects.mcu.save(), before)).toBe(0);
  });

  it.skipIf(isSlow)('takes the right arguments and each option without a warning', async () => {
    const options = Object.entries(parameters[withOptions]?.options ?? {});
    for (const [name, { from }] of options.length > 0 ? options : [['', {}]]) {
      const subjects = createSubjects();
      const values = rightValues(subjects);
      await call(subjects, from ? values.with(withOptions, { [name]: from(subjects) }) : values);
    }
    expect(warn).not.toHaveBeenCalled();
  });

  if (withOptions >= 0 && !isSlow) {
    it('warns once of an option that is like none of its own', async () => {
      const unknown = `remark${seed}`;
      for (const subjects of [createSubjects(), createSubjects()]) {
        await call(subjects, rightValues(subjects).with(withOptions, { [unknown]: 1 }));
      }
      expect(warn.mock.calls).toEqual([[expect.stringContaining(`no option "${unknown}"`)]]);
    });
  }
});

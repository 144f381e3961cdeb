// Expands `repeat`, `stride` and `except`: one item such as `DMA{n}V` becomes one copy for each value of `n`.
import { fill, placeholdersIn, type Bindings, type Editor } from './editor.js';
import { readNumber, readRange } from './numerals.js';
import { entriesOf, type Item, type Named, type Numeral, type RegisterSpec } from './spec-types.js';

/** The members to which each further copy adds the stride. */
const STRIDE_KEYS = ['address', 'offset', 'base', 'vector'] as const;

function bindingsOf(editor: Editor, template: string, item: Item): Bindings[] {
  const { loader } = editor;
  const { repeat = {} } = item;
  const lists = entriesOf(repeat).map(([name]) => [name, readRange(repeat, name, loader)] as const);
  const count = lists[0]?.[1].length ?? 0;
  const refuse = (at: string, message: string, hint?: string): Bindings[] => {
    loader.error('invalid-repeat', at in repeat ? [repeat, at] : [item, 'repeat'], message, { hint });
    return [];
  };
  if (!item.repeat || Object.values(repeat).includes(undefined)) return [];
  if (count === 0) return refuse('', `${template} is repeated no times`);
  const uneven = lists.find(([, list]) => list.length !== count);
  if (uneven) {
    const message = `${uneven[0]} has ${uneven[1].length} values and ${lists[0][0]} has ${count}`;
    return refuse(uneven[0], message, 'placeholders step together, so each needs as many');
  }
  if (!placeholdersIn(template).some((name) => name in repeat)) {
    return refuse('', `${template} has no placeholder for its repeat`, `put {${lists[0][0]}} in the name`);
  }
  if (count === 1) loader.info('single-repeat', [item, 'repeat'], `${template} is repeated only once`);
  return Array.from({ length: count }, (_, index) => new Map(lists.map(([name, list]) => [name, list[index]])));
}

function strideOf(editor: Editor, template: string, item: Item): number {
  const stride = readNumber(item, 'stride', editor.loader);
  if (stride === undefined) return 0;
  if (stride === 0) editor.loader.error('invalid-repeat', [item, 'stride'], `a stride of 0 never moves ${template}`);
  else if (!Number.isInteger(Math.log2(stride)) && !Number.isNaN(stride)) {
    editor.loader.info('odd-stride', [item, 'stride'], `the stride of ${template} is no power of two`);
  }
  return stride;
}

/** Replaces each item that has a `repeat` by its copies. `expandInner` does the same inside an item. */
export function expandRepeats<Spec extends Item>(
  editor: Editor,
  items: Named<Spec> | undefined,
  expandInner: (item: Spec) => Spec = (item) => item,
): Named<Spec> | undefined {
  if (!items) return items;
  const { loader } = editor;
  const expanded = editor.blank<Spec>(items);
  for (const [template, item] of Object.entries(items)) {
    if (!item || !('repeat' in item)) {
      for (const key of ['stride', 'except'] as const) {
        if (item?.[key] !== undefined) loader.error('invalid-repeat', [item, key, 'key'], `"${key}" needs a "repeat"`);
      }
      editor.putNew(expanded, template, item && expandInner(item), items, template);
      continue;
    }
    const stride = strideOf(editor, template, item);
    const common = editor.copy(item, {}, ['repeat', 'stride', 'except']);
    const names = bindingsOf(editor, template, item).map((bindings, index) => {
      const name = fill(template, bindings);
      let copy = expandInner(editor.substitute(common, bindings));
      const numbers = copy as object as Record<string, Numeral | undefined>;
      for (const key of STRIDE_KEYS.filter((key) => numbers[key] !== undefined)) {
        const moved = Number(readNumber(numbers, key, loader)) + index * stride;
        numbers[key] = Number.isNaN(moved) ? undefined : moved;
      }
      const exception = item.except?.[name] as Spec | undefined;
      if (exception) copy = editor.merge(copy, expandInner(editor.substitute(exception, bindings)));
      editor.putNew(expanded, name, copy, items, template);
      return name;
    });
    for (const [name] of entriesOf(item.except)) {
      if (!item.except || names.length === 0 || names.includes(name)) continue;
      const hint = editor.suggest(name, () => names);
      loader.error('unknown-name', [item.except, name, 'key'], `${name} is not a repeat of ${template}`, { hint });
    }
  }
  return expanded;
}

export const expandRegisters = (editor: Editor, registers?: Named<RegisterSpec>): Named<RegisterSpec> | undefined =>
  expandRepeats(editor, registers, (register) =>
    editor.copy(register, { fields: expandRepeats(editor, register.fields) }),
  );

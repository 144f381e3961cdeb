// Resolves the chip's interrupts: their references to fields, and the default clear code and micro DMA start vector.
import { entriesOf, type InterruptSpec } from '../load/spec-types.js';
import type { Interrupt } from '../model.js';
import type { Context } from './context.js';
import type { FieldIndex } from './references.js';

function resolveTrigger(
  context: Context,
  name: string,
  { trigger }: InterruptSpec,
  fields: FieldIndex,
): Interrupt['trigger'] {
  if (!trigger) return undefined;
  context.require(`the trigger of ${name}`, trigger, ['signal']);
  return {
    signal: trigger.signal ?? name,
    falling: fields.member(trigger, 'falling'),
    levelMode: fields.member(trigger, 'levelMode'),
    bothEdges: fields.member(trigger, 'bothEdges'),
  };
}

export function resolveInterrupts(context: Context, fields: FieldIndex, entrySize: number): Interrupt[] {
  const { interrupts } = context.chip.spec;
  const resolved = entriesOf(interrupts).map(([name, spec]): Interrupt => {
    const isMaskable = !('origin' in spec || 'fixedLevel' in spec);
    context.checkName(name, [spec]);
    context.require(name, spec, isMaskable ? ['vector', 'level', 'flag'] : ['vector'], interrupts);
    const vector = context.number(spec, 'vector');
    const code = (key: 'clearCode' | 'dmaStartVector'): number | undefined =>
      spec[key] === 'none'
        ? undefined
        : (context.optionalNumber(spec, key) ?? (isMaskable ? vector / entrySize : undefined));
    return {
      name,
      description: spec.description ?? '',
      aliases: spec.aliases,
      origin: spec.origin ?? (spec.trigger ? 'pin' : 'internal'),
      vector,
      fixedLevel: context.optionalNumber(spec, 'fixedLevel'),
      level: fields.member(spec, 'level'),
      flag: fields.member(spec, 'flag'),
      clearCode: code('clearCode'),
      dmaStartVector: code('dmaStartVector'),
      trigger: resolveTrigger(context, name, spec, fields),
      releasesHalt: spec.releasesHalt ?? [],
      releasesHaltWhenMasked: spec.releasesHaltWhenMasked ?? [],
      trap: spec.trap ?? false,
      sources: {
        vector: context.sourceOf('vector', [spec, 'vector'], [spec]),
        level: context.sourceOf('level', [spec, 'level'], [spec]),
        halt: context.sourceOf('halt', [spec, 'releasesHalt'], [spec]),
      },
      spec,
    };
  });
  return resolved.sort((a, b) => a.vector - b.vector);
}

// Works out what the lock records after a spec edit. An edit that needed no new code must neither add a requirement nor
// drop something that the code still supports. The user can then undo such an edit, even after generating.
import type { ByName, CpuRequirements, KindRequirements, Requirement } from './requirements.js';
import { namesOfRegister, type BehaviourSource } from './source.js';
import { mapValues } from '../collections.js';

/** A member that a user adds to a kind becomes required only once the behaviour's source names it. */
export function updateKindRequirements(
  kind: string,
  now: KindRequirements,
  old: KindRequirements,
  source: BehaviourSource,
  updateLock: boolean,
): KindRequirements {
  const markUnused = <Member extends Requirement>(
    members: ByName<Member>,
    former: ByName<Requirement> = {},
    namesOf = (key: string): string[] => [key],
  ): ByName<Member> =>
    mapValues(members, (member, key) => {
      const wasRequired = Object.hasOwn(former, key) && !former[key].optional;
      if (member.optional || wasRequired) return member;
      // If this member replaces one that is gone, the code may build its name with a template literal.
      const isRenamed = Object.keys(former).some((other) => !former[other].unused && !Object.hasOwn(members, other));
      const uses = isRenamed ? source.usesOf(kind, ...namesOf(key)) : source.directUsesOf(kind, ...namesOf(key));
      return uses.length > 0 ? member : { ...member, optional: true, unused: true };
    });

  return {
    ...now,
    signals: markUnused(now.signals, old.signals),
    // Wider limits in the spec do not make the code handle more.
    constants: mapValues(markUnused(now.constants, old.constants), (constant, key) => {
      const { min, max } =
        updateLock || !Object.hasOwn(old.constants, key) || old.constants[key].unused ? constant : old.constants[key];
      return { ...constant, min, max };
    }),
    registers: mapValues(markUnused(now.registers, old.registers, namesOfRegister), (register, name) => ({
      ...register,
      fields: markUnused(register.fields, old.registers[name]?.fields),
    })),
  };
}

/** The code still handles a form that was removed from the spec, and does not require a register that was added. */
export function updateCpuRequirements(now: CpuRequirements, old: CpuRequirements): CpuRequirements {
  const known = new Map(Object.values(old.operations).flatMap((group) => Object.entries(group)));
  return {
    ...now,
    registers: old.registers,
    controlRegisters: old.controlRegisters,
    operations: mapValues(now.operations, (group) => mapValues(group, (forms, name) => known.get(name) ?? forms)),
  };
}

// The list of breakpoints, watchpoints and catchpoints, and the functions that turn a user's request into a trigger.
import { truthOf } from '../../../common/arguments/checks.js';
import { InputError } from '../../../common/input-error.js';
import { didYouMean } from '../../../common/suggest.js';
import { DIAGNOSTIC_CODES } from '../../machine/diagnostics/diagnostic-codes.js';
import { parseAddress, parseExpression } from './expression.js';
import { locate } from './locations.js';
import type { Trigger } from './watch-monitor.js';
import type { Scope } from './scope.js';
import { atAddress } from './step-triggers.js';
import type { Breakpoint, BreakOptions, WatchOptions } from './types.js';
import { onAccess, onChange, onDiagnostic, onEdge, onInterrupt } from './watch-triggers.js';

/** A trigger, with the text that describes it in the list of breakpoints. */
export interface Target {
  readonly trigger: Trigger;
  readonly description: string;
}

export function codeTarget(scope: Scope, location: string | number): Target {
  const { system, debugInfo } = scope.machine;
  const address = locate(scope, location);
  return { trigger: atAddress(system, address), description: `at ${debugInfo.describe(address)}` };
}

export function accessTarget(
  scope: Scope,
  location: string | number,
  { on = 'write', length = 1 }: WatchOptions,
): Target {
  if (!Number.isInteger(length) || length < 1) throw new InputError(`cannot watch ${length} bytes`);
  const address = locate(scope, location);
  const accesses = { read: 'reads of', write: 'writes to', access: 'reads and writes of' }[on];
  return {
    trigger: onAccess(scope.machine, { address, length }, on, (at) => scope.describeData(at)),
    description: `on ${accesses} ${length > 1 ? `${length} bytes at ` : ''}${scope.describeData(address)}`,
  };
}

/** A constant address is watched for accesses. Any other expression is watched for a change of its value. */
export function watchTarget(scope: Scope, target: string | number, options: WatchOptions): Target {
  const isLocation = typeof target === 'number' || parseAddress(scope, target.replace(/^\*/, '')).isConstant;
  if (isLocation || options.on !== undefined || options.length !== undefined)
    return accessTarget(scope, target, options);
  const value = parseExpression(scope, target);
  return {
    trigger: value.pin ? onEdge(value.pin) : onChange(scope.machine, target, value),
    description: `on changes of ${target}`,
  };
}

export function interruptTarget({ machine }: Scope, name: string | undefined): Target {
  const vectors = new Map(
    machine.system.chip.interrupts.flatMap(({ name, aliases = [], vector }) =>
      [name, ...aliases].map((each) => [each, vector]),
    ),
  );
  const vector = name === undefined ? undefined : vectors.get(name.toUpperCase());
  if (name !== undefined && vector === undefined) {
    const advice = didYouMean(name, vectors.keys()) ?? `there are ${[...vectors.keys()].join(', ')}`;
    throw new InputError(`there is no interrupt '${name}'; ${advice}`);
  }
  return { trigger: onInterrupt(machine, vector), description: `on ${name?.toUpperCase() ?? 'any interrupt'}` };
}

export function diagnosticTarget({ machine }: Scope, code: string | undefined): Target {
  // A user's peripheral may have its own codes, so an unknown code is refused only if it looks like a typing mistake.
  const codes = Object.keys(DIAGNOSTIC_CODES);
  const advice = code === undefined || codes.includes(code) ? undefined : didYouMean(code, codes);
  if (advice) throw new InputError(`there is no diagnostic '${code}'; ${advice}`);
  return { trigger: onDiagnostic(machine, code), description: `on ${code ?? 'any diagnostic'}` };
}

export class Breakpoints {
  private readonly byTrigger = new Map<Trigger, Breakpoint>();
  private lastId = 0;

  constructor(private readonly scope: Scope) {}

  get all(): Breakpoint[] {
    return [...this.byTrigger.values()];
  }

  get enabled(): Trigger[] {
    return [...this.byTrigger].filter(([, { enabled }]) => enabled).map(([trigger]) => trigger);
  }

  add({ trigger, description }: Target, { condition }: BreakOptions): Breakpoint {
    const test = typeof condition === 'string' ? parseExpression(this.scope, condition).get : condition;
    const suffix = condition === undefined ? '' : ` if ${String(condition)}`;
    const breakpoint = { id: ++this.lastId, description: description + suffix, enabled: true };
    this.byTrigger.set({ ...trigger, accepts: test && (() => truthOf(test(), "a condition's result")) }, breakpoint);
    return breakpoint;
  }

  /** The user's breakpoint that owns this trigger. Undefined for the trigger of a step or of `until`. */
  forTrigger(trigger: Trigger): Breakpoint | undefined {
    return this.byTrigger.get(trigger);
  }

  remove({ id }: Breakpoint): void {
    for (const [trigger, other] of this.byTrigger) if (other.id === id) this.byTrigger.delete(trigger);
  }
}

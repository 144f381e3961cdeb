import type { Size } from '../../../generated/support/cpu-description.js';
import { ArenaOffset } from '../../memory/arena.js';
import {
  LATER_BYTES,
  LATER_SHIFT,
  MAX_BYTE_STATES,
  permissionMask,
  signatureMask,
  timingMask,
} from '../../memory/attributes.js';
import type { RamSpan } from '../../memory/bus.js';
import { not } from '../core.js';
import { Slot } from '../layout.js';
import { Exit } from './abi.js';
import { RangeGuard } from './guards.js';
import type { Path } from './path.js';
import { load, type GenericAccess } from './statements.js';
import { FROM_STATEMENT, Node, splitOffset, symbolic as c, use, type Value } from './values.js';

// The three ways to make an access, the quickest first.

export interface Access {
  readonly address: Value;
  readonly size: Size;
  readonly writing: boolean;
}

/** Where in the arena an access is to be made. */
export interface Location {
  readonly address: Value;
  readonly offset: number;
}

/** For an instruction that has always stayed in one span. A whole stack frame shares one check. */
export function guardRange(path: Path, { address, size }: Access, span: RamSpan, key: number): Location {
  const [base, offset] = splitOffset(address);
  for (let guard = path.guards; guard; guard = guard.earlier) {
    if (!(guard instanceof RangeGuard) || guard.span !== span) continue;
    const [anchorBase, anchorOffset] = splitOffset(guard.anchor);
    if (anchorBase !== base || !guard.extend(offset - anchorOffset, size)) continue;
    return { address: guard.anchor, offset: ArenaOffset.window + offset - anchorOffset };
  }
  const statement = path.exitIf(1, key | Exit.toInterpreter | Exit.rangeGuardFailed);
  (path.guards = new RangeGuard(span, address, statement, path.guards)).extend(0, size);
  return { address, offset: ArenaOffset.window };
}

/**
 * For an instruction that has always met the same kind of plain memory: checks that it does so again, and otherwise
 * leaves the region just before it.
 */
export function guardSignature(path: Path, { address, size, writing }: Access, signature: number, key: number): void {
  for (let guard = path.guards; guard; guard = guard.earlier) {
    if (!(guard instanceof RangeGuard) && guard.address === address && guard.signature === signature) return;
  }
  const found = c.and(load(path.statements, address, ArenaOffset.attributes, size), signatureMask(size, writing));
  path.exitIf(not(c, c.equal(found, signature)), key | Exit.toInterpreter);
  path.guards = { address, signature, earlier: path.guards };
}

/** The symbolic twin of `statesOf`. */
function plainStates(attributes: Value, size: Size): Value {
  const later = c.and(c.shiftRight(c.and(attributes, timingMask(size)), 8 + LATER_SHIFT), LATER_BYTES);
  const sum = size < 4 ? later : c.and(c.shiftRight(c.multiply(later, 0x010101), 16), 0xff);
  return c.add(c.and(attributes, MAX_BYTE_STATES), sum);
}

/** For any other instruction. Gives the time that the access takes. */
export function genericAccess(
  path: Path,
  { address, size, writing }: Access,
  details: Pick<GenericAccess, 'read' | 'write' | 'pc'>,
): Value {
  path.flushSlots();
  const attributes = load(path.statements, address, ArenaOffset.attributes, size);
  const permission = permissionMask(size, writing);
  const states = new Node(FROM_STATEMENT, -1);
  path.statements.push({
    kind: 'access',
    address: use(use(use(address))),
    size,
    isPlain: use(c.equal(c.and(attributes, permission), permission)),
    plainStates: use(plainStates(attributes, size)),
    states,
    statesBefore: use(path.states),
    ...details,
  });
  path.forget(Slot.yield);
  path.forget(Slot.requestedLevel);
  // The host may have withdrawn a register that it had published.
  path.guards = undefined;
  return states;
}

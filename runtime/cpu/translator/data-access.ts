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
import type { Span } from '../../memory/bus.js';
import { not } from '../core.js';
import { Slot } from '../layout.js';
import { Leave } from './convention.js';
import { RangeCheck } from './guards.js';
import type { Path } from './path.js';
import { load, type GeneralAccess } from './statements.js';
import { GIVEN, Node, splitOffset, symbolic as c, use, type Value } from './values.js';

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
export function expectInSpan(path: Path, { address, size }: Access, span: Span, key: number): Location {
  const [base, offset] = splitOffset(address);
  for (let check = path.checked; check; check = check.earlier) {
    if (!(check instanceof RangeCheck) || check.span !== span) continue;
    const [anchorBase, anchorOffset] = splitOffset(check.anchor);
    if (anchorBase !== base || !check.admit(offset - anchorOffset, size)) continue;
    return { address: check.anchor, offset: ArenaOffset.window + offset - anchorOffset };
  }
  const statement = path.leaveIf(1, key | Leave.toInterpreter | Leave.strayed);
  (path.checked = new RangeCheck(span, address, statement, path.checked)).admit(0, size);
  return { address, offset: ArenaOffset.window };
}

/**
 * For an instruction that has always met the same kind of plain memory: checks that it does so again, and otherwise
 * leaves the region just before it.
 */
export function expectSignature(path: Path, { address, size, writing }: Access, signature: number, key: number): void {
  for (let check = path.checked; check; check = check.earlier) {
    if (!(check instanceof RangeCheck) && check.address === address && check.signature === signature) return;
  }
  const found = c.and(load(path.statements, address, ArenaOffset.attributes, size), signatureMask(size, writing));
  path.leaveIf(not(c, c.equal(found, signature)), key | Leave.toInterpreter);
  path.checked = { address, signature, earlier: path.checked };
}

/** The symbolic twin of `statesOf`. */
function plainStates(attributes: Value, size: Size): Value {
  const later = c.and(c.shiftRight(c.and(attributes, timingMask(size)), 8 + LATER_SHIFT), LATER_BYTES);
  const sum = size < 4 ? later : c.and(c.shiftRight(c.multiply(later, 0x010101), 16), 0xff);
  return c.add(c.and(attributes, MAX_BYTE_STATES), sum);
}

/** For any other instruction. Gives the time that the access takes. */
export function accessAnything(
  path: Path,
  { address, size, writing }: Access,
  details: Pick<GeneralAccess, 'read' | 'write' | 'pc'>,
): Value {
  path.saveSlots();
  const attributes = load(path.statements, address, ArenaOffset.attributes, size);
  const permission = permissionMask(size, writing);
  const states = new Node(GIVEN, -1);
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
  path.checked = undefined;
  return states;
}

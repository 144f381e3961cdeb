// The three ways in which translated code accesses data, the quickest first: behind a range guard, behind a signature
// guard, or as a generic access that can handle any address. `register-access.ts` handles the I/O registers.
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
import { maskFor, not } from '../core.js';
import { Exit, Scratch } from './abi.js';
import type { RamSpan } from './assumptions.js';
import { translateAddress } from './banked-pages.js';
import { RangeGuard } from './guards.js';
import type { Path } from './path.js';
import { assign, call, either, load, store, variable } from './statements.js';
import { splitOffset, symbolic as c, type Value } from './values.js';

export interface Access {
  readonly address: Value;
  readonly size: Size;
  readonly writing: boolean;
}

/** A position in the arena: a constant `offset` added to `address`. */
export interface Location {
  readonly address: Value;
  readonly offset: number;
}

/** For an instruction that has always accessed one span of RAM. A whole stack frame shares one range guard. */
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
 * For an instruction that has always accessed the same kind of plain memory. The guard compares the attribute bytes at
 * the address with the signature in the profile.
 */
export function guardSignature(path: Path, { address, size, writing }: Access, signature: number, key: number): void {
  for (let guard = path.guards; guard; guard = guard.earlier) {
    if (!(guard instanceof RangeGuard) && guard.address === address && guard.signature === signature) return;
  }
  const found = c.and(load(path.statements, address, ArenaOffset.attributes, size), signatureMask(size, writing));
  path.exitIf(not(c, c.equal(found, signature)), key | Exit.toInterpreter);
  path.guards = { address, signature, earlier: path.guards };
}

const isPlain = (attributes: Value, size: Size, writing: boolean): Value =>
  c.equal(c.and(attributes, permissionMask(size, writing)), permissionMask(size, writing));

/** Computes at run time what `statesOf` computes for a known signature. */
function plainStates(attributes: Value, size: Size): Value {
  const later = c.and(c.shiftRight(c.and(attributes, timingMask(size)), 8 + LATER_SHIFT), LATER_BYTES);
  const sum = size < 4 ? later : c.and(c.shiftRight(c.multiply(later, 0x010101), 16), 0xff);
  return c.add(c.and(attributes, MAX_BYTE_STATES), sum);
}

/**
 * For code that has no profile. It exits with `key` unless the access is to plain memory. Returns where the data is in
 * the window, and the access's time.
 */
export function guardPlain(path: Path, { address, size, writing }: Access, key: Value): { home: Value; states: Value } {
  const { place, home } = translateAddress(path.statements, address);
  const attributes = load(path.statements, place, ArenaOffset.attributes, size);
  path.exitIf(not(c, isPlain(attributes, size, writing)), key);
  return { home, states: plainStates(attributes, size) };
}

/** For an instruction that has always accessed the same I/O register, through a pointer. */
export function guardAddress(path: Path, address: Value, expected: number, key: number): void {
  path.exitIf(not(c, c.equal(address, expected)), key | Exit.toInterpreter | Exit.rangeGuardFailed);
}

/** The value and the time of a generic access. */
interface GenericResult {
  readonly value: Value;
  readonly states: Value;
}

/**
 * For any other instruction. The code tests the attributes at run time, and calls the host for all but plain memory.
 * @param pc The instruction's address.
 * @param mayBeBanked Whether to look in the page table. Without that, an access to a banked page calls the host.
 */
export function genericAccess(
  path: Path,
  { address, size, writing }: Access,
  pc: number,
  written: Value,
  modifying: Value,
  mayBeBanked: boolean,
): GenericResult {
  const out = path.statements;
  path.beforeHostCall();
  const { place, home } = mayBeBanked ? translateAddress(out, address) : { place: address, home: address };
  const attributes = load(out, place, ArenaOffset.attributes, size);
  const [value, states] = [variable(out, maskFor(size)), variable(out, -1)];
  const [plain, other] = either(out, isPlain(attributes, size, writing));
  assign(plain, states, plainStates(attributes, size));
  if (writing) {
    store(plain, home, ArenaOffset.window, size, written);
    assign(other, states, call(other, 'write', address, size, path.statesLeft, pc, written, modifying));
  } else {
    assign(plain, value, load(plain, home, ArenaOffset.window, size));
    assign(other, value, call(other, 'read', address, size, path.statesLeft, pc));
    assign(other, states, load(other, 0, Scratch.accessStates, 4));
  }
  return { value, states };
}

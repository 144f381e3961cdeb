// Accesses to an I/O register whose address is known at translation time. Each function here emits the access to one
// byte: inline if the register allows that, with a call to the host as the other branch.
import { ArenaOffset } from '../../memory/arena.js';
import type { InlineRead, InlineRegister, InlineWrite } from '../io-space.js';
import { ANY_WRITE, Line, offsetOf, STEADY_VALUES_HOLD } from '../register-cache.js';
import { CUT_SHIFT, Scratch } from './abi.js';
import type { Path } from './path.js';
import { assign, call, either, load, store, variable, type Statement } from './statements.js';
import { Node, SPARE_STATES, symbolic as c, use, type Value } from './values.js';

/** One byte of an access, made by the instruction at `pc`. */
interface RegisterAccess {
  readonly address: number;
  readonly pc: number;
}

const storedValue = (out: Statement[], storage: number): Value => load(out, 0, ArenaOffset.registers + storage, 1);

const cached = (out: Statement[], line: number, field: Line): Value => load(out, 0, offsetOf(line, field), 1);

/** The mask of a port's pins whose direction bit is 1. */
const outputsOf = (out: Statement[], { direction }: InlineRegister): Value =>
  direction ? c.and(storedValue(out, direction.storage), direction.mask) : 0;

function callHost(
  out: Statement[],
  path: Path,
  name: 'readRegister' | 'writeRegister',
  { address, pc }: RegisterAccess,
  ...more: Value[]
): Value {
  const result = call(out, name, address, path.statesLeft, pc, new Node(SPARE_STATES, -1), ...more);
  out.push({ kind: 'cut', states: use(c.shiftRightSigned(result, CUT_SHIFT)) });
  return c.and(result, 0xff);
}

function inlineValue(out: Statement[], register: InlineRead): Value {
  const { kind, line, storage, masks } = register;
  if (kind === 'steady') return cached(out, line, Line.ones);
  let value = storedValue(out, storage);
  if (kind === 'port') {
    const outputs = c.and(outputsOf(out, register), cached(out, line, Line.switchable));
    const latched = c.or(cached(out, line, Line.latched), outputs);
    value = c.or(c.and(value, latched), c.and(cached(out, line, Line.ones), c.xor(outputs, 0xff)));
  }
  return c.or(c.and(value, masks.readable), masks.readOnes);
}

export function readRegister(path: Path, access: RegisterAccess, register: InlineRead | undefined): Value {
  const out = path.statements;
  if (register?.kind === 'stored') return inlineValue(out, register);
  path.beforeHostCall();
  if (!register) return callHost(out, path, 'readRegister', access);

  const result = variable(out, 0xff);
  const valid = cached(out, register.line, Line.valid);
  const [hit, miss] = either(out, register.kind === 'port' ? valid : c.and(valid, load(out, 0, STEADY_VALUES_HOLD, 1)));
  assign(hit, result, inlineValue(hit, register));
  assign(miss, result, callHost(miss, path, 'readRegister', access));
  return result;
}

/**
 * A write that only restarts a timeout undoes the earlier such writes, so the code just notes it. The host makes the
 * last one, at the time that was noted, before anything else can see the machine.
 */
function postponeRestart(path: Path, access: RegisterAccess, line: number, code: number, byte: Value): void {
  const out = path.statements;
  const isFree = c.equal(load(out, 0, Scratch.postponedByte, 4), 0);
  const isOwn = c.or(isFree, c.equal(load(out, 0, Scratch.postponedAddress, 4), access.address));
  const isQuiet = c.shiftRight(load(out, 0, offsetOf(line, Line.quiet), 2), 8);
  const [postponed, hooked] = either(out, c.and(c.and(isOwn, isQuiet), c.equal(byte, code)));
  store(postponed, 0, Scratch.postponedByte, 4, code | ANY_WRITE);
  store(postponed, 0, Scratch.postponedAddress, 4, access.address);
  store(postponed, 0, Scratch.postponedAt, 4, path.statesLeft);
  callHost(hooked, path, 'writeRegister', access, byte, 0);
}

export function writeRegister(
  path: Path,
  access: RegisterAccess,
  register: InlineWrite | undefined,
  byte: Value,
  modifying: Value,
): void {
  const out = path.statements;
  path.beforeHostCall();
  const isChecked = modifying !== 0 && register?.mayModify !== 'all';
  if (!register || (isChecked && register.mayModify === 'none'))
    return void callHost(out, path, 'writeRegister', access, byte, modifying);

  if (register.restartCode !== undefined)
    return postponeRestart(path, access, register.line, register.restartCode, byte);

  const { replaced, setOnly } = register.masks;
  const previous = storedValue(out, register.storage);
  const next = c.or(c.and(previous, ~replaced), c.and(byte, replaced | setOnly));
  let quiet: Value = load(out, 0, offsetOf(register.line, Line.quiet), 2);
  if (isChecked) quiet = c.and(quiet, c.or(outputsOf(out, register), ANY_WRITE));
  const loud = c.and(c.or(c.xor(previous, next), ANY_WRITE), c.xor(quiet, -1));
  const [plain, hooked] = either(out, c.equal(loud, 0));
  store(plain, 0, ArenaOffset.registers + register.storage, 1, next);
  store(plain, 0, STEADY_VALUES_HOLD, 1, 0);
  callHost(hooked, path, 'writeRegister', access, byte, modifying);
}

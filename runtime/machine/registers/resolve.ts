// Works out which accesses to a register translated code may make inline. That follows from the register's layout in the
// spec and from the hooks that its peripheral has, so it holds for derived chips and for users' peripherals too.
import { masksOf, storageOf } from '../../../generated/support/fields.js';
import type { RegisterHooks, RegisterPort } from '../../../generated/support/peripheral.js';
import type { InlineRead, InlineRegister, InlineWrite } from '../../cpu/io-space.js';
import type { PortRegister } from '../pins/port-register.js';
import { isRestricted } from './write-rules.js';

const MAY_MODIFY = { 'unsafe-if-input': 'outputs', prohibited: 'none' } as const;

/** The hooks of a port that a stub has made. Undefined for any other port, such as a wrapped one, which may do more. */
const hooksOf = ({ read, write, origin }: RegisterPort): RegisterHooks | undefined =>
  origin?.read === read && origin.write === write ? origin.hooks : undefined;

const describe = ({ layout }: RegisterPort, line: number, pins: PortRegister | undefined): InlineRegister => ({
  storage: storageOf(layout),
  masks: masksOf(layout),
  line,
  direction: pins?.direction,
});

export function resolveRead(port: RegisterPort, line: number, pins: PortRegister | undefined): InlineRead | undefined {
  const register = describe(port, line, pins);
  const hooks = hooksOf(port);
  if (hooks && !hooks.onRead && register.masks.clearedOnRead === 0) {
    if (!hooks.peek) return { ...register, kind: 'stored' };
    if (hooks.peek === pins?.hooks.peek) return { ...register, kind: 'port' };
  }
  return port.steady ? { ...register, kind: 'steady' } : undefined;
}

export function resolveWrite(
  port: RegisterPort,
  line: number,
  pins: PortRegister | undefined,
): InlineWrite | undefined {
  const { access, fields, readModifyWrite } = port.layout;
  const hooks = hooksOf(port);
  if (!hooks || access === 'read-only' || Object.values(fields).some(isRestricted)) return undefined;
  const register = describe(port, line, pins);
  if (!hooks.onWrite || hooks.onWrite === pins?.hooks.onWrite) {
    return { ...register, mayModify: readModifyWrite ? MAY_MODIFY[readModifyWrite] : 'all', restartCode: undefined };
  }
  // The stored value lags behind a postponed write, so the register must not be readable.
  const restartCode = access === 'write-only' ? hooks.restartCode : undefined;
  return restartCode === undefined ? undefined : { ...register, mayModify: 'none', restartCode };
}

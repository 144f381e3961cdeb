// Resolves a location that the user gives, such as `main+4` or `main.asm:12`, to an address.
import { InputError } from '../../../common/input-error.js';
import { parseAddress } from './expression.js';
import type { Scope } from './scope.js';

const withSlashes = (path: string): string => `/${path.replaceAll('\\', '/')}`;

/** The address of the first instruction at or after a source line. `file` may be only the last part of the path. */
function addressOfLine({ machine }: Scope, file: string, line: number): number {
  const inFile = machine.images
    .flatMap(({ lines = [] }) => [...lines])
    .filter(([, source]) => withSlashes(source.file).endsWith(withSlashes(file)));
  if (inFile.length === 0) throw new InputError(`no source lines of ${file} are loaded`);
  const candidates = inFile.filter(([, source]) => source.line >= line && !source.isData);
  const first = candidates.sort(([a, one], [b, other]) => one.line - other.line || a - b).at(0);
  if (!first) throw new InputError(`${file} has no instruction at line ${line} or after it`);
  return first[0];
}

/** Accepts an address, an expression, or `FILE:LINE`. A leading `*` is allowed, as in gdb. */
export function locate(scope: Scope, location: string | number): number {
  const { debugInfo, system } = scope.machine;
  if (typeof location === 'number') return debugInfo.addressOf(location, system.chip.cpu.addressBits);
  const [, file, line] = /^(.+):(\d+)$/.exec(location) ?? [];
  if (file !== undefined) return addressOfLine(scope, file, Number(line));
  return locate(scope, parseAddress(scope, location.replace(/^\*/, '')).get());
}

// Resolves and checks spec/cpu/core.json: the registers, the status register, conditions, vectors and timing.
import type { Place, Reporter } from '../../common/reporter.js';
import type { BitRange, Condition, ControlRegister, CpuDescription, CpuRegister } from '../support/cpu-description.js';
import { hex } from '../../common/hex.js';
import { didYouMean } from '../../common/suggest.js';
import { type CoreFile, type RegisterRow, SIZES } from './cpu-files.js';

export type Core = Omit<CpuDescription, 'steps' | 'modes' | 'forms'>;

/** Reports a name, a code or a bit that is used twice. */
class UniqueKeys {
  private readonly owners = new Map<string, { readonly name: string; readonly at: Place }>();
  private readonly reported = new Set<Place>();

  constructor(
    private readonly reporter: Reporter,
    private readonly code: string,
  ) {}

  checkUnique(what: string, name: string, at: Place): void {
    const owner = this.owners.get(what);
    if (!owner) this.owners.set(what, { name, at });
    else if (!this.reported.has(at)) {
      this.reported.add(at);
      const message = name === owner.name ? `${what} is given twice` : `${name} and ${owner.name} both have ${what}`;
      this.reporter.error(this.code, at, message, {
        related: [{ at: owner.at, message: `${owner.name} is defined here` }],
      });
    }
  }
}

/** Makes a check that no two registers of one table have the same name, or the same code and size. */
function uniquenessCheck(reporter: Reporter): (entry: ControlRegister, at: Place) => void {
  const names = new UniqueKeys(reporter, 'duplicate-name');
  const codes = new UniqueKeys(reporter, 'code-collision');
  return ({ name, code, size }, at) => {
    names.checkUnique(`the name ${name}`, name, at);
    codes.checkUnique(`the ${size * 8}-bit register code ${hex(code)}`, name, at);
  };
}

function resolveRegisters(
  { banks, banked, dedicated, bankNames, codes }: CoreFile['registers'],
  reporter: Reporter,
): CpuRegister[] {
  const registers: CpuRegister[] = [];
  const checkUnique = uniquenessCheck(reporter);
  const places = new Map([...banked, ...dedicated].map((row) => [row, [row] as Place]));
  const add = (
    rows: readonly RegisterRow[],
    firstCode: number,
    bank: CpuRegister['bank'],
    firstSlot: number,
    rename: (name: string, inLowHalf: boolean) => string = (name) => name,
  ): void =>
    rows.forEach((row, index) => {
      for (const [size, names] of [
        [4, [row.long]],
        [2, row.words],
        [1, row.bytes],
      ] as const) {
        names.forEach((part, position) => {
          const offset = position * size;
          const name = rename(part, offset + size <= 2);
          const register = {
            name,
            code: firstCode + index * 4 + offset,
            size,
            bank,
            slot: firstSlot + index,
            shift: offset * 8,
          };
          checkUnique(register, places.get(row) ?? [row]);
          registers.push(register);
        });
      }
    });

  add(banked, Number(codes.current), 'current', 0);
  add(dedicated, Number(codes.dedicated), 'fixed', banks * banked.length);
  add(banked, Number(codes.previous), 'previous', 0, (name) => bankNames.previous.replace('{name}', name));
  for (let bank = 0; bank < banks; bank++) {
    const slot = bank * banked.length;
    add(banked, Number(codes.numbered) + slot * 4, 'fixed', slot, (name, inLowHalf) =>
      bankNames[inLowHalf ? 'numberedLowHalf' : 'numbered'].replace('{name}', name).replace('{bank}', String(bank)),
    );
  }
  return registers;
}

function checkShortCodes(
  { shortCodes }: CoreFile['registers'],
  registers: readonly CpuRegister[],
  reporter: Reporter,
): void {
  for (const letter of ['B', 'W', 'L'] as const) {
    const known = registers.filter(({ size }) => size === SIZES[letter]).map(({ name }) => name);
    shortCodes[letter].forEach((name, index) => {
      if (known.includes(name)) return;
      const message = `there is no register ${name} of size ${letter}`;
      reporter.error('unknown-register', [shortCodes[letter], index], message, { hint: didYouMean(name, known) });
    });
  }
}

function resolveControlRegisters({ codes }: CoreFile['controlRegisters'], reporter: Reporter): ControlRegister[] {
  const checkUnique = uniquenessCheck(reporter);
  return Object.entries(codes).flatMap(([pattern, row]) => {
    const at: Place = [row];
    const size = SIZES[row.size];
    return Array.from({ length: row.count ?? 1 }, (_, n) => {
      const register = {
        name: pattern.replace('{n}', String(n)),
        code: Number(row.code) + n * (row.stride ?? size),
        size,
      };
      checkUnique(register, at);
      return register;
    });
  });
}

function resolveConditions({ codes }: CoreFile['conditions'], reporter: Reporter): Condition[] {
  const names = new UniqueKeys(reporter, 'duplicate-name');
  const values = new UniqueKeys(reporter, 'code-collision');
  return Object.entries(codes).map(([name, row]) => {
    const { code, aliases = [] } = row;
    for (const alias of [name, ...aliases]) names.checkUnique(`the name ${alias}`, name, [row]);
    values.checkUnique(`the code ${code}`, name, [row, 'code']);
    return { name, code: parseInt(code, 2), aliases };
  });
}

function resolveStatus(status: CoreFile['status'], reporter: Reporter): Core['status'] {
  const bits = new UniqueKeys(reporter, 'field-overlap');
  for (const group of [status.flags, status.fixedOnes]) {
    for (const [name, bit] of Object.entries(group)) bits.checkUnique(`bit ${bit} of SR`, name, [group, name]);
  }
  const range = (name: 'IFF' | 'RFP'): BitRange => {
    const ends = status[name].split(':').map(Number);
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    const at: Place = [status, name];
    for (let bit = low; bit <= high; bit++) bits.checkUnique(`bit ${bit} of SR`, name, at);
    return { shift: low, width: high - low + 1 };
  };
  const fixedOnes = Object.values(status.fixedOnes).reduce((mask, bit) => mask | (1 << bit), 0);
  const resolved = { flags: status.flags, IFF: range('IFF'), RFP: range('RFP'), fixedOnes };
  const { mustWriteOne: names } = status;
  if (!names) return resolved;
  const known = Object.keys(status.fixedOnes);
  let mustWriteOne = 0;
  names.forEach((name, index) => {
    const hint = didYouMean(name, known);
    if (known.includes(name)) mustWriteOne |= 1 << status.fixedOnes[name];
    else reporter.error('unknown-name', [names, index], `fixedOnes has no bit ${name}`, { hint });
  });
  return { ...resolved, mustWriteOne };
}

export function resolveCore(core: CoreFile, reporter: Reporter): Core {
  const registers = resolveRegisters(core.registers, reporter);
  checkShortCodes(core.registers, registers, reporter);
  const { banks, banked, dedicated, shortCodes } = core.registers;
  const { reset, vectors, undefinedCodes } = core;
  const { clocksPerState, busCycle, interruptEntry, undefinedInstruction, microDma } = core.timing;
  return {
    name: core.name,
    addressBits: core.addressBits,
    banks,
    bankedRegisters: banked.map(({ long }) => long),
    dedicatedRegisters: dedicated.map(({ long }) => long),
    registers,
    shortRegisters: { 1: shortCodes.B, 2: shortCodes.W, 4: shortCodes.L },
    controlRegisters: resolveControlRegisters(core.controlRegisters, reporter),
    conditions: resolveConditions(core.conditions, reporter),
    status: resolveStatus(core.status, reporter),
    ...(undefinedCodes && { undefinedCodes: { stackOwnAddress: undefinedCodes.stackOwnAddress.map(Number) } }),
    reset: { IFF: reset.IFF, RFP: reset.RFP, XSP: Number(reset.XSP) },
    vectors: {
      base: Number(vectors.base),
      entrySize: Number(vectors.entrySize),
      reset: Number(vectors.reset),
      undefinedInstruction: Number(vectors.undefinedInstruction),
    },
    timing: { clocksPerState, busCycle, interruptEntry, undefinedInstruction, microDma },
  };
}

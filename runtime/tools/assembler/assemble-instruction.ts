import { cpu as builtInCpu } from '../../../generated/cpu/index.js';
import type { CpuDescription } from '../../../generated/support/cpu-description.js';
import { encode, parseInstruction } from './encode.js';
import { type Environment, evaluateNumber } from './evaluate.js';
import { Fault } from './line-error.js';
import { instructionSetOf } from './instruction-set.js';
import { parseOperand } from './operand.js';
import { SYNTAXES } from './syntax.js';
import { splitArguments, tokenize } from './tokens.js';

/** The bytes that `assemble` would give for one instruction, without a label; undefined if it would object. */
export function assembleInstruction(
  text: string,
  address: number,
  cpu: CpuDescription = builtInCpu,
  valueOf: (symbol: string) => number | undefined = () => undefined,
): readonly number[] | undefined {
  const set = instructionSetOf(cpu);
  const reading = { syntax: SYNTAXES.as, rawBytes: false };
  const environment: Environment = {
    here: address,
    isDefined: (name) => valueOf(name) !== undefined,
    lookUp(name, column) {
      const value = valueOf(name);
      if (value === undefined) throw new Fault('undefined-symbol', column, `${name} is not defined`);
      return value;
    },
  };
  const [mnemonic, ...rest] = tokenize(text);
  if (!mnemonic) return undefined;
  try {
    const operands = splitArguments(rest).map((argument) =>
      parseOperand(argument, reading, (word) => set.registers.get(word)),
    );
    const instruction = parseInstruction(set, mnemonic, operands);
    const { bytes, fault, doubt } = encode(
      instruction,
      ({ value }) => value && evaluateNumber(value, environment),
      address,
      cpu,
    );
    return fault || doubt ? undefined : bytes;
  } catch (fault) {
    if (fault instanceof Fault) return undefined;
    throw fault;
  }
}

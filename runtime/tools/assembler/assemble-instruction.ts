// Assembles a single instruction without running passes. The disassembler uses it to check the source that it writes.
import { cpu as builtInCpu } from '../../../generated/cpu/index.js';
import type { CpuDescription } from '../../../generated/support/cpu-description.js';
import { encode, parseInstruction } from './encode.js';
import { type Environment, evaluateNumber } from './evaluate.js';
import { LineError } from './line-error.js';
import { instructionSetOf } from './instruction-set.js';
import { parseOperand } from './operand.js';
import { SYNTAXES } from './syntax.js';
import { splitArguments, tokenize } from './tokens.js';

/** The bytes of one instruction, which has no label. Undefined if `assemble` would report an error or a warning. */
export function assembleInstruction(
  text: string,
  address: number,
  cpu: CpuDescription = builtInCpu,
  valueOf: (symbol: string) => number | undefined = () => undefined,
): readonly number[] | undefined {
  const set = instructionSetOf(cpu);
  const parseContext = { syntax: SYNTAXES.as, rawBytes: false };
  const environment: Environment = {
    here: address,
    isDefined: (name) => valueOf(name) !== undefined,
    lookUp(name, column) {
      const value = valueOf(name);
      if (value === undefined) throw new LineError('undefined-symbol', column, `${name} is not defined`);
      return value;
    },
  };
  const [mnemonic, ...rest] = tokenize(text);
  if (!mnemonic) return undefined;
  try {
    const operands = splitArguments(rest).map((argument) =>
      parseOperand(argument, parseContext, (word) => set.registers.get(word)),
    );
    const instruction = parseInstruction(set, mnemonic, operands);
    const { bytes, error, warning } = encode(
      instruction,
      ({ value }) => value && evaluateNumber(value, environment),
      address,
      cpu,
    );
    return error || warning ? undefined : bytes;
  } catch (error) {
    if (error instanceof LineError) return undefined;
    throw error;
  }
}

// Emits generated/cpu/: the tables of registers, addressing modes, operands and instruction forms.
import { IndentationText, Project, type SourceFile, VariableDeclarationKind } from 'ts-morph';
import type { OperandForm } from '../support/encoding.js';
import { emitInstructionTypes } from './instruction-types.js';
import type { ResolvedCpu } from '../cpu/resolve-cpu.js';
import { importTypes, literalOf, type LiteralStyle } from './typescript.js';

const HEX_MEMBERS = new Set(['code', 'mask', 'value', 'fields', 'fixedOnes', 'vectors', 'XSP']);

/** `names` gives the constants that stand for some of the value's objects. */
const literal = (value: unknown, names?: LiteralStyle['names']): string =>
  literalOf(value, { names, hexDigits: (path) => (path.some((key) => HEX_MEMBERS.has(key)) ? 2 : undefined) });

const NAME_REPLACEMENTS: readonly [RegExp, string][] = [
  [/^\(-/, '(dec_'],
  [/\+\)/, '_inc'],
  [/-\)/, '_dec'],
  [/\(/, 'at_'],
  [/\)/, ''],
  [/#/, 'imm'],
  [/\$/, 'pc'],
  [/'/, '_alt'],
  [/\W/g, '_'],
];

/** An identifier that reads like the notation: `at_R_d8` for `(R+d8)`. */
function operandName(operand: OperandForm): string {
  const name = NAME_REPLACEMENTS.reduce((text, [from, to]) => text.replace(from, to), operand.notation);
  if (operand.kind === 'target') return name.replace('imm', 'target');
  if (operand.kind !== 'immediate') return name;
  const { range, bias } = operand.number;
  return name + (range ? `_${range.join('to')}` : '') + (bias ? `_less${bias}` : '');
}

/** Gives equal operands one name, and different ones different names. */
function nameOperands(operands: readonly OperandForm[]): {
  names: Map<OperandForm, string>;
  constants: Map<string, string>;
} {
  const names = new Map<OperandForm, string>();
  const constants = new Map<string, string>();
  for (const operand of operands) {
    const source = literal(operand);
    let name = operandName(operand);
    for (let n = 2; (constants.get(name) ?? source) !== source; n++) name = `${operandName(operand)}_${n}`;
    constants.set(name, source);
    names.set(operand, name);
  }
  return { names, constants };
}

function addConstant(
  file: SourceFile,
  name: string,
  type: string | undefined,
  initializer: string,
  comment?: string,
): void {
  file.addVariableStatement({
    isExported: true,
    declarationKind: VariableDeclarationKind.Const,
    declarations: [{ name, type, initializer }],
    leadingTrivia: comment === undefined ? undefined : `\n${comment}\n`,
  });
}

function addTypes(file: SourceFile, module: string, ...namedImports: string[]): void {
  file.addImportDeclaration(importTypes(module, ...namedImports));
}

/** Keeps Prettier from breaking a table's long rows, so that a changed fact is one line of a diff. */
const ONE_ROW_A_LINE = '// prettier-ignore';

const table = (rows: readonly string[]): string => `[\n${rows.map((row) => `${row},\n`).join('')}]`;

/** The text of each file, by its path in generated/cpu/. The caller still has to format it with Prettier. */
export function emitCpu(resolved: ResolvedCpu): Map<string, string> {
  const project = new Project({
    useInMemoryFileSystem: true,
    manipulationSettings: { indentationText: IndentationText.TwoSpaces },
  });
  const files = new Map<string, SourceFile>();
  const create = (path: string): SourceFile => {
    const file = project.createSourceFile(path);
    files.set(path, file);
    return file;
  };
  const { registers, modes, forms, ...core } = resolved.description;

  const registerFile = create('registers.ts');
  addTypes(registerFile, '../support/cpu-description.js', 'CpuRegister');
  addConstant(registerFile, 'registers', 'readonly CpuRegister[]', table(registers.map((row) => literal(row))), '');

  const modeFile = create('modes.ts');
  const modeOperands = nameOperands(modes.map(({ operand }) => operand));
  addTypes(modeFile, '../support/encoding.js', 'Mode', 'OwnOperandForm');
  modeFile.addVariableStatements(
    [...modeOperands.constants].map(([name, initializer]) => ({
      declarationKind: VariableDeclarationKind.Const,
      declarations: [{ name, type: 'OwnOperandForm', initializer }],
    })),
  );
  addConstant(
    modeFile,
    'modes',
    'readonly Mode[]',
    table(modes.map((row) => literal(row, modeOperands.names))),
    ONE_ROW_A_LINE,
  );

  const operandFile = create('operands.ts');
  const { names, constants } = nameOperands(forms.flatMap(({ operands }) => operands));
  addTypes(operandFile, '../support/encoding.js', 'OperandForm');
  for (const [name, source] of constants) addConstant(operandFile, name, 'OperandForm', source);

  const index = create('index.ts');
  addTypes(index, '../support/cpu-description.js', 'CpuDescription');
  index.addImportDeclaration({
    moduleSpecifier: '../support/decoder.js',
    namedImports: ['decoderFor as untypedDecoderFor'],
  });
  addTypes(index, '../support/instruction.js', 'Decoder');

  const groupNames = resolved.groups.map(({ name, operations }) => {
    const file = create(`forms/${name}.ts`);
    const rows = operations.flatMap((operation) => operation.forms);
    const used = [...new Set(rows.flatMap(({ operands }) => operands.map((operand) => literal(operand, names))))];
    addTypes(file, '../../support/encoding.js', 'Form');
    if (used.length > 0) file.addImportDeclaration({ moduleSpecifier: '../operands.js', namedImports: used.sort() });
    const constant = `${name.replace(/\W|^(?=\d)/g, '_')}Forms`;
    addConstant(file, constant, 'readonly Form[]', table(rows.map((row) => literal(row, names))), ONE_ROW_A_LINE);
    index.addImportDeclaration({ moduleSpecifier: `./forms/${name}.js`, namedImports: [constant] });
    return constant;
  });

  emitInstructionTypes(create('instructions.ts'), resolved);
  addTypes(index, './instructions.js', 'Instruction');
  for (const name of ['modes', 'registers'])
    index.addImportDeclaration({ moduleSpecifier: `./${name}.js`, namedImports: [name] });
  index.addExportDeclaration({
    isTypeOnly: true,
    moduleSpecifier: './instructions.js',
    namedExports: ['ConditionName', 'Instruction', 'Instructions', 'Operation'],
  });
  const allForms = groupNames.map((name) => `...${name}`).join(', ');
  addConstant(
    index,
    'cpu',
    'CpuDescription',
    `${literal(core).slice(0, -2)}, registers, modes, forms: [${allForms}] }`,
    '',
  );
  addConstant(
    index,
    'decoderFor',
    undefined,
    'untypedDecoderFor as (description: CpuDescription) => Decoder<Instruction>',
    '/** The decoder for `cpu`, or for an edited description with the same operations. */',
  );
  return new Map([...files].map(([path, file]) => [path, file.getFullText()]));
}
